//! The most general arguments of an entry: all that its annotations allow.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{
    Builtin, ClassId, Function, Kind, Many, Opaque, Place, Source, Value, whole,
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
        self.refinements.is_screened = self.is_wrapped(function);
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
                (_, Some(receiver)) => {
                    self.share_object(&receiver);
                    receiver
                }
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
                    if let (Value::Array(array), Some(annotation)) = (&value, param.annotation) {
                        self.refinements.shaped.push((array.id, function.code.place(annotation)));
                    }
                    self.assume_invariants(&value);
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

    /// Whether a decorator may call the function on fewer arguments than its annotations allow.
    /// Those that the stubs describe do not.
    fn is_wrapped(&mut self, function: &Function) -> bool {
        self.has_refinements()
            && function.def.decorators.iter().any(|decorator| {
                let mut root = *decorator;
                while let Expr::Call(inner, _) | Expr::Attribute(inner, _) =
                    function.code.body[root]
                {
                    root = inner;
                }
                let Expr::Name(name) = function.code.body[root] else { return true };
                let value = self.global(function.code.module, name);
                match self.refine(value) {
                    Value::Function(decorator) => !decorator.code.is_stub(),
                    Value::Class(class) => {
                        self.class(class).code.as_ref().is_some_and(|it| !it.is_stub())
                    }
                    Value::Module(tenon_db::Module::File(file)) => {
                        file.kind(self.db) == tenon_db::FileKind::Source
                    }
                    other => matches!(other, Value::Unknown(_) | Value::Object(_)),
                }
            })
    }

    /// An instance of the class or of one of its subclasses, as a method may be called on.
    pub fn general_receiver(&mut self, class: ClassId, source: Source) -> Value {
        let variants = self.has_refinements().then(|| self.any_instance(&[class], "self", &source));
        variants
            .flatten()
            .unwrap_or_else(|| self.opaque(Kind::Instance(class), Some("self".into()), source))
    }

    /// Of whichever object the value is.
    fn assume_invariants(&mut self, value: &Value) {
        match value {
            Value::Choice(choice) => [&choice.then, &choice.otherwise]
                .into_iter()
                .for_each(|it| self.assume_invariants(it)),
            _ => self.assume_invariant(value),
        }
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

    pub(super) fn source_for(&mut self, wanted: &Type, place: Place) -> Source {
        match self.allows_all(wanted) {
            true => Source::Precise(place),
            false
                if wanted.is_refined()
                    || (self.policy.plain_types_are_precise
                        && matches!(self.kind_for(wanted), Kind::Str)) =>
            {
                Source::Written(place)
            }
            false => Source::Parameter(place),
        }
    }

    /// Whether a type is precise: a value can be any that it does not rule out.
    pub(super) fn allows_all(&mut self, wanted: &Type) -> bool {
        match wanted {
            Type::Refined(base, predicates) => {
                predicates.iter().all(is_precise) && (!base.is_refined() || self.allows_all(base))
            }
            Type::Class(class) | Type::Generic(class, ..)
                if self.policy.plain_types_are_precise =>
            {
                matches!(class.builtin(), Some(Builtin::Int | Builtin::Bool | Builtin::Float))
                    || self.is_plain_record(*class)
            }
            Type::Sequence(..) | Type::Tuple(_) => {
                wanted.parts().into_iter().all(|part| self.allows_all(part))
            }
            Type::Union(members) => {
                matches!(members.as_slice(), [only, Type::None] | [Type::None, only] if self.allows_all(only))
                    || members.iter().all(|it| {
                        matches!(it, Type::None)
                            || (it.class().is_some_and(|it| self.is_record(it))
                                && self.allows_all(it))
                    })
            }
            _ => false,
        }
    }

    /// Whether the annotations of a class's fields say all that there is to know of its instances.
    pub(super) fn is_plain_record(&mut self, class: ClassId) -> bool {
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
            Type::Class(class) | Type::Generic(class, ..) => {
                match (self.class(*class).array, class.builtin()) {
                    (Some(library), _) => Kind::Array(library),
                    (_, Some(Builtin::Int)) => Kind::Int,
                    // An `int` passes for a `float`.
                    (_, Some(Builtin::Float)) => Kind::Number,
                    (_, Some(Builtin::Str)) => Kind::Str,
                    (_, None) if self.has_fields(*class) && self.is_immutable(*class) => {
                        Kind::Instance(*class)
                    }
                    _ => Kind::Any,
                }
            }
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
        let classes: Option<Vec<ClassId>> = members.iter().map(|member| member.class()).collect();
        if let Some(instance) =
            classes.and_then(|classes| self.any_instance(&classes, name, &source))
        {
            let may_be_none = !matches!(wanted, Type::Union(all) if all.len() == members.len());
            return if may_be_none {
                Value::choice(self.is_none(&unknown), Value::None, instance)
            } else {
                instance
            };
        }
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
            Type::Class(class) | Type::Generic(class, ..)
                if let Some(instance) = self.any_instance(&[*class], name, &source) =>
            {
                instance
            }
            Type::Callable(_) => {
                let function = self.named_unknown(Kind::Any, false, name, source);
                self.share_callback(&function);
                function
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
                let sequence = if *builtin == Builtin::List {
                    self.new_list(items)
                } else {
                    Value::tuple(items)
                };
                if !name.contains('[') {
                    self.share_list(&sequence, item, contract, name);
                }
                sequence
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
}

fn written_dtype(wanted: &Type) -> Option<Name> {
    match wanted {
        Type::Shaped { dtype, .. } => Some(*dtype),
        Type::Refined(base, _) => written_dtype(base),
        Type::Union(members) => members.iter().find_map(written_dtype),
        _ => None,
    }
}
