//! The most general arguments of an entry: all that its annotations allow.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{
    Builtin, ClassId, Function, Kind, Many, Opaque, Place, Source, Value, View, whole,
};
use tenon_hir::{Expr, Name, Param, ParamKind, UnaryOp};
use tenon_logic::{Floor, Int, Pred};

use super::contract::{Contract, Direction};
use super::jaxtyping::{self, Axis, Size};
use super::predicate::is_precise;
use super::types::Type;
use crate::refinement::Inputs;
use crate::{Eval, Machine};

impl Machine<'_> {
    /// The variables of a general call, and its contract. The first parameter gets `receiver`, if
    /// there is one.
    pub fn general_arguments(
        &mut self,
        function: &Function,
        receiver: Option<Value>,
    ) -> (Vec<(Name, Value)>, Contract) {
        let mut contract = Contract::new(function.code.clone(), function.scope.clone(), Vec::new());
        contract.general_since = self.symbols.tick();
        let (mut receiver, mut refined, mut sources) = (receiver, Vec::new(), Vec::new());
        for param in &function.def.params {
            let place = function.code.place(param.place);
            let wanted =
                self.annotated_type(&function.code, function.scope.as_ref(), param.annotation);
            self.refinements.parameters.insert(place, (param.name, written_dtype(&wanted)));
            let value = match (param.kind, receiver.take()) {
                (ParamKind::VarPositional, None) if wanted.has_predicates() => {
                    refined.push((contract.values.len(), wanted.clone(), param));
                    Value::tuple(vec![self.general_items(
                        &contract,
                        &wanted,
                        &param.name,
                        Source::Written(place),
                    )])
                }
                (ParamKind::VarPositional, receiver) => {
                    let model = self.opaque(Kind::Any, None, Source::Parameter(place));
                    Value::tuple(receiver.into_iter().chain([self.items_like(&model)]).collect())
                }
                (_, Some(receiver)) => receiver,
                (ParamKind::VarKeyword, _) => {
                    let model = self.opaque(Kind::Any, None, Source::Parameter(place));
                    let many = self.items_like(&model);
                    self.new_dict(vec![(many.clone(), many)])
                }
                _ => {
                    refined.extend(
                        wanted.is_refined().then(|| (contract.values.len(), wanted.clone(), param)),
                    );
                    sources.push(self.source_for(&wanted, place));
                    let value = self.general_parameter(&mut contract, function, param, &wanted);
                    if let Type::Class(class) = *wanted
                        && self.has_fields(class)
                        && !self.is_immutable(class)
                    {
                        self.assume_fields(&value, class);
                    }
                    value
                }
            };
            contract.values.push((param.name, value));
        }
        let earlier = self.state.facts.len();
        for (position, wanted, param) in refined {
            let (value, annotation) =
                (contract.values[position].1.clone(), param.annotation.unwrap_or(param.place));
            match (param.kind, &value) {
                (ParamKind::VarPositional, Value::Tuple(items))
                    if let [Value::Many(many)] = items.as_slice()
                        && let Many::Repeat(repeat) = &**many =>
                {
                    _ = self.assume_of_items(repeat, |vm| {
                        vm.assume_if_valid(
                            &mut contract,
                            annotation,
                            &repeat.group[0],
                            &wanted,
                            "parameter",
                        );
                        Ok(())
                    })
                }
                _ => self.assume_if_valid(&mut contract, annotation, &value, &wanted, "parameter"),
            }
        }
        self.validate_result(&contract, function);
        contract.general_since = u32::MAX;
        let is_hidden = self.has_hidden_facts(earlier);
        let is_bare = !sources.is_empty()
            && sources.iter().all(|source| matches!(source, Source::Parameter(_)));
        self.refinements.inputs =
            match sources.iter().any(|source| matches!(source, Source::Precise(_))) {
                true if is_hidden => Inputs::PartlyHidden,
                true => Inputs::Precise,
                false if is_bare && function.scope.is_some() => Inputs::BareInside,
                false if is_bare => Inputs::Bare,
                false => Inputs::Imprecise,
            };
        (contract.values.clone(), contract)
    }

    pub(super) fn assume_type(
        &mut self,
        contract: &mut Contract,
        value: &Value,
        wanted: &Type,
    ) -> Eval<()> {
        let outer = std::mem::replace(&mut contract.direction, Direction::Assume);
        let outcome = self.require_type(contract, value, wanted, &mut |vm, fact, _, _| {
            vm.assume(fact);
            Ok(())
        });
        contract.direction = outer;
        outcome
    }

    /// Whether a fact after the first `earlier` comes of a predicate that could not be read.
    fn has_hidden_facts(&self, earlier: usize) -> bool {
        let facts = self.state.facts.since(earlier);
        facts.iter().any(|fact| self.sources(fact).any(|source| matches!(source, Source::Lost(..))))
    }

    /// A new value that stands for all those of a type.
    pub(super) fn any_value(&mut self, contract: &mut Contract, wanted: &Type, name: &str) -> Eval {
        let (earlier, source) =
            (self.state.facts.len(), self.source_for(wanted, self.user_place()));
        let outer = std::mem::replace(&mut contract.general_since, self.symbols.tick());
        let value = self.general_value(contract, wanted, name, source);
        let outcome = self.assume_type(contract, &value, wanted);
        contract.general_since = outer;
        if self.has_hidden_facts(earlier) {
            self.refinements.inputs = Inputs::PartlyHidden;
        }
        outcome.map(|()| self.refine(value))
    }

    fn general_parameter(
        &mut self,
        contract: &mut Contract,
        function: &Function,
        param: &Param,
        wanted: &Type,
    ) -> Value {
        let (place, body) = (function.code.place(param.place), &function.code.body);
        let default = param.default.map(|default| {
            if let Expr::Unary(UnaryOp::Neg, inner) = body[default] {
                &body[inner]
            } else {
                &body[default]
            }
        });
        let source = self.source_for(wanted, place);
        let kind = match (wanted, default) {
            (Type::Any, Some(Expr::Int(_) | Expr::Float(_))) => Kind::Number,
            (Type::Any, _) => Kind::Any,
            (Type::Union(_), _) | (_, Some(Expr::None)) => {
                return self.optional(contract, wanted, &param.name, source);
            }
            _ => return self.general_value(contract, wanted, &param.name, source),
        };
        self.named_unknown(kind, kind != Kind::Any, &param.name, source)
    }

    fn source_for(&mut self, wanted: &Type, place: Place) -> Source {
        match self.allows_all(wanted) {
            true => Source::Precise(place),
            false if wanted.is_refined() => Source::Written(place),
            false => Source::Parameter(place),
        }
    }

    /// Whether a type is precise: a value can be any that it does not rule out.
    fn allows_all(&mut self, wanted: &Type) -> bool {
        match wanted {
            Type::Refined(base, predicates) => {
                predicates.iter().all(is_precise) && (!base.is_refined() || self.allows_all(base))
            }
            Type::Class(class) if self.policy.plain_types_are_precise => {
                matches!(class.builtin(), Some(Builtin::Int | Builtin::Bool))
                    || self.is_plain_record(*class)
            }
            Type::Sequence(..) | Type::Tuple(_) => {
                wanted.parts().into_iter().all(|part| self.allows_all(part))
            }
            Type::Union(members) => {
                matches!(members.as_slice(), [only, Type::None] | [Type::None, only] if self.allows_all(only))
            }
            _ => false,
        }
    }

    /// Whether the annotations of a class's fields say all that there is to know of its instances.
    fn is_plain_record(&mut self, class: ClassId) -> bool {
        let hooks = [name!("__post_init__"), name!("__new__")];
        self.has_fields(class)
            && self.is_immutable(class)
            && hooks
                .into_iter()
                .all(|hook| !matches!(self.inherited(class, 0, hook), Value::Function(_)))
    }

    fn named_unknown(&mut self, kind: Kind, optional: bool, name: &str, source: Source) -> Value {
        let (born, name) = (self.symbols.tick(), Some(name.into()));
        Value::Unknown(Rc::new(Opaque { optional, ..Opaque::new(born, kind, name, source) }))
    }

    fn kind_for(&self, wanted: &Type) -> Kind {
        match wanted {
            Type::Class(class) => match (self.class(*class).array, class.builtin()) {
                (Some(library), _) => Kind::Array(library),
                (_, Some(Builtin::Int)) => Kind::Int,
                // An `int` passes for a `float`.
                (_, Some(Builtin::Float)) => Kind::Number,
                (_, Some(Builtin::Str)) => Kind::Str,
                (_, None) if self.has_fields(*class) && self.is_immutable(*class) => {
                    Kind::Instance(*class)
                }
                _ => Kind::Any,
            },
            Type::Refined(base, _) => self.kind_for(base),
            Type::Union(members) => {
                let kinds = members
                    .iter()
                    .filter(|member| !matches!(member, Type::None))
                    .map(|member| self.kind_for(member));
                let common = kinds.reduce(|a, b| match (a, b) {
                    _ if a == b => a,
                    (Kind::Int | Kind::Number, Kind::Int | Kind::Number) => Kind::Number,
                    _ => Kind::Any,
                });
                common.unwrap_or(Kind::Any)
            }
            _ => Kind::Any,
        }
    }

    /// A value of a union, or of a type whose default is `None`.
    fn optional(
        &mut self,
        contract: &mut Contract,
        wanted: &Type,
        name: &str,
        source: Source,
    ) -> Value {
        let members: Vec<&Type> = if let Type::Union(members) = wanted {
            members.iter().filter(|member| !matches!(member, Type::None)).collect()
        } else {
            vec![wanted]
        };
        let unknown = self.named_unknown(self.kind_for(wanted), true, name, source.clone());
        match members.as_slice() {
            [only]
                if (only.is_refined() || matches!(source, Source::Precise(_)))
                    && !matches!(self.kind_for(only), Kind::Instance(_)) =>
            {
                let none = self.is_none(&unknown);
                Value::choice(none, Value::None, self.general_value(contract, only, name, source))
            }
            _ => unknown,
        }
    }

    pub(super) fn general_value(
        &mut self,
        contract: &mut Contract,
        wanted: &Type,
        name: &str,
        source: Source,
    ) -> Value {
        let mut symbol = |floor, text: String| {
            self.symbols.fresh(floor, Label::Text(text.into()), source.clone())
        };
        match wanted {
            Type::Class(class) if class.builtin() == Some(Builtin::Int) => {
                Value::int(symbol(Floor::None, name.into()))
            }
            Type::Class(class) if class.builtin() == Some(Builtin::Bool) => {
                Value::Bool(Pred::Flag(symbol(Floor::None, name.into()), true))
            }
            Type::Refined(base, _) => self.general_value(contract, base, name, source),
            Type::Union(_) => self.optional(contract, wanted, name, source),
            Type::Shaped { library, dtype, axes } => {
                let shape = Rc::new(
                    axes.iter()
                        .flat_map(|axis| self.general_axis(contract, axis, &source))
                        .collect(),
                );
                self.new_array(*library, shape, jaxtyping::general_dtype(dtype))
            }
            Type::Sequence(builtin, item)
                if self.policy.plain_types_are_precise
                    || wanted.is_refined()
                    || !matches!(source, Source::Parameter(_)) =>
            {
                let items = vec![self.general_items(contract, item, name, source)];
                if *builtin == Builtin::List { self.new_list(items) } else { Value::tuple(items) }
            }
            Type::Tuple(members)
                if wanted.is_refined()
                    || matches!(source, Source::Precise(_) | Source::Varying(_)) =>
            {
                Value::tuple(
                    members
                        .iter()
                        .enumerate()
                        .map(|(at, member)| {
                            self.general_value(
                                contract,
                                member,
                                &format!("{name}[{at}]"),
                                source.clone(),
                            )
                        })
                        .collect(),
                )
            }
            _ => self.named_unknown(self.kind_for(wanted), false, name, source),
        }
    }

    fn general_items(
        &mut self,
        contract: &Contract,
        item: &Type,
        name: &str,
        source: Source,
    ) -> Value {
        let len = self.symbols.fresh(
            Floor::Zero,
            Label::Text(format!("len({name})").into()),
            source.clone(),
        );
        // Two reads may be of one item, so values that satisfy the facts need not be those of any
        // list.
        let source =
            if let Source::Precise(place) = source { Source::Varying(place) } else { source };
        self.repeat_knowing(len.into(), |vm, _| {
            vm.general_value(&mut contract.clone(), item, &format!("{name}[_]"), source)
        })
    }

    fn general_axis(
        &mut self,
        contract: &mut Contract,
        axis: &Axis,
        source: &Source,
    ) -> Vec<Value> {
        let name = if let Size::Named(name) | Size::Run(Some(name)) = axis.size {
            Some(name)
        } else {
            None
        };
        let label: Option<Rc<str>> = name.map(|name| name.as_str().into());
        if let Size::Run(_) = axis.size {
            if let Some(Value::Tuple(known)) =
                name.and_then(|name| contract.axis(name)).filter(|_| !axis.broadcastable)
            {
                return known.to_vec();
            }
            let born = self.symbols.tick();
            let run = vec![whole(self.symbols.base(None, label, source.clone(), born))];
            contract.axes.extend(
                name.filter(|_| !axis.broadcastable).map(|name| (name, Value::tuple(run.clone()))),
            );
            return run;
        }
        let size = self.axis_size(contract, axis).unwrap_or_else(|| {
            let size: Int = self
                .symbols
                .fresh(Floor::One, label.map_or(Label::None, Label::Text), source.clone())
                .into();
            contract.axes.extend(name.map(|name| (name, Value::Int(size.clone(), source.place()))));
            size
        });
        let size = match axis.broadcastable {
            true => Int::ite(
                &Pred::Flag(self.symbols.fresh(Floor::None, Label::None, source.clone()), true),
                &size,
                &Int::ONE,
            ),
            false => size,
        };
        self.shape_for_array(&[Value::Int(size, source.place())]).to_vec()
    }

    /// A field of an unknown instance of a frozen dataclass, of which its annotation holds.
    pub(crate) fn declared_attribute(
        &mut self,
        owner: &Value,
        opaque: &Rc<Opaque>,
        class: ClassId,
        name: Name,
    ) -> Eval {
        let fields = self.fields_of(class);
        let Some((field, declaring)) = fields
            .iter()
            .find(|field| field.name == name)
            .map(|field| (field, self.class(field.owner).clone()))
        else {
            return match self.inherited(class, 0, name) {
                Value::Absent => Ok(self.part(opaque, View::Attribute(name))),
                member => self.bind_member(member, Some(owner), class),
            };
        };
        let Some(code) = &declaring.code else {
            return Ok(self.part(opaque, View::Attribute(name)));
        };
        let mut contract = Contract::new(code.clone(), declaring.scope.clone(), Vec::new())
            .for_new_values(opaque.born);
        for other in fields.iter() {
            let value = opaque.seen(&View::Attribute(other.name)).unwrap_or_else(|| {
                let wanted = self.annotated_type(
                    code,
                    declaring.scope.as_ref(),
                    other.annotation.filter(|_| other.owner == field.owner),
                );
                let text = format!("{}.{}", opaque.name.as_deref().unwrap_or("_"), other.name);
                let source = match (&opaque.source, self.source_for(&wanted, opaque.source.place()))
                {
                    (Source::Parameter(_) | Source::Precise(_), Source::Precise(place))
                        if !self.is_plain_record(class) =>
                    {
                        Source::Written(place)
                    }
                    (Source::Parameter(_), own) => own,
                    (Source::Precise(_), own) if self.policy.plain_types_are_precise => own,
                    (inherited, _) => inherited.clone(),
                };
                let value = self.general_value(&mut contract, &wanted, &text, source);
                opaque.views.borrow_mut().push((View::Attribute(other.name), value.clone()));
                value
            });
            contract.values.push((other.name, value));
        }
        let value = opaque.seen(&View::Attribute(name)).unwrap_or(Value::Absent);
        // A predicate that reads fields would otherwise go on unfolding a recursive class.
        if self.refinements.evaluating < 2 {
            let wanted = self.annotated_type(code, declaring.scope.as_ref(), field.annotation);
            self.assume_type(&mut contract, &value, &wanted)?;
        }
        Ok(value)
    }
}

fn written_dtype(wanted: &Type) -> Option<Name> {
    match wanted {
        Type::Shaped { dtype, .. } => Some(*dtype),
        Type::Refined(base, _) => written_dtype(base),
        Type::Union(members) => members.iter().find_map(written_dtype),
        _ => None,
    }
}
