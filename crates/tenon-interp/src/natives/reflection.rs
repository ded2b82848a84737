//! What functions tell about themselves, remembering their results, and importing by name.

use tenon_domain::value::{Builtin, Function, Reason, Value};
use tenon_hir::{ParamKind, effects};

use super::{Native, Outcome, cased};
use crate::Machine;
use crate::eval::Args;

pub(super) static IMPORTLIB: &[Native] = &[cased("import_module", import_module)];
pub(super) static INSPECT: &[Native] = &[cased("_parameters", parameters)];
pub(super) static FUNCTOOLS: &[Native] = &[cased("_once", once), cased("_shared", shared)];

fn import_module(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let text = |position, name| args.get(position, name).and_then(Value::as_str);
    let (Some(name), Some(from)) = (text(0, "name"), vm.user().map(|user| user.code.id.file))
    else {
        return Ok(None);
    };
    let dotted = match (name.strip_prefix('.'), text(1, "package")) {
        (None, _) => name.to_owned(),
        (Some(child), Some(package)) if !child.starts_with('.') => format!("{package}.{child}"),
        _ => return Ok(None),
    };
    let module = tenon_db::resolve_import(vm.db, from, 0, Some(dotted.as_str().into()));
    vm.hazards += u32::from(module.is_none());
    Ok(Some(module.map_or_else(|| vm.lost(Reason::Import), Value::Module)))
}

/// The name, the number of the kind, and whether there is a default.
fn parameters(_: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(Value::Function(function)) = args.positional.first() else {
        return Ok(Some(Value::None));
    };
    if function.code.is_stub() {
        return Ok(Some(Value::None));
    }
    let rows = function.def.params.iter().map(|param| {
        let kind = match param.kind {
            ParamKind::PositionalOnly => 0,
            ParamKind::Ordinary => 1,
            ParamKind::VarPositional => 2,
            ParamKind::KeywordOnly => 3,
            ParamKind::VarKeyword => 4,
        };
        Value::tuple(vec![
            Value::str(&param.name),
            Value::int(kind),
            Value::bool(param.default.is_some()),
        ])
    });
    Ok(Some(Value::tuple(rows.collect())))
}

/// Calls a stub's function, which depends on its arguments alone. All entries share the result for
/// constants.
fn shared(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some((callee @ Value::Function(function), rest)) = args.positional.split_first() else {
        return Ok(None);
    };
    let args = Args::of(rest);
    let known = vm.code_of(function).and_then(|code| vm.shared_call(function, &code, &args));
    known.unwrap_or_else(|| vm.call(callee, args)).map(Some)
}

/// Calls a library's function on nothing, and gives the same result ever after.
fn once(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let [callee @ Value::Function(function)] = args.positional.as_slice() else { return Ok(None) };
    let (call, key) = (|vm: &mut Machine<'_>| vm.call(callee, Args::default()), name!("()"));
    if function.scope.is_some() || function.code.id.file == vm.policy.file {
        return call(vm).map(Some);
    } else if let Some(known) = vm.field(function.attributes, key) {
        return Ok(Some(known.clone()));
    }
    let known = vm.as_import(|vm| {
        vm.push_root(function.code.clone());
        vm.fuel.needs_certainty = true;
        call(vm)
    });
    let result = known.unwrap_or_else(|| vm.lost(Reason::NoRule));
    Ok(vm.as_import(|vm| {
        vm.set_field(function.attributes, key, result.clone());
        Ok(result)
    }))
}

impl Machine<'_> {
    /// `__code__`, as far as it names the function's variables.
    pub(crate) fn code_object(&mut self, function: &Function) -> Value {
        let mut params: Vec<_> = function.def.params.iter().collect();
        params.sort_by_key(|param| {
            matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword)
        });
        let positional = |kind| matches!(kind, ParamKind::PositionalOnly | ParamKind::Ordinary);
        let count = params.iter().filter(|param| positional(param.kind)).count();
        let mut names: Vec<_> = params.iter().map(|param| param.name).collect();
        for (name, _) in
            self.code_of(function).iter().flat_map(|code| effects::rebound_names(&code.body))
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let names = Value::tuple(names.iter().map(|name| Value::str(name)).collect());
        let fields =
            vec![(name!("co_varnames"), names), (name!("co_argcount"), Value::count(count))];
        self.new_object(Builtin::Object.class(), fields, None)
    }
}
