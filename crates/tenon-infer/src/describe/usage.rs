//! Recording the calls that a run makes, and giving an entry the arguments that its callers pass.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_db::{BodyId, is_first_party};
use tenon_domain::Context as _;
use tenon_domain::state::{Addr, Label};
use tenon_domain::value::{DType, Function, Kind, Library, Source, Value, has_many};
use tenon_hir::{Name, Param, ParamKind, Stmt, effects};
use tenon_interp::{FrameKind, Test};
use tenon_logic::{Floor, Int};

use super::Vocabulary;
use crate::clients::{Clients, Describer};
use crate::report::{Detail, Dim, Hinted};
use crate::usage::{Axis, Call, Given, Options, Uses};

/// How many different calls of one function are kept.
const MOST_CALLS: usize = 32;
/// The longest tuple or list that is kept.
const MOST_ITEMS: usize = 12;
/// An integer up to this is an option, such as a stride or an axis, rather than a size.
const LARGEST_OPTION: i64 = 3;

#[derive(Default)]
pub(crate) struct Usage {
    pub uses: Uses,
    /// In the order in which the functions were first called.
    calls: Vec<Vec<Call<Int>>>,
    positions: FxHashMap<BodyId, usize>,
    /// Whether a test has kept some of the entry's assignments from running, or one of its
    /// functions has failed.
    pub skips_code: bool,
}

/// The making of one function's arguments.
struct Supposition {
    source: Source,
    /// For an array of which only the shape is given.
    library: Option<Library>,
    groups: FxHashMap<usize, Int>,
    /// Whether an array's first axis is taken for a batch.
    has_batch: bool,
}

impl Describer<'_> {
    pub(crate) fn gives_hints(&self) -> bool {
        self.observations().detail == Detail::Hints
    }

    /// Keeps what a caller passes to the function that has just begun.
    pub(crate) fn record_call(&mut self, function: &Function) {
        let (id, frame) = (self.top().code.id, self.top().scope.frame);
        if !self.gives_hints()
            || self.top().frame_kind == FrameKind::Entry
            || id == function.code.id
            || !(id.file == self.policy().file || is_first_party(self.db(), id.file))
        {
            return;
        }
        let usage = &mut self.observations_mut().usage;
        let position = *usage.positions.entry(id).or_insert(usage.calls.len());
        usage.calls.resize_with(usage.calls.len().max(position + 1), Vec::new);
        if usage.calls[position].len() == MOST_CALLS {
            return;
        }
        let mut arguments = Vec::new();
        for (index, param) in function.def.params.iter().enumerate() {
            let Some(value) = self.field(frame, param.name).cloned() else { continue };
            let default = function.defaults.get(index).and_then(Option::as_ref);
            let is_empty = param.kind == ParamKind::VarKeyword
                && self.entries_of(&value).is_ok_and(|it| it.is_empty());
            arguments.push(match self.given(&value, 0) {
                _ if is_empty => (param.name, Given::Default),
                Given::Unknown if default.is_some_and(|it| it.same(&value)) => {
                    (param.name, Given::Default)
                }
                given => (param.name, given),
            });
        }
        let (call, known) =
            (Call { function: id, arguments }, &mut self.observations_mut().usage.calls);
        if !known[position].contains(&call) {
            known[position].push(call);
        }
    }

    fn given(&mut self, value: &Value, depth: u32) -> Given<Int> {
        let mut all = |items: &[Value]| {
            (depth < 2 && items.len() <= MOST_ITEMS && !has_many(items))
                .then(|| items.iter().map(|item| self.given(item, depth + 1)).collect())
        };
        match value {
            Value::None => Given::None,
            Value::Bool(pred) => pred.as_constant().map_or(Given::Unknown, Given::Bool),
            Value::Float(number) => Given::Float(number.to_bits()),
            Value::Str(text) => Given::Str(text.clone()),
            Value::Int(term, _) => Given::Int(term.clone()),
            Value::Tuple(items) => all(items).map_or(Given::Unknown, Given::Tuple),
            Value::List(addr) => {
                let items = Value::Tuple(self.stored(*addr));
                match self.given(&items, depth) {
                    // One that is empty is there to be filled.
                    Given::Tuple(items) if !items.is_empty() => Given::List(items),
                    _ => Given::Unknown,
                }
            }
            Value::Array(array) => {
                let size = |it: &Value| {
                    if let Value::Int(term, _) = it { Some(term.clone()) } else { None }
                };
                let sizes =
                    self.current_shape(&array.shape).iter().map(size).collect::<Option<_>>();
                let (library, dtype) =
                    (Some(array.library), array.dtype.and_then(DType::exact_name));
                sizes.map_or(Given::Unknown, |sizes| Given::Array { library, dtype, sizes })
            }
            Value::Unknown(_) | Value::Choice(_) => match self.refine(value.clone()) {
                Value::Unknown(_) | Value::Choice(_) => Given::Unknown,
                known => self.given(&known, depth),
            },
            _ => Given::Unknown,
        }
    }

    /// Describes and clears the calls that a function has made.
    pub(crate) fn report_usage(&mut self, function: BodyId, hinted: &mut Hinted) {
        if !self.gives_hints() {
            return;
        }
        let invented = self.observations().naming.invented.iter();
        hinted.invented.extend(invented.map(|name| (function, name.to_string())));
        hinted.skips_code |= self.observations().usage.skips_code;
        self.observations_mut().usage.positions.clear();
        let calls = std::mem::take(&mut self.observations_mut().usage.calls);
        if calls.is_empty() {
            return;
        }
        let vocabulary = self.vocabulary();
        for Call { function, arguments } in calls.into_iter().flatten() {
            let describe =
                |given: &Given<Int>| given.map(&mut |size| self.passed_size(&vocabulary, size));
            let arguments = arguments.iter().map(|(name, given)| (*name, describe(given)));
            let call = Call { function, arguments: arguments.collect() };
            hinted.calls.push(call);
        }
    }

    /// A name that was made up here shows which sizes are equal, but is not passed on as a name.
    fn passed_size(&self, vocabulary: &Vocabulary, size: &Int) -> Dim {
        match self.dim(vocabulary, size) {
            Dim::Symbolic(name) if self.observations().naming.is_invented(&name) => {
                Dim::Symbolic(format!("({name})"))
            }
            dim => dim,
        }
    }

    /// Hints show a model with the layers that it was built with, though a method may replace them.
    pub(crate) fn built_layers(&self, model: Addr) -> Vec<(Name, Value)> {
        let fields = self.record(model).filter(|_| self.gives_hints()).map(|it| &it.fields);
        fields
            .into_iter()
            .flatten()
            .filter(|(_, it)| matches!(it, Value::Object(_)))
            .cloned()
            .collect()
    }

    pub(crate) fn note_one_sided(&mut self, test: &Test<'_>) {
        let is_own = self.gives_hints() && self.top().frame_kind == FrameKind::Entry;
        let Some(value) = test.condition.as_constant().filter(|_| is_own) else { return };
        let mut skips = false;
        effects::visit(&test.code.body.block, &mut |stmt| {
            if let Stmt::If { test: own, then, orelse } = stmt
                && *own == test.place.expr
            {
                let (live, dead) = if value { (then, orelse) } else { (orelse, then) };
                effects::visit(dead, &mut |it| skips |= matches!(it, Stmt::Assign { .. }));
                skips |= matches!(live.last(), Some(Stmt::Return(_)));
            }
        });
        self.observations_mut().usage.skips_code |= skips;
    }

    /// Puts what the callers pass in the place of general arguments that have no written
    /// refinement.
    pub(crate) fn suppose(&mut self, function: &Rc<Function>, fields: &mut [(Name, Value)]) {
        self.begin_naming();
        let Some(key) = self.code_of(function).filter(|_| self.gives_hints()).map(|it| it.id.key)
        else {
            return;
        };
        let uses = &self.observations().usage.uses;
        let own = uses.functions.iter().find(|(it, _)| *it == key).map(|(_, own)| own.clone());
        let (own, options) = (own.unwrap_or_default(), uses.options);
        let source = Source::Parameter(function.code.place(function.def.place));
        let mut making =
            Supposition { source, library: None, groups: FxHashMap::default(), has_batch: true };
        for (index, param) in function.def.params.iter().enumerate() {
            let is_open =
                matches!(
                    fields[index].1,
                    Value::Unknown(_) | Value::Int(..) | Value::Bool(_) | Value::Choice(_)
                ) && !matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword)
                    && !self
                        .annotated_type(&function.code, function.scope.as_ref(), param.annotation)
                        .is_refined();
            making.source = Source::Parameter(function.code.place(param.place));
            making.library = match self.kind_of(&fields[index].1) {
                Kind::Array(library) => Some(library),
                _ => self.usual_library_of(function),
            };
            let value = match own.iter().find(|(name, _)| *name == param.name) {
                Some((_, Given::Default)) | None if param.kind == ParamKind::VarKeyword => {
                    (options == Options::Fixed).then(|| self.new_dict(Vec::new()))
                }
                _ if !is_open => None,
                Some((_, Given::Default)) | None if options == Options::Fixed => {
                    self.default_argument(&mut making, function, param)
                }
                Some((_, given)) => self.argument(&mut making, &param.name, given),
                None => None,
            };
            if let Some(value) = value {
                // A function's other arrays may well be its weights.
                making.has_batch &= function.class.is_some() || !matches!(value, Value::Array(_));
                fields[index].1 = value;
            }
            self.keep_name(param.name, &fields[index].1);
        }
    }

    fn default_argument(
        &mut self,
        making: &mut Supposition,
        function: &Function,
        param: &Param,
    ) -> Option<Value> {
        let value = self.evaluate_snippet(&function.code, Vec::new(), param.default?).ok()?;
        match &value {
            Value::Int(term, _) => {
                let axis = Axis { number: term.as_constant(), ..Axis::default() };
                self.argument(making, &param.name, &Given::Int(axis))
            }
            Value::Unknown(_) => None,
            _ => Some(value),
        }
    }

    /// `None` if the general argument must stay.
    fn argument(
        &mut self,
        making: &mut Supposition,
        name: &str,
        given: &Given<Axis>,
    ) -> Option<Value> {
        let is_fixed = self.observations().usage.uses.options == Options::Fixed;
        match given {
            Given::Unknown | Given::Default => None,
            Given::None => is_fixed.then_some(Value::None),
            Given::Bool(value) => is_fixed.then(|| Value::bool(*value)),
            Given::Float(bits) => is_fixed.then(|| Value::Float(f64::from_bits(*bits))),
            Given::Str(text) => is_fixed.then(|| Value::Str(text.clone())),
            Given::Int(Axis { number: Some(number), .. })
                if is_fixed && (*number <= LARGEST_OPTION || name.ends_with(']')) =>
            {
                Some(Value::int(*number))
            }
            Given::Int(axis) => {
                let floor =
                    if axis.number.is_some_and(|it| it > 0) { Floor::One } else { Floor::None };
                let var = self.symbols_mut().fresh(
                    floor,
                    Label::Text(name.into()),
                    making.source.clone(),
                );
                let number = axis.number.filter(|_| is_fixed).map(|number| (var, number));
                self.observations_mut().naming.numbers.extend(number);
                Some(Value::int(var))
            }
            Given::Array { library, dtype, sizes } => {
                let library = library.or(making.library)?;
                let mut shape = Vec::new();
                for (index, axis) in sizes.iter().enumerate() {
                    let is_batch =
                        index == 0 && making.has_batch && super::naming::has_batches(library);
                    shape.push(Value::int(self.axis_size(making, axis, is_batch)));
                }
                Some(self.new_array(library, Rc::new(shape), dtype.and_then(DType::named)))
            }
            Given::Tuple(items) | Given::List(items) => {
                let item = |(index, item)| self.argument(making, &format!("{name}[{index}]"), item);
                let items = items.iter().enumerate().map(item).collect::<Option<_>>()?;
                Some(if let Given::List(_) = given {
                    self.new_list(items)
                } else {
                    Value::tuple(items)
                })
            }
        }
    }

    fn axis_size(&mut self, making: &mut Supposition, axis: &Axis, is_batch: bool) -> Int {
        // Squeezing and broadcasting go by it.
        if axis.number == Some(1) && !is_batch {
            return Int::ONE;
        } else if let Some(known) = axis.group.and_then(|group| making.groups.get(&group)) {
            return known.clone();
        }
        let size: Int =
            self.symbols_mut().fresh(Floor::One, Label::None, making.source.clone()).into();
        making.groups.extend(axis.group.map(|group| (group, size.clone())));
        let is_fixed = self.observations().usage.uses.options == Options::Fixed;
        let axis = Axis { number: axis.number.filter(|_| is_fixed && !is_batch), ..axis.clone() };
        self.observations_mut().naming.axes.push((size.clone(), axis));
        size
    }
}
