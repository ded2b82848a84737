//! The most general arguments of an entry: all that its annotations allow.

use std::cell::RefCell;
use std::rc::Rc;

use tenon_db::hir::{Expr, Name, Param, ParamKind, UnaryOp};
use tenon_logic::{Floor, Int, Pred};

use super::contract::{Contract, is_precise};
use super::jaxtyping::{self, Axis, Size};
use super::types::Type;
use crate::eval::{Eval, Evaluator, whole};
use crate::invariant::Inputs;
use crate::report::FindingKind;
use crate::state::Label;
use crate::value::{Builtin, ClassId, Function, Kind, Opaque, Place, Source, Value, View};

impl Evaluator<'_> {
    /// The variables of a general call, and its contract. The first parameter gets `receiver`, if there is one.
    pub(crate) fn general_arguments(
        &mut self,
        function: &Function,
        receiver: Option<Value>,
    ) -> (Vec<(Name, Value)>, Contract) {
        let mut contract = Contract::new(function.code.clone(), function.scope.clone(), Vec::new());
        let (mut receiver, mut refined, mut sources) = (receiver, Vec::new(), Vec::new());
        for param in &function.def.params {
            let place = function.code.place(param.place);
            let wanted = self.annotated_type(&function.code, function.scope.as_ref(), param.annotation);
            self.refinements.parameters.insert(place, (param.name, written_dtype(&wanted)));
            let value = match (param.kind, receiver.take()) {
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
                    refined
                        .extend(wanted.is_refined().then(|| (contract.values.len(), wanted.clone(), param.annotation)));
                    sources.push(self.source_for(&wanted, place));
                    self.general_parameter(&mut contract, function, param, &wanted)
                }
            };
            contract.values.push((param.name, value));
        }
        let earlier = self.state.facts.len();
        for (position, wanted, annotation) in refined {
            let (value, before) = (contract.values[position].1.clone(), self.state.clone());
            if self.assume_type(&mut contract, &value, &wanted).is_err() {
                self.state = before;
            } else if self.state.facts.is_impossible() {
                self.state = before;
                let place = function.code.place(annotation.unwrap_or(function.def.place));
                let finding =
                    self.finding(FindingKind::InvalidAnnotation, place, "no value meets this annotation".into());
                self.log.faults.push(finding);
            }
        }
        let facts = self.state.facts.since(earlier);
        let is_hidden = facts.iter().any(|fact| self.sources(fact).any(|source| matches!(source, Source::Lost(..))));
        let is_bare = !sources.is_empty() && sources.iter().all(|source| matches!(source, Source::Parameter(_)));
        self.verifier.inputs = match sources.iter().any(|source| matches!(source, Source::Precise(_))) {
            true if is_hidden => Inputs::PartlyHidden,
            true => Inputs::Precise,
            false if is_bare && function.scope.is_some() => Inputs::BareInside,
            false if is_bare => Inputs::Bare,
            false => Inputs::Imprecise,
        };
        (contract.values.clone(), contract)
    }

    pub(super) fn assume_type(&mut self, contract: &mut Contract, value: &Value, wanted: &Type) -> Eval<()> {
        self.require_type(contract, value, wanted, &mut |ev, fact, _, _| {
            ev.assume(fact);
            Ok(())
        })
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
            if let Expr::Unary(UnaryOp::Neg, inner) = body[default] { &body[inner] } else { &body[default] }
        });
        let source = self.source_for(wanted, place);
        let kind = match (wanted, default) {
            (Type::Any, Some(Expr::Int(_) | Expr::Float(_))) => Kind::Number,
            (Type::Any, _) => Kind::Any,
            (Type::Union(_), _) | (_, Some(Expr::None)) => return self.optional(contract, wanted, &param.name, source),
            _ => return self.general_value(contract, wanted, &param.name, source),
        };
        self.named_unknown(kind, kind != Kind::Any, &param.name, source)
    }

    fn source_for(&self, wanted: &Type, place: Place) -> Source {
        match wanted {
            Type::Refined(base, predicates)
                if predicates.iter().all(is_precise) && !matches!(**base, Type::Shaped { .. }) =>
            {
                Source::Precise(place)
            }
            _ if wanted.is_refined() => Source::Written(place),
            Type::Class(class)
                if self.options.strict && matches!(class.builtin(), Some(Builtin::Int | Builtin::Bool)) =>
            {
                Source::Precise(place)
            }
            Type::Sequence(_, item) if matches!(self.source_for(item, place), Source::Precise(_)) => {
                Source::Precise(place)
            }
            _ => Source::Parameter(place),
        }
    }

    fn named_unknown(&mut self, kind: Kind, optional: bool, name: &str, source: Source) -> Value {
        let (born, name) = (self.symbols.tick(), Some(name.into()));
        Value::Unknown(Rc::new(Opaque {
            born,
            kind,
            optional,
            name,
            source,
            deferred: None,
            views: RefCell::default(),
        }))
    }

    fn kind_for(&self, wanted: &Type) -> Kind {
        match wanted {
            Type::Class(class) => match (self.class(*class).array, class.builtin()) {
                (Some(library), _) => Kind::Array(library),
                (_, Some(Builtin::Int)) => Kind::Int,
                // An `int` passes for a `float`.
                (_, Some(Builtin::Float)) => Kind::Number,
                (_, Some(Builtin::Str)) => Kind::Str,
                (_, None) if self.has_fields(*class) && self.is_immutable(*class) => Kind::Instance(*class),
                _ => Kind::Any,
            },
            Type::Refined(base, _) => self.kind_for(base),
            Type::Union(members) => {
                let kinds =
                    members.iter().filter(|member| !matches!(member, Type::None)).map(|member| self.kind_for(member));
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
    fn optional(&mut self, contract: &mut Contract, wanted: &Type, name: &str, source: Source) -> Value {
        let members: Vec<&Type> = if let Type::Union(members) = wanted {
            members.iter().filter(|member| !matches!(member, Type::None)).collect()
        } else {
            vec![wanted]
        };
        let unknown = self.named_unknown(self.kind_for(wanted), true, name, source.clone());
        match members.as_slice() {
            [only] if only.is_refined() && !matches!(self.kind_for(only), Kind::Instance(_)) => {
                let none = self.is_none(&unknown);
                Value::choice(none, Value::None, self.general_value(contract, only, name, source))
            }
            _ => unknown,
        }
    }

    fn general_value(&mut self, contract: &mut Contract, wanted: &Type, name: &str, source: Source) -> Value {
        let mut symbol = |floor, text: String| self.symbols.fresh(floor, Label::Text(text.into()), source.clone());
        match wanted {
            Type::Class(class) if class.builtin() == Some(Builtin::Int) => Value::int(symbol(Floor::None, name.into())),
            Type::Class(class) if class.builtin() == Some(Builtin::Bool) => {
                Value::Bool(Pred::Flag(symbol(Floor::None, name.into()), true))
            }
            Type::Refined(base, _) => self.general_value(contract, base, name, source),
            Type::Union(_) => self.optional(contract, wanted, name, source),
            Type::Shaped { library, dtype, axes } => {
                let shape = Rc::new(axes.iter().flat_map(|axis| self.general_axis(contract, axis, &source)).collect());
                self.new_array(*library, shape, jaxtyping::general_dtype(dtype))
            }
            Type::Sequence(builtin, item)
                if self.options.strict || wanted.is_refined() || !matches!(source, Source::Parameter(_)) =>
            {
                let len = symbol(Floor::Zero, format!("len({name})"));
                // Two reads may be of one item, so values that satisfy the facts need not be those of any list.
                let source = if let Source::Precise(place) = source { Source::Varying(place) } else { source };
                let items = vec![self.repeat_knowing(len.into(), |ev, _| {
                    let mut contract = contract.clone();
                    let value = ev.general_value(&mut contract, item, &format!("{name}[_]"), source);
                    let before = ev.state.clone();
                    if item.is_refined() && ev.assume_type(&mut contract, &value, item).is_err() {
                        ev.state = before;
                    }
                    value
                })];
                if *builtin == Builtin::List { self.new_list(items) } else { Value::tuple(items) }
            }
            Type::Tuple(members) if wanted.is_refined() => Value::tuple(
                members
                    .iter()
                    .enumerate()
                    .map(|(at, member)| self.general_value(contract, member, &format!("{name}[{at}]"), source.clone()))
                    .collect(),
            ),
            _ => self.named_unknown(self.kind_for(wanted), false, name, source),
        }
    }

    fn general_axis(&mut self, contract: &mut Contract, axis: &Axis, source: &Source) -> Vec<Value> {
        let name = if let Size::Named(name) | Size::Run(Some(name)) = axis.size { Some(name) } else { None };
        let label: Option<Rc<str>> = name.map(|name| name.as_str().into());
        if let Size::Run(_) = axis.size {
            if let Some(Value::Tuple(known)) = name.and_then(|name| contract.axis(name)).filter(|_| !axis.broadcastable)
            {
                return known.to_vec();
            }
            let born = self.symbols.tick();
            let run = vec![whole(self.symbols.base(None, label, source.clone(), born))];
            contract.axes.extend(name.filter(|_| !axis.broadcastable).map(|name| (name, Value::tuple(run.clone()))));
            return run;
        }
        let size = self.axis_size(contract, axis).unwrap_or_else(|| {
            let size: Int =
                self.symbols.fresh(Floor::One, label.map_or(Label::None, Label::Text), source.clone()).into();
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
        let Some((field, declaring)) =
            fields.iter().find(|field| field.name == name).map(|field| (field, self.class(field.owner).clone()))
        else {
            return match self.inherited(class, 0, name) {
                Value::Absent => Ok(self.part(opaque, View::Attribute(name))),
                member => self.bind_member(member, Some(owner), class),
            };
        };
        let Some(code) = &declaring.code else { return Ok(self.part(opaque, View::Attribute(name))) };
        let mut contract = Contract::new(code.clone(), declaring.scope.clone(), Vec::new());
        for other in fields.iter() {
            let value = opaque.seen(&View::Attribute(other.name)).unwrap_or_else(|| {
                let wanted = self.annotated_type(
                    code,
                    declaring.scope.as_ref(),
                    other.annotation.filter(|_| other.owner == field.owner),
                );
                let text = format!("{}.{}", opaque.name.as_deref().unwrap_or("_"), other.name);
                let value = self.general_value(&mut contract, &wanted, &text, opaque.source.clone());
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
