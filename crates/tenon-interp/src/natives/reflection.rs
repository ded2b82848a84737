//! What functions tell about themselves, remembering their results, and importing by name.

use std::rc::Rc;

use tenon_domain::value::{Builtin, ClassId, Code, Function, Reason, Scope, Value};
use tenon_hir::unparse::unparse;
use tenon_hir::{Expr, ExprId, ParamKind, Stmt, effects};

use super::{Native, Outcome, cased};
use crate::Machine;
use crate::eval::Args;

pub(super) static IMPORTLIB: &[Native] = &[cased("import_module", import_module)];
pub(super) static INSPECT: &[Native] = &[cased("_parameters", parameters)];
pub(super) static INTRINSICS: &[Native] = &[cased("constructor_arguments", constructor_arguments)];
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
    if module.is_none() {
        vm.may_raise();
    }
    Ok(Some(module.map_or_else(|| vm.lost(Reason::Import), Value::Module)))
}

/// The name, the number of the kind, and a tuple each of no or one default and annotation.
fn parameters(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(Value::Function(function)) = args.positional.first() else {
        return Ok(Some(Value::None));
    };
    if function.code.is_stub() {
        return Ok(Some(Value::None));
    }
    let rows = function.def.params.iter().enumerate().map(|(position, param)| {
        let kind = match param.kind {
            ParamKind::PositionalOnly => 0,
            ParamKind::Ordinary => 1,
            ParamKind::VarPositional => 2,
            ParamKind::KeywordOnly => 3,
            ParamKind::VarKeyword => 4,
        };
        let default = param.default.map(|default| {
            let computed = || function.defaults.get(position).cloned().flatten();
            let known = Machine::literal(&function.code, default).or_else(computed);
            known.unwrap_or_else(|| vm.lost(Reason::NoRule))
        });
        let annotation = param.annotation.map(|annotation| {
            if vm.is_project_file(function.code.id.file) {
                vm.plain_annotation(&function.code, function.scope.clone(), annotation)
            } else {
                vm.lost(Reason::NoRule)
            }
        });
        let [default, annotation] =
            [default, annotation].map(|it| Value::tuple(Vec::from_iter(it)));
        Value::tuple(vec![Value::str(&param.name), Value::int(kind), default, annotation])
    });
    Ok(Some(Value::tuple(rows.collect())))
}

fn constructor_arguments(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(instance) = args.get(0, "instance") else { return Ok(None) };
    let constructors = vm.stack.iter().filter_map(|activation| {
        let function = activation.function.as_ref().filter(|it| it.def.name == "__init__")?;
        let is_own = activation.receiver.as_ref().is_some_and(|it| it.same(instance));
        is_own.then(|| (function.def.clone(), activation.scope.frame))
    });
    let mut all = Vec::new();
    for (def, frame) in constructors.collect::<Vec<_>>() {
        let mut table = Vec::new();
        for param in def.params.iter().skip(1) {
            let entries = match (param.kind, vm.field(frame, param.name).cloned()) {
                (ParamKind::VarPositional, _) | (_, None) => continue,
                (ParamKind::VarKeyword, Some(Value::Dict(keywords))) => vm.table(keywords),
                (ParamKind::VarKeyword, _) => vec![vm.any_entries(Reason::Forgotten)],
                (_, Some(value)) => vec![(Value::str(&param.name), value)],
            };
            vm.table_extend(&mut table, entries);
        }
        all.push(vm.new_dict(table));
    }
    Ok(Some(vm.new_list(all)))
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
    /// What `__annotations__` holds for an annotation, if that is a class, `None` or a string.
    fn plain_annotation(
        &mut self,
        code: &Rc<Code>,
        scope: Option<Rc<Scope>>,
        expr: ExprId,
    ) -> Value {
        let feature = name!("annotations");
        let is_deferred = self.module_for(code.module, feature).is_some_and(|(body, index)| {
            let first = index.binders.get(&feature).map(|at| &body.block[at[0] as usize]);
            matches!(first, Some(Stmt::ImportFrom { module: Some(from), .. }) if *from == "__future__")
        });
        if is_deferred {
            return Value::str(&unparse(&code.body, expr));
        }
        if matches!(
            code.body[expr],
            Expr::Name(_) | Expr::Attribute(..) | Expr::Str(_) | Expr::None
        ) {
            let before = self.state.clone();
            match self.evaluate_aside(code, scope, Vec::new(), expr) {
                Ok(plain @ (Value::Class(_) | Value::Str(_) | Value::None)) => return plain,
                _ => self.state = before,
            }
        }
        self.lost(Reason::NoRule)
    }

    /// `__annotations__`: those of the class's own body.
    pub(crate) fn class_annotations(&mut self, class: ClassId) -> Value {
        let (code, scope) = (self.class(class).code.clone(), self.class(class).scope.clone());
        let Some(code) = code.filter(|code| !code.is_stub()) else {
            return self.lost(Reason::NoRule);
        };
        let mut entries = Vec::new();
        for stmt in &code.body.block {
            if let Stmt::AnnAssign { target, annotation, .. } = *stmt
                && let Expr::Name(name) = code.body[target]
            {
                let value = self.plain_annotation(&code, scope.clone(), annotation);
                self.table_insert(&mut entries, Value::str(&name), value);
            }
        }
        self.new_dict(entries)
    }

    /// `__code__`, as far as it names the function's file and variables.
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
        let fields = vec![
            (name!("co_filename"), self.path_of(function.code.id.file)),
            (name!("co_varnames"), names),
            (name!("co_argcount"), Value::count(count)),
        ];
        self.new_object(Builtin::Object.class(), fields, None)
    }
}
