//! The properties of arrays, such as a device, and how they pass from an operator's operands to
//! its result.

use tenon_domain::value::{
    Array, DTypeKind, Kind, Library, Many, Properties, Repeat, Value, is_shape,
};
use tenon_hir::Name;

use super::Args;
use crate::{Activation, Eval, FrameKind, Machine};

/// Past this many, an operator's other operands count as unknown.
const MOST_OPERANDS: usize = 24;

/// What may have happened out of sight. Neither is ever reset, so no path has to carry them.
#[derive(Default)]
pub(crate) struct Doubts {
    /// An array may have been written to, and so have joined a trace.
    pub has_written: bool,
    /// An unknown context manager was entered, and may have switched a library's modes.
    pub has_entered: bool,
}

#[derive(Default)]
struct Inputs {
    /// The arrays, and the values that may be arrays.
    arrays: Vec<Value>,
    /// Whether an object or a function may bring more, as a layer brings its weights.
    is_partial: bool,
}

impl Machine<'_> {
    /// A property of an array, if it is known.
    pub fn property(&self, array: &Array, name: Name) -> Option<Value> {
        let is_vague =
            |leaf: &Value| matches!(leaf, Value::None | Value::Unknown(_) | Value::Absent);
        let known = match array.properties.get(name) {
            Some(Value::Bool(flag)) if flag.is_false() && array.library.traced == Some(name) => {
                (!self.doubts.has_written).then_some(Value::FALSE)
            }
            Some(own) => Some(own.clone()),
            None => self.variable_field(array, name),
        };
        known.filter(|value| !value.any_leaf(&is_vague))
    }

    fn property_of(&self, value: &Value, name: Name) -> Option<Value> {
        if let Value::Array(array) = value { self.property(array, name) } else { None }
    }

    /// What the running operator was given. That is the outermost of the stubs' functions, short
    /// of a layer's method, that has any arrays.
    fn operator_inputs(&mut self, library: Library) -> Inputs {
        let is_rule = |activation: &&Activation| activation.frame_kind == FrameKind::Stub;
        let mut frames = Vec::new();
        for activation in self.stack.iter().rev().take_while(is_rule) {
            let is_method = matches!(activation.receiver, Some(Value::Object(_)));
            let count =
                activation.function.as_ref().map_or(0, |function| function.def.params.len());
            frames.push((activation.scope.frame, count, is_method));
            if is_method {
                break;
            }
        }
        let method = frames.pop_if(|(.., is_method)| *is_method);
        for (frame, count, _) in frames.into_iter().rev().chain(method) {
            let fields = self.record(frame).map_or(&[][..], |record| &record.fields);
            let arguments: Vec<Value> =
                fields.iter().take(count).map(|(_, value)| value.clone()).collect();
            let mut inputs = Inputs::default();
            self.gather(&arguments, library, 3, &mut inputs);
            if !inputs.arrays.is_empty() {
                return inputs;
            }
        }
        Inputs::default()
    }

    fn gather(&mut self, values: &[Value], library: Library, depth: u32, inputs: &mut Inputs) {
        if values.len() > MOST_OPERANDS || depth == 0 {
            inputs.arrays.extend(values.iter().find(|it| may_be_array(it)).map(|_| Value::None));
        }
        for value in values.iter().take(MOST_OPERANDS).filter(|_| depth > 0) {
            let inner = match self.refine(value.clone()) {
                Value::Tuple(items) if is_shape(&items) => continue,
                Value::Tuple(items) => items.to_vec(),
                Value::List(addr) => self.stored(addr).to_vec(),
                Value::Dict(addr) => match self.cell(addr) {
                    Some(tenon_domain::state::Cell::Table(table)) => {
                        table.iter().map(|(_, value)| value.clone()).collect()
                    }
                    _ => continue,
                },
                Value::Many(many) => match &*many {
                    Many::When(_, items, _) | Many::Repeat(Repeat { group: items, .. }) => {
                        self.gather(items, library, depth, inputs);
                        continue;
                    }
                    Many::Run { .. } => continue,
                },
                Value::Array(array) if array.library != library => continue,
                Value::Unknown(opaque) if self.is_number(&opaque) => continue,
                other => {
                    inputs.is_partial |= other.any_leaf(&may_hold_arrays);
                    inputs.arrays.extend(may_be_array(&other).then_some(other));
                    continue;
                }
            };
            self.gather(&inner, library, depth - 1, inputs);
        }
    }

    /// The properties of an array that the running operator makes, of this kind of dtype.
    pub(crate) fn inherited_properties(
        &mut self,
        library: Library,
        kind: Option<DTypeKind>,
    ) -> Eval<Properties> {
        if library.inherited.is_empty() && library.carried.is_empty() && library.traced.is_none() {
            return Ok(Properties::default());
        }
        let inputs = self.operator_inputs(library);
        let mut properties = Vec::new();
        for name in &library.inherited {
            let values = inputs.arrays.iter().map(|operand| self.property_of(operand, *name));
            let value = match values.collect::<Option<Vec<_>>>().as_deref() {
                None | Some([]) => continue,
                Some([first, others @ ..]) if others.iter().all(|it| it.same(first)) => {
                    first.clone()
                }
                _ => self.merged(library, *name, &inputs.arrays)?,
            };
            properties.extend((!value.is_none()).then_some((*name, value)));
        }
        for name in &library.carried {
            let mut values = inputs.arrays.iter().filter_map(|it| self.property_of(it, *name));
            let first = values.next().filter(|first| values.all(|other| other.same(first)));
            properties.extend(first.map(|value| (*name, value)));
        }
        if let Some(name) = library.traced {
            let is_traced = self.is_traced(library, name, kind, &inputs);
            properties.extend(is_traced.map(|it| (name, Value::bool(it))));
        }
        Ok(properties.into_iter().collect())
    }

    /// What the class's `__merged__(name, operands)` makes of operands that disagree.
    fn merged(&mut self, library: Library, name: Name, operands: &[Value]) -> Eval {
        match self.array_class(library).map(|class| self.inherited(class, 0, name!("__merged__"))) {
            Some(merge @ Value::Function(_)) => {
                self.call(&merge, Args::of([Value::str(&name), Value::tuple(operands.to_vec())]))
            }
            _ => Ok(Value::None),
        }
    }

    /// Whether automatic differentiation follows a result: it holds floats, an operand is followed,
    /// and the class's `__modes__.is_tracing`.
    fn is_traced(
        &mut self,
        library: Library,
        name: Name,
        kind: Option<DTypeKind>,
        inputs: &Inputs,
    ) -> Option<bool> {
        if kind.is_some_and(|kind| !matches!(kind, DTypeKind::Float | DTypeKind::Complex)) {
            return Some(false);
        }
        let flag = |vm: &Self, value: Option<Value>| match value? {
            Value::Bool(flag) => vm.simplify(&flag).as_constant(),
            _ => None,
        };
        let operands: Vec<_> =
            inputs.arrays.iter().map(|it| flag(self, self.property_of(it, name))).collect();
        if operands.iter().all(|it| *it == Some(false)) && !inputs.is_partial {
            return (!operands.is_empty()).then_some(false);
        }
        let class = self.array_class(library).filter(|_| !self.doubts.has_entered)?;
        let Value::Object(modes) = self.inherited(class, 0, name!("__modes__")) else {
            return None;
        };
        match flag(self, self.field(modes.addr, name!("is_tracing")).cloned())? {
            true => (kind.is_some() && operands.contains(&Some(true))).then_some(true),
            // The result of one operand may be a view, which is followed if its base is.
            false => (operands.len() > 1).then_some(false),
        }
    }

    /// The properties that differ from the class's `__usual__` ones, in words.
    pub fn unusual_properties(&mut self, array: &Array) -> Vec<String> {
        let class = self.array_class(array.library);
        let Some(Value::Tuple(usual)) = class.map(|it| self.inherited(it, 0, name!("__usual__")))
        else {
            return Vec::new();
        };
        let unusual = |pair: &Value| {
            let Value::Tuple(pair) = pair else { return None };
            let (name, usual) = (pair.first()?.as_str()?, pair.get(1)?);
            let words = self.spelled(&self.property(array, name.into())?)?;
            (Some(&words) != self.spelled(usual).as_ref()).then(|| format!("{name}={words}"))
        };
        usual.iter().filter_map(unusual).collect()
    }

    fn spelled(&self, value: &Value) -> Option<String> {
        Some(match value {
            Value::Str(text) => text.to_string(),
            Value::Bool(flag) => {
                if self.simplify(flag).as_constant()? { "True" } else { "False" }.into()
            }
            Value::Int(term, _) => self.constant(term)?.to_string(),
            Value::Tuple(items) => {
                let items: Option<Vec<_>> = items.iter().map(|it| self.spelled(it)).collect();
                format!("({})", items?.join(", "))
            }
            Value::Choice(choice) => match self.simplify(&choice.guard).as_constant() {
                Some(holds) => {
                    self.spelled(if holds { &choice.then } else { &choice.otherwise })?
                }
                None => {
                    format!("{}|{}", self.spelled(&choice.then)?, self.spelled(&choice.otherwise)?)
                }
            },
            _ => return None,
        })
    }
}

fn may_be_array(value: &Value) -> bool {
    value.any_leaf(&|leaf| match leaf {
        Value::Unknown(opaque) => matches!(opaque.kind, Kind::Any | Kind::Array(_)),
        Value::Many(_) => !is_shape(std::slice::from_ref(leaf)),
        _ => matches!(leaf, Value::Array(_)),
    })
}

fn may_hold_arrays(value: &Value) -> bool {
    use Value::{Bound, Dict, Function, Iterator, List, Object, Tuple, Unknown};
    match value {
        Tuple(items) => !is_shape(items),
        Unknown(opaque) => matches!(opaque.kind, Kind::Instance(_)),
        _ => matches!(value, Object(_) | Function(_) | Bound(_) | Iterator(_) | List(_) | Dict(_)),
    }
}
