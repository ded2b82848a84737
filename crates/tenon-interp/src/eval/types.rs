//! The types of values: `type`, `isinstance` and `issubclass`.

use tenon_domain::value::{Builtin, ClassId, Form, Kind, Opaque, Reason, Value, View, length};
use tenon_hir::Name;
use tenon_logic::Pred;

use super::Args;
use crate::{Eval, Machine};

/// The built-in types that an abstract class covers, and the method that shows that another class
/// belongs to it.
fn abstract_class(name: &str) -> Option<(&'static [Builtin], Option<&'static str>)> {
    use Builtin::*;
    Some(match name {
        "Iterable" => (&[Tuple, List, Str, Bytes, Dict, Set, Range], Some("__iter__")),
        "Sized" | "Collection" => (&[Tuple, List, Str, Bytes, Dict, Set, Range], Some("__len__")),
        "Container" => (&[Tuple, List, Str, Bytes, Dict, Set, Range], Some("__contains__")),
        "Sequence" => (&[Tuple, List, Str, Bytes, Range], None),
        "MutableSequence" | "List" => (&[List], None),
        "Tuple" => (&[Tuple], None),
        "Mapping" | "MutableMapping" => (&[Dict], Some("__mapping__")),
        "Dict" => (&[Dict], None),
        "Set" => (&[Set], None),
        "FunctionType" => (&[], None),
        "Iterator" => (&[], Some("__next__")),
        "Generator" => (&[], Some("send")),
        "Number" | "Complex" => (&[Bool, Int, Float, Complex], None),
        "Real" => (&[Bool, Int, Float], None),
        "Integral" | "Rational" => (&[Bool, Int], None),
        _ => return None,
    })
}

fn is_numeric(class: &Value) -> bool {
    match class {
        Value::Class(id) => {
            matches!(
                id.builtin(),
                Some(Builtin::Int | Builtin::Float | Builtin::Bool | Builtin::Complex)
            )
        }
        Value::Form(form) => {
            abstract_class(&form.name).is_some_and(|(builtins, _)| builtins.contains(&Builtin::Int))
        }
        _ => false,
    }
}

impl Machine<'_> {
    pub(crate) fn kind_of(&self, value: &Value) -> Kind {
        match value {
            Value::Int(..) | Value::Bool(_) => Kind::Int,
            Value::Float(_) | Value::Ratio(_) => Kind::Float,
            Value::Str(_) => Kind::Str,
            Value::Array(array) => Kind::Array(array.library),
            Value::Unknown(opaque) => opaque.kind,
            Value::Choice(choice) => {
                match (self.kind_of(&choice.then), self.kind_of(&choice.otherwise)) {
                    (a, b) if a == b => a,
                    (
                        Kind::Int | Kind::Float | Kind::Number,
                        Kind::Int | Kind::Float | Kind::Number,
                    ) => Kind::Number,
                    _ => Kind::Any,
                }
            }
            _ => Kind::Any,
        }
    }

    pub(crate) fn class_of(&mut self, value: &Value) -> Option<ClassId> {
        let builtin = match value {
            Value::Object(object) => return Some(object.class),
            Value::Array(array) => return self.array_class(array.library),
            Value::None => Builtin::NoneType,
            Value::Bool(_) => Builtin::Bool,
            Value::Int(..) => Builtin::Int,
            Value::Float(_) | Value::Ratio(_) => Builtin::Float,
            Value::Str(_) => Builtin::Str,
            Value::Tuple(_) => Builtin::Tuple,
            Value::List(_) => Builtin::List,
            Value::Set(_) => Builtin::Set,
            Value::Dict(_) => Builtin::Dict,
            Value::Slice(_) => Builtin::Slice,
            Value::Range(_) => Builtin::Range,
            Value::Class(_) => Builtin::Type,
            Value::Descriptor(_) => Builtin::Property,
            Value::Unknown(opaque) => match opaque.kind {
                Kind::Float => Builtin::Float,
                Kind::Complex => Builtin::Complex,
                Kind::Str => Builtin::Str,
                Kind::Bytes => Builtin::Bytes,
                _ => return None,
            },
            _ => return None,
        };
        Some(builtin.class())
    }

    /// Applies a test to each class that the second argument of `isinstance` lists.
    fn any_class(
        &mut self,
        classes: &Value,
        test: &mut dyn FnMut(&mut Self, &Value) -> Pred,
    ) -> Pred {
        let alternatives = match classes {
            Value::Tuple(items) => items.as_slice(),
            Value::Form(form) if form.name == "Union" => &form.arguments,
            Value::Choice(c) => {
                return Pred::ite(
                    &c.guard,
                    &self.any_class(&c.then, test),
                    &self.any_class(&c.otherwise, test),
                );
            }
            Value::None => return test(self, &Value::Class(Builtin::NoneType.class())),
            single => return test(self, single),
        };
        Pred::any(alternatives.iter().map(|class| self.any_class(class, test)).collect::<Vec<_>>())
    }

    pub(crate) fn is_subclass(&mut self, class: ClassId, classes: &Value) -> Pred {
        self.any_class(classes, &mut |vm, other| {
            let own = vm.class(class).clone();
            match other {
                Value::Class(other)
                    if own.mro.contains(other) || *other == Builtin::Object.class() =>
                {
                    Pred::TRUE
                }
                Value::Class(other)
                    if own.open
                        && other.builtin().is_none()
                        && vm.class(*other).array.is_none() =>
                {
                    vm.fresh_flag(Reason::Import)
                }
                // `nn.Parameter` and its kin are not told apart from plain tensors.
                Value::Class(other)
                    if own.array.is_some() && vm.class(*other).array == own.array =>
                {
                    vm.fresh_flag(Reason::Data)
                }
                Value::Class(other) => Pred::Const(
                    *other == Builtin::FrozenSet.class() && class == Builtin::Set.class(),
                ),
                Value::Form(form) if form.name == "Callable" => {
                    Pred::Const(!matches!(vm.inherited(class, 0, name!("__call__")), Value::Absent))
                }
                Value::Form(form) if let Some((builtins, method)) = abstract_class(&form.name) => {
                    let defines = method.is_some_and(|method| {
                        !matches!(vm.inherited(class, 0, method.into()), Value::Absent)
                    });
                    Pred::Const(
                        defines || own.builtin.is_some_and(|builtin| builtins.contains(&builtin)),
                    )
                }
                _ if class == Builtin::NoneType.class() => Pred::FALSE,
                _ => vm.fresh_flag(Reason::Import),
            }
        })
    }

    pub(crate) fn is_instance(&mut self, value: &Value, classes: &Value) -> Pred {
        match value {
            Value::Choice(c) => {
                let [then, otherwise] = [&c.then, &c.otherwise].map(|case| {
                    let case = self.refine(case.clone());
                    self.is_instance(&case, classes)
                });
                Pred::ite(&c.guard, &then, &otherwise)
            }
            Value::Unknown(opaque) if opaque.optional || self.class_of(value).is_none() => self
                .any_class(classes, &mut |vm, class| vm.unknown_is_instance(value, opaque, class)),
            _ => {
                self.any_class(classes, &mut |vm, class| match (value, class, vm.class_of(value)) {
                    (_, Value::Form(form), _) if form.name == "Callable" => vm.is_callable(value),
                    (_, Value::Form(form), own) if form.name == "Hashable" => Pred::Const(
                        !matches!(value, Value::List(_) | Value::Dict(_) | Value::Set(_))
                            && !own.is_some_and(|own| {
                                vm.inherited(own, 0, name!("__hash__")).is_none()
                            }),
                    ),
                    (Value::Class(own), Value::Class(other), _) if other.builtin().is_none() => {
                        match vm.class(*own).metaclass {
                            Some(metaclass) => vm.is_subclass(metaclass, class),
                            None if vm.class(*other).builtin == Some(Builtin::Type)
                                && vm.class(*own).open =>
                            {
                                vm.fresh_flag(Reason::Import)
                            }
                            None => Pred::FALSE,
                        }
                    }
                    (Value::Function(function), Value::Form(form), _)
                        if form.name == "FunctionType" =>
                    {
                        if function.code.is_stub() {
                            vm.fresh_flag(Reason::NoRule)
                        } else {
                            Pred::TRUE
                        }
                    }
                    (Value::Iterator(_), Value::Form(form), _) => Pred::Const(matches!(
                        form.name.as_str(),
                        "Iterable" | "Iterator" | "Generator"
                    )),
                    // A shape is a plain tuple here, and `torch.Size` a function.
                    (Value::Tuple(items), Value::Function(_), _)
                        if tenon_domain::value::is_shape(items) =>
                    {
                        vm.fresh_flag(Reason::Unsupported)
                    }
                    (_, Value::Function(_), _) => Pred::FALSE,
                    // A stub has an object for a kind of scalar, such as `np.floating`.
                    (
                        Value::List(_)
                        | Value::Tuple(_)
                        | Value::Dict(_)
                        | Value::Set(_)
                        | Value::Object(_),
                        Value::Object(kind),
                        _,
                    ) if vm.class(kind.class).code.as_ref().is_some_and(|it| it.is_stub()) => {
                        Pred::FALSE
                    }
                    // An `int` may be a `bool`.
                    (Value::Int(term, _), Value::Class(class), _)
                        if *class == Builtin::Bool.class()
                            && vm.policy.checks_builtins
                            && !vm.in_stub()
                            && term.as_var().is_some_and(|it| it.lower_bound().is_none()) =>
                    {
                        Pred::all([
                            vm.fresh_flag(Reason::Data),
                            Pred::non_negative(term),
                            Pred::less(term, &2.into()),
                        ])
                    }
                    // A scalar is an array with no axes here, and is the commoner of the two.
                    (Value::Array(array), Value::Class(other), _)
                        if array.library.has_scalars
                            && !vm.in_stub()
                            && vm.class(*other).array == Some(array.library)
                            && vm.proves(&Pred::zero(&length(&array.shape))) =>
                    {
                        Pred::Const(!vm.presume())
                    }
                    (Value::Array(array), ..)
                        if array.library.has_scalars && !vm.in_stub() && is_numeric(class) =>
                    {
                        vm.simplify(&Pred::zero(&length(&array.shape)))
                            .and(&vm.fresh_flag(Reason::Data))
                    }
                    // A subclass of an array class may know its own.
                    (Value::Array(_), Value::Class(class), _)
                        if let test @ Value::Function(_) =
                            vm.own_member(*class, name!("__includes__"))
                            && let Ok(Value::Bool(known)) =
                                vm.call(&test, super::Args::of([value.clone()])) =>
                    {
                        known
                    }
                    (Value::DType(_), Value::Class(class), _) => {
                        Pred::Const(vm.class(*class).name == "dtype")
                    }
                    (_, _, Some(own)) => vm.is_subclass(own, class),
                    (_, Value::Class(class), _) => Pred::Const(*class == Builtin::Object.class()),
                    (_, Value::Form(_), _) => Pred::FALSE,
                    _ => vm.fresh_flag(Reason::Import),
                })
            }
        }
    }

    fn unknown_is_instance(&mut self, value: &Value, opaque: &Opaque, class: &Value) -> Pred {
        let (name, builtin, array): (Name, _, _) = match class {
            Value::Class(id) => (
                self.class(*id).name,
                id.builtin(),
                self.class(*id).array.filter(|_| self.class(*id).mro.len() == 1),
            ),
            Value::Form(form) => (form.name, None, None),
            _ => return self.fresh_flag(Reason::Import),
        };
        // Code that asks the type of a parameter expects more than the number that is its default.
        if opaque.kind == Kind::Number
            && opaque.optional
            && !self.in_stub()
            && opaque.seen(&View::Questioned).is_none()
        {
            opaque.views.borrow_mut().push((View::Questioned, Value::None));
        }
        let is_number = self.is_number(opaque);
        let numeric = is_numeric(class);
        match (builtin, array, opaque.kind, class) {
            (Some(Builtin::Object), ..) => Pred::TRUE,
            (Some(Builtin::NoneType), ..) => self.is_none(value),
            (.., Kind::Instance(own), Value::Class(other))
                if self.class(own).mro.contains(other) =>
            {
                !&self.is_none(value)
            }
            (.., Kind::Instance(own), Value::Class(other))
                if self.is_never_instance(opaque, own, *other) =>
            {
                Pred::FALSE
            }
            (Some(Builtin::Int), _, Kind::Int, _) => !&self.is_none(value),
            (Some(Builtin::Int), _, Kind::Any | Kind::Number, _) => {
                self.flag_view(opaque, View::IsInt)
            }
            // A default of `3` is often replaced by `(3, 5)`, so only the stubs take such a
            // parameter for a number.
            _ if is_number && !numeric && (self.in_stub() || array.is_some()) => Pred::FALSE,
            (_, Some(library), ..) => self.flag_view(opaque, View::IsArray(library)),
            _ => self.flag_view(opaque, View::IsInstance(name)),
        }
    }

    pub(crate) fn is_callable(&mut self, value: &Value) -> Pred {
        match value {
            Value::Function(_)
            | Value::Native(_)
            | Value::Bound(_)
            | Value::Method(..)
            | Value::Class(_) => Pred::TRUE,
            Value::Object(object) if self.class(object.class).open => {
                self.fresh_flag(Reason::Import)
            }
            Value::Object(object) => Pred::Const(!matches!(
                self.inherited(object.class, 0, name!("__call__")),
                Value::Absent
            )),
            Value::Choice(c) => {
                Pred::ite(&c.guard, &self.is_callable(&c.then), &self.is_callable(&c.otherwise))
            }
            Value::Unknown(opaque) if matches!(opaque.kind, Kind::Any | Kind::Instance(_)) => {
                self.flag_view(opaque, View::IsInstance(name!("Callable")))
            }
            _ => Pred::FALSE,
        }
    }

    /// Calls a construct of `typing`.
    pub(super) fn call_form(&mut self, form: &Form, args: Args) -> Eval {
        match form.name.as_str() {
            "generic" if let Some(class) = form.arguments.first() => self.call(class, args),
            "list" | "List" => self.construct_builtin(Builtin::List, args),
            "dict" | "Dict" => self.construct_builtin(Builtin::Dict, args),
            "tuple" | "Tuple" => self.construct_builtin(Builtin::Tuple, args),
            _ => Ok(self.lost(Reason::NoRule)),
        }
    }
}
