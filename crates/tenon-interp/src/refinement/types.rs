//! Types are values: an annotation is evaluated like any expression, and its value read as a type.

use std::rc::Rc;

use tenon_db::{BodyId, Db, File, FileKind, Module};
use tenon_domain::value::{Builtin, ClassId, Code, Library, Scope, ScopeKind, Value};
use tenon_hir::{Body, Expr, ExprId, Name, Stmt};

use super::callable::Arrow;
use super::jaxtyping::{self, Axis};
use crate::eval::Args;
use crate::{Activation, Eval, FaultKind, FrameKind, Machine};

pub enum Type {
    Any,
    None,
    Class(ClassId),
    Union(Vec<Type>),
    /// A list, or a tuple of any length.
    Sequence(Builtin, Rc<Type>),
    /// Any other source of items, which may give them only once.
    Iterable(Rc<Type>),
    Tuple(Vec<Type>),
    /// A dict, by its values.
    Mapping(Rc<Type>),
    /// A frozen dataclass with refined arguments, both as values and as types.
    Generic(ClassId, Vec<Value>, Vec<Type>),
    Callable(Rc<Arrow>),
    /// jaxtyping's `dtype[Array, "axes"]`.
    Shaped {
        library: Library,
        dtype: Name,
        axes: Vec<Axis>,
    },
    /// `Annotated`, with its predicates and constraints.
    Refined(Rc<Type>, Vec<Value>),
}

impl Type {
    /// Whether it says more than an ordinary type does.
    pub fn is_refined(&self) -> bool {
        matches!(self, Type::Shaped { .. } | Type::Refined(..))
            || self.parts().into_iter().any(Type::is_refined)
    }

    pub fn has_predicates(&self) -> bool {
        matches!(self, Type::Refined(..)) || self.parts().into_iter().any(Type::has_predicates)
    }

    /// Whether it holds of an attribute for good. The shape of an array does not: it is usual to
    /// annotate one and to store others.
    pub(super) fn is_invariant(&self) -> bool {
        match self {
            Type::Callable(_) => self.is_refined(),
            Type::Refined(..) => true,
            _ => self.parts().into_iter().any(Type::is_invariant),
        }
    }

    pub(super) fn any_predicate(&self, test: &dyn Fn(&Value) -> bool) -> bool {
        matches!(self, Type::Refined(_, predicates) if predicates.iter().any(test))
            || self.parts().into_iter().any(|part| part.any_predicate(test))
    }

    /// The class of all its values.
    pub fn class(&self) -> Option<ClassId> {
        match self {
            Type::Class(class) | Type::Generic(class, ..) => Some(*class),
            Type::Refined(base, _) => base.class(),
            _ => None,
        }
    }

    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Union(members) | Type::Tuple(members) | Type::Generic(.., members) => {
                members.iter().collect()
            }
            Type::Sequence(_, part)
            | Type::Mapping(part)
            | Type::Iterable(part)
            | Type::Refined(part, _) => vec![part],
            Type::Callable(arrow) => {
                arrow.parameters.iter().flatten().chain([&arrow.result]).collect()
            }
            Type::Any | Type::None | Type::Class(_) | Type::Shaped { .. } => Vec::new(),
        }
    }
}

/// Whether a file's annotations can be refinements: it names them, or imports from a file of the
/// project that does.
#[salsa::tracked(returns(copy))]
pub(crate) fn uses_refinements(db: &dyn Db, file: File) -> bool {
    let imports_them = |stmt: &Stmt| {
        matches!(stmt, Stmt::ImportFrom { level, module, .. } if matches!(
            tenon_db::resolve_import(db, file, *level, *module),
            Some(Module::File(other)) if tenon_db::is_first_party(db, other) && offers_refinements(db, other, 3)
        ))
    };
    let top_level = || tenon_db::body(db, tenon_db::BodyId { file, key: name!("") });
    tenon_db::mentions_refinements(db, file)
        || (tenon_db::is_first_party(db, file)
            && top_level().is_some_and(|body| body.block.iter().any(imports_them)))
}

/// Whether a module names refinements, or is a package that passes on the names of one that does.
fn offers_refinements(db: &dyn Db, file: File, depth: u32) -> bool {
    let passes_on = |stmt: &Stmt| matches!(stmt, Stmt::ImportFrom { level, module, .. } if matches!(tenon_db::resolve_import(db, file, *level, *module), Some(Module::File(other)) if tenon_db::is_first_party(db, other) && offers_refinements(db, other, depth - 1)));
    tenon_db::mentions_refinements(db, file)
        || (depth > 0
            && file.path(db).ends_with("__init__.py")
            && tenon_db::body(db, BodyId { file, key: name!("") })
                .is_some_and(|body| body.block.iter().any(passes_on)))
}

/// Whether an annotation is made of names that are cheap to evaluate and tell the evaluator
/// something.
fn is_familiar(body: &Body, expr: ExprId, arrays: &[Name]) -> bool {
    match &body[expr] {
        Expr::None | Expr::Ellipsis => true,
        Expr::Name(name) | Expr::Attribute(_, name) => {
            arrays.iter().any(|class| name.ends_with(class.as_str()))
                || matches!(name.as_str(), "int" | "float" | "bool" | "str" | "Optional" | "Union")
        }
        Expr::Subscript(a, b) | Expr::Binary(a, _, b) => {
            is_familiar(body, *a, arrays) && is_familiar(body, *b, arrays)
        }
        Expr::Tuple(items) => items.iter().all(|item| is_familiar(body, *item, arrays)),
        _ => false,
    }
}

impl Machine<'_> {
    pub fn reads_refinements(&self, code: &Code) -> bool {
        !code.is_stub()
            && ((self.policy.plain_types_are_precise && code.id.file == self.policy.file)
                || uses_refinements(self.db, code.id.file))
    }

    /// Whether the checked file has any use for what refinements say.
    pub(crate) fn has_refinements(&mut self) -> bool {
        let (db, file) = (self.db, self.policy.file);
        self.policy.plain_types_are_precise
            || *self.refinements.is_used.get_or_insert_with(|| uses_refinements(db, file))
    }

    /// `class[arguments]`, which is the class itself unless an argument may be refined.
    pub(crate) fn subscripted_class(&mut self, class: ClassId, arguments: Vec<Value>) -> Value {
        match self.is_record(class) && arguments.iter().any(|it| matches!(it, Value::Form(_))) {
            true => Value::form("generic", [vec![Value::Class(class)], arguments].concat()),
            false => Value::Class(class),
        }
    }

    pub(super) fn is_of_arrays(&self, wanted: &Type) -> bool {
        match wanted {
            Type::Shaped { .. } => true,
            Type::Class(class) => self.class(*class).array.is_some(),
            _ => wanted.parts().into_iter().any(|part| self.is_of_arrays(part)),
        }
    }

    /// The type that an annotation stands for. `scope` is what it can see besides its module.
    pub fn annotated_type(
        &mut self,
        code: &Rc<Code>,
        scope: Option<&Rc<Scope>>,
        annotation: Option<ExprId>,
    ) -> Rc<Type> {
        let is_read = |expr: &ExprId| {
            self.reads_refinements(code) || is_familiar(&code.body, *expr, &[]) || {
                let imported = self.imported_libraries(code.module);
                let libraries =
                    imported.iter().map(|(_, library)| *library).chain(self.default_library());
                is_familiar(
                    &code.body,
                    *expr,
                    &libraries.map(|library| library.class).collect::<Vec<_>>(),
                )
            }
        };
        let Some(annotation) = annotation.filter(is_read) else {
            return Rc::new(Type::Any);
        };
        let place = code.place(annotation);
        if self.refinements.invalid.contains(&place) {
            return Rc::new(Type::Any);
        } else if let Some(known) = self.refinements.types.get(&place).filter(|_| scope.is_none()) {
            return known.clone();
        }
        let mut read = Ok(Type::Any);
        let mut run = |vm: &mut Self| {
            let value = vm.evaluate_aside(code, scope.cloned(), Vec::new(), annotation)?;
            vm.push_root(code.clone());
            read = vm.read_type(code, scope, &value, 0);
            vm.stack.pop();
            Ok(Value::None)
        };
        // The variables of a running script belong to the path, which an import does not see.
        let is_constant =
            scope.is_none() && !(self.policy.runs_top_level && code.id.file == self.policy.file);
        match is_constant {
            true => _ = self.as_import(run),
            false => {
                let before = self.state.clone();
                if run(self).is_err() {
                    self.state = before;
                }
            }
        }
        let read = Rc::new(read.unwrap_or_else(|fault| {
            if code.id.file == self.policy.file && !code.is_stub() {
                self.fault(FaultKind::Annotation, place, fault);
            }
            Type::Any
        }));
        if is_constant {
            self.refinements.types.insert(place, read.clone());
        }
        read
    }

    /// Evaluates an expression of an annotation, with these variables, reporting nothing.
    pub(crate) fn evaluate_aside(
        &mut self,
        code: &Rc<Code>,
        parent: Option<Rc<Scope>>,
        variables: Vec<(Name, Value)>,
        expr: ExprId,
    ) -> Eval {
        let scope = Rc::new(Scope {
            frame: self.allocate_frame(variables),
            kind: ScopeKind::Function,
            parent,
        });
        let frame_kind = if code.is_stub() { FrameKind::Stub } else { FrameKind::Library };
        self.stack.push(Activation {
            at: expr,
            path_depth: self.state.path.depth(),
            ..Activation::new(code.clone(), scope, frame_kind)
        });
        self.refinements.evaluating += 1;
        let value = self.eval(code, expr);
        self.refinements.evaluating -= 1;
        self.stack.pop();
        value
    }

    /// Evaluates text that an annotation holds in quotes. `None` if it is no expression.
    pub fn evaluate_text(
        &mut self,
        code: &Code,
        scope: Option<Rc<Scope>>,
        variables: Vec<(Name, Value)>,
        text: &str,
    ) -> Option<Value> {
        let (body, expr) = tenon_hir::lower::lower_expression(text)?;
        // It has no places of its own, which is what makes code a stub.
        let quoted = Rc::new(Code {
            index: code.index,
            id: code.id,
            body,
            module: code.module,
            kind: FileKind::BuiltinStub,
            is_in_project: false,
        });
        let before = self.state.clone();
        self.evaluate_aside(&quoted, scope, variables, expr)
            .inspect_err(|_| self.state = before)
            .ok()
    }

    /// Reads a value as a type, or says why the annotation is malformed.
    fn read_type(
        &mut self,
        code: &Rc<Code>,
        scope: Option<&Rc<Scope>>,
        value: &Value,
        depth: u32,
    ) -> Result<Type, String> {
        let form = match value {
            _ if depth > 16 => return Ok(Type::Any),
            Value::None => return Ok(Type::None),
            Value::Class(class) => return Ok(Type::Class(*class)),
            Value::Str(text) => {
                let value = self.evaluate_text(code, scope.cloned(), Vec::new(), text);
                return value
                    .map_or(Ok(Type::Any), |value| self.read_type(code, scope, &value, depth + 1));
            }
            // An import that may fail, where the program is meant to run without jaxtyping.
            Value::Choice(choice) => {
                let known = if matches!(choice.then, Value::Unknown(_)) {
                    &choice.otherwise
                } else {
                    &choice.then
                };
                return self.read_type(code, scope, known, depth + 1);
            }
            // `torch.LongTensor` and its kin are functions in the stubs.
            Value::Function(function)
                if function.code.kind == FileKind::BuiltinStub
                    && let Ok(Value::Array(made)) = self.call(value, Args::default()) =>
            {
                return Ok(self.array_class(made.library).map_or(Type::Any, Type::Class));
            }
            Value::Object(new_type)
                if let Some(base) = self.field(new_type.addr, name!("__supertype__")).cloned() =>
            {
                return self.read_type(code, scope, &base, depth + 1);
            }
            Value::Form(form) => form,
            _ => return Ok(Type::Any),
        };
        let listed = form.arguments.first().and_then(|first| self.known_items(first));
        let mut read = |value: &Value| self.read_type(code, scope, value, depth + 1);
        Ok(match (form.name.as_str(), form.arguments.as_slice()) {
            ("Optional", [inner]) => Type::Union(vec![read(inner)?, Type::None]),
            ("Union", members) => Type::Union(members.iter().map(read).collect::<Result<_, _>>()?),
            ("Final" | "ClassVar" | "InitVar", [inner]) => read(inner)?,
            ("dict" | "Dict" | "Mapping" | "MutableMapping", [_, item]) => {
                Type::Mapping(Rc::new(read(item)?))
            }
            ("Callable", [_, result]) => {
                let parameters =
                    listed.map(|listed| listed.iter().map(&mut read).collect()).transpose()?;
                Type::Callable(Rc::new(Arrow { parameters, result: read(result)? }))
            }
            ("list" | "List" | "Sequence" | "MutableSequence", [item]) => {
                Type::Sequence(Builtin::List, Rc::new(read(item)?))
            }
            (
                "Iterable" | "Iterator" | "Collection" | "set" | "frozenset" | "Set"
                | "AsyncIterable" | "AsyncIterator",
                [item],
            )
            | ("Generator" | "AsyncGenerator", [item, ..]) => Type::Iterable(Rc::new(read(item)?)),
            ("Iterable" | "Iterator", []) => Type::Iterable(Rc::new(Type::Any)),
            ("generic", [Value::Class(class), arguments @ ..]) => {
                let types: Vec<Type> = arguments.iter().map(read).collect::<Result<_, _>>()?;
                match types.iter().any(Type::is_refined) {
                    true => Type::Generic(*class, arguments.to_vec(), types),
                    false => Type::Class(*class),
                }
            }
            ("tuple" | "Tuple", [item, Value::Ellipsis]) => {
                Type::Sequence(Builtin::Tuple, Rc::new(read(item)?))
            }
            ("tuple" | "Tuple", items) if !items.is_empty() => {
                Type::Tuple(items.iter().map(read).collect::<Result<_, _>>()?)
            }
            ("Annotated", [base, metadata @ ..]) => {
                let base = read(base)?;
                let refines = |item: &&Value| {
                    matches!(item, Value::Function(_))
                        || matches!(self.special(item, name!("__tenon_holds__")), Ok(Some(_)))
                };
                let predicates: Vec<Value> = metadata.iter().filter(refines).cloned().collect();
                if predicates.is_empty() { base } else { Type::Refined(Rc::new(base), predicates) }
            }
            (name, arguments) if let Some(dtype) = name.strip_prefix("jaxtyping.") => {
                let [array, Value::Str(axes)] = arguments else {
                    return if matches!(arguments, [] | [_, Value::Unknown(_)]) {
                        Ok(Type::Any)
                    } else {
                        Err(format!("`{dtype}` takes an array type and a string of axes"))
                    };
                };
                let (library, axes) = (
                    if let Value::Class(class) = array { self.class(*class).array } else { None },
                    jaxtyping::parse(axes)?,
                );
                // The arrays of other libraries have other rules.
                library.map_or(Type::Any, |library| Type::Shaped {
                    library,
                    dtype: dtype.into(),
                    axes,
                })
            }
            _ => Type::Any,
        })
    }
}
