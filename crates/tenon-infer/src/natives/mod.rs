//! The functions that Rust supplies: Python's built-ins, a little of its standard library, and the
//! stubs' intrinsics.

mod builtins;
mod collections;
mod constructors;
mod intrinsics;
mod iterables;
mod library;
mod reflection;
mod regex;
mod strings;

use tenon_db::hir::Name;

use crate::eval::{Args, Eval, Evaluator};
use crate::value::{Builtin, ClassId, Value, has_many};

/// `None` where the arguments are not ones that the function models.
type Outcome = Eval<Option<Value>>;

pub(crate) struct Native {
    name: &'static str,
    run: fn(&mut Evaluator<'_>, &Args) -> Outcome,
    /// Whether it takes choices, and arguments of unknown number, as they are. Otherwise it runs on
    /// each case.
    raw: bool,
}

impl Native {
    pub fn is_require(&self) -> bool {
        self.name == "require"
    }
}

const fn cased(name: &'static str, run: fn(&mut Evaluator<'_>, &Args) -> Outcome) -> Native {
    Native { name, run, raw: false }
}

const fn raw(name: &'static str, run: fn(&mut Evaluator<'_>, &Args) -> Outcome) -> Native {
    Native { name, run, raw: true }
}

fn find(table: &'static [Native], name: &str) -> Option<Value> {
    table.iter().find(|native| native.name == name).map(Value::Native)
}

/// A built-in name. The rest of them are in the `builtins` stub.
pub(crate) fn builtin(name: &str) -> Option<Value> {
    let class = || {
        Builtin::ALL
            .iter()
            .find(|(own, _)| *own == name)
            .map(|(_, builtin)| Value::Class(builtin.class()))
    };
    match name {
        "NotImplemented" => Some(Value::NotImplemented),
        "Ellipsis" => Some(Value::Ellipsis),
        "__debug__" => Some(Value::TRUE),
        _ => class()
            .or_else(|| find(builtins::FUNCTIONS, name))
            .or_else(|| find(iterables::FUNCTIONS, name)),
    }
}

/// The implementation of a function that a built-in stub only declares.
pub(crate) fn supplied(module: &str, name: &str) -> Option<Value> {
    match module {
        "tenon" => find(intrinsics::FUNCTIONS, name).or_else(|| find(library::INTRINSICS, name)),
        "re" => find(regex::FUNCTIONS, name),
        "importlib" => find(reflection::IMPORTLIB, name),
        "inspect" => find(reflection::INSPECT, name),
        "functools" => find(reflection::FUNCTOOLS, name),
        "math" => find(library::MATH, name),
        _ => None,
    }
}

pub(crate) fn has_method(builtin: Builtin, name: &str) -> bool {
    match builtin {
        Builtin::Object => matches!(
            name,
            "__init__"
                | "__new__"
                | "__setattr__"
                | "__delattr__"
                | "__getattribute__"
                | "__init_subclass__"
        ),
        Builtin::Str => strings::METHODS.contains(&name),
        Builtin::Property => matches!(name, "setter" | "getter" | "deleter"),
        Builtin::Int => name == "bit_length",
        Builtin::Float => name == "is_integer",
        _ => collections::has_method(builtin, name),
    }
}

impl Evaluator<'_> {
    pub(crate) fn call_native(&mut self, native: &'static Native, args: Args) -> Eval {
        self.spend(1)?;
        if !native.raw {
            return self.in_cases(args, &mut |ev, args| (native.run)(ev, args));
        }
        (native.run)(self, &args)?.map_or_else(
            || {
                if find(intrinsics::FUNCTIONS, native.name).is_some() {
                    self.stub_mistake(|| format!("these arguments do not fit `{}`", native.name));
                }
                self.unsupported()
            },
            Ok,
        )
    }

    /// Runs on each combination of the values that the positional arguments may be.
    fn in_cases(
        &mut self,
        mut args: Args,
        run: &mut dyn FnMut(&mut Self, &Args) -> Outcome,
    ) -> Eval {
        if has_many(&args.positional) {
            args.positional = self.concrete(&args.positional).unwrap_or(args.positional);
        }
        let vague = has_many(&args.positional) || args.more_keywords.is_some();
        if let Some(at) = args
            .positional
            .iter()
            .position(|value| matches!(value, Value::Choice(_)))
            .filter(|_| !vague)
        {
            let choice = args.positional[at].clone();
            return self.each_case(&choice, &mut |ev, case| {
                args.positional[at] = case;
                ev.in_cases(args.clone(), run)
            });
        }
        match if vague { None } else { run(self, &args)? } {
            Some(result) => Ok(result),
            None => self.unsupported(),
        }
    }

    /// Calls a method of a built-in type, or a generated one. The receiver is the first argument.
    pub(crate) fn call_native_method(&mut self, class: ClassId, name: Name, args: Args) -> Eval {
        self.spend(1)?;
        let result = match class.builtin() {
            None => return self.initialise_fields(class, args),
            Some(Builtin::Str) => {
                return self.in_cases(args, &mut |ev, args| strings::call(ev, &name, args));
            }
            Some(Builtin::Object | Builtin::Property | Builtin::Int | Builtin::Float) => {
                constructors::call(self, &name, &args)?
            }
            Some(builtin) => {
                let result = collections::call(self, builtin, &name, &args)?;
                if result.is_none() && crate::effects::is_mutator(&name) {
                    self.forget(args.positional.first().map(Value::unwrapped), false);
                }
                result
            }
        };
        result.map_or_else(|| self.unsupported(), Ok)
    }
}
