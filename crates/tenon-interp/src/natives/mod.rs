//! The functions that Rust supplies: Python's built-ins, a little of its standard library, and the
//! stubs' intrinsics.

mod builtins;
mod collections;
mod constructors;
mod files;
mod intrinsics;
mod iterables;
mod library;
mod properties;
mod reflection;
mod regex;
mod scenarios;
mod strings;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tenon_domain::cost;
use tenon_domain::value::{Builtin, ClassId, NativeId, Value, has_many};
use tenon_hir::Name;

use crate::eval::Args;
use crate::{Eval, Machine, Reach};

/// `None` where the arguments are not ones that the function models.
type Outcome = Eval<Option<Value>>;

struct Native {
    name: &'static str,
    run: fn(&mut Machine<'_>, &Args) -> Outcome,
    /// Whether it takes choices, and arguments of unknown number, as they are. Otherwise it runs on
    /// each case.
    raw: bool,
}

const fn cased(name: &'static str, run: fn(&mut Machine<'_>, &Args) -> Outcome) -> Native {
    Native { name, run, raw: false }
}

const fn raw(name: &'static str, run: fn(&mut Machine<'_>, &Args) -> Outcome) -> Native {
    Native { name, run, raw: true }
}

/// The tables, each under the stub that declares its functions.
static TABLES: &[(&str, &[Native])] = &[
    ("builtins", builtins::FUNCTIONS),
    ("builtins", iterables::FUNCTIONS),
    ("tenon", intrinsics::FUNCTIONS),
    ("tenon", library::INTRINSICS),
    ("tenon", properties::INTRINSICS),
    ("tenon", scenarios::INTRINSICS),
    ("tenon", files::INTRINSICS),
    ("tenon", reflection::INTRINSICS),
    ("re", regex::FUNCTIONS),
    ("importlib", reflection::IMPORTLIB),
    ("inspect", reflection::INSPECT),
    ("functools", reflection::FUNCTOOLS),
    ("math", library::MATH),
];

fn native(id: NativeId) -> &'static Native {
    &TABLES[usize::from(id.table)].1[usize::from(id.row)]
}

pub(crate) fn name(id: NativeId) -> &'static str {
    native(id).name
}

/// A built-in name. The rest of them are in the `builtins` stub.
pub(crate) fn builtin(name: Name) -> Option<Value> {
    static CLASSES: LazyLock<FxHashMap<Name, Builtin>> =
        LazyLock::new(|| Builtin::ALL.iter().map(|(name, it)| (Name::from(name), *it)).collect());
    match name.as_str() {
        "NotImplemented" => Some(Value::NotImplemented),
        "Ellipsis" => Some(Value::Ellipsis),
        "__debug__" => Some(Value::TRUE),
        _ if let Some(builtin) = CLASSES.get(&name) => Some(Value::Class(builtin.class())),
        _ => supplied(name!("builtins"), name),
    }
}

/// The implementation of a function that a built-in stub only declares.
pub(crate) fn supplied(module: Name, name: Name) -> Option<Value> {
    static ALL: LazyLock<FxHashMap<(Name, Name), NativeId>> = LazyLock::new(|| {
        let tables = (0..).zip(TABLES).flat_map(|(table, (module, rows))| {
            let rows = (0..).zip(*rows);
            rows.map(move |(row, it)| ((module.into(), it.name.into()), NativeId { table, row }))
        });
        tables.collect()
    });
    ALL.get(&(module, name)).copied().map(Value::Native)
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
        Builtin::Type => matches!(name, "__call__" | "__new__" | "__init__"),
        Builtin::Int => name == "bit_length",
        Builtin::Float => name == "is_integer",
        _ => collections::has_method(builtin, name),
    }
}

impl Machine<'_> {
    pub(crate) fn call_native(&mut self, id: NativeId, args: Args) -> Eval {
        let native = native(id);
        self.spend(cost::STEP)?;
        if !native.raw {
            return self.in_cases(args, &mut |vm, args| (native.run)(vm, args));
        }
        (native.run)(self, &args)?.map_or_else(
            || {
                if intrinsics::FUNCTIONS.iter().any(|other| std::ptr::eq(other, native)) {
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
            return self.each_case(&choice, &mut |vm, case| {
                args.positional[at] = case;
                vm.in_cases(args.clone(), run)
            });
        }
        match if vague { None } else { run(self, &args)? } {
            Some(result) => Ok(result),
            None => self.unsupported(),
        }
    }

    /// Calls a method of a built-in type, or a generated one. The receiver is the first argument.
    pub(crate) fn call_native_method(&mut self, class: ClassId, name: Name, args: Args) -> Eval {
        self.spend(cost::STEP)?;
        let result = match class.builtin() {
            None => return self.initialise_fields(class, args),
            Some(Builtin::Str) => {
                return self.in_cases(args, &mut |vm, args| strings::call(vm, &name, args));
            }
            Some(Builtin::Type) => match (name.as_str(), args.positional.as_slice()) {
                ("__call__", [Value::Class(class), rest @ ..]) => Some(self.instantiate_class(
                    *class,
                    Args { positional: rest.to_vec(), ..args.clone() },
                )?),
                ("__new__", [_, _, _, members]) => self.finish_class(members)?,
                ("__init__", _) => Some(Value::None),
                _ => None,
            },
            Some(Builtin::Object | Builtin::Property | Builtin::Int | Builtin::Float) => {
                constructors::call(self, &name, &args)?
            }
            Some(builtin) => {
                let result = collections::call(self, builtin, &name, &args)?;
                if result.is_none()
                    && let Some((_, method @ Value::Function(_))) =
                        self.member_of_builtin(class, name)
                {
                    return self.call(&method, args);
                } else if result.is_none() && tenon_hir::effects::is_mutator(&name) {
                    self.havoc(args.positional.first().map(Value::unwrapped), Reach::Containers);
                }
                result
            }
        };
        result.map_or_else(|| self.unsupported(), Ok)
    }
}
