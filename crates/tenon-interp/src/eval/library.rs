//! Array libraries, as their stubs declare them, and telling which one a piece of code works with.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::value::{
    ClassId, Code, DType, Declaration, Function, Library, NamespaceId, Opaque, Promotion, Value,
    View,
};
use tenon_hir::{Body, Expr, ExprId, Name, Stmt};

use super::imports::{imported_packages, names_from};
use crate::Machine;

/// A package that a module imports, and the library that it works with.
type Imported = Rc<[(Name, Library)]>;

#[derive(Default)]
pub(crate) struct Libraries {
    /// By package.
    classes: Vec<(Name, Library, ClassId)>,
    imported: FxHashMap<NamespaceId, Imported>,
    /// By body, and the class that it is a method of.
    usual: FxHashMap<(u32, Option<ClassId>), Option<Library>>,
}

/// The expression that a class body assigns to a name.
fn assigned(body: &Body, name: Name) -> Option<ExprId> {
    let position = *body.index.as_ref()?.binders.get(&name)?.last()?;
    match body.block[position as usize] {
        Stmt::Assign { value, .. } | Stmt::AnnAssign { value: Some(value), .. } => Some(value),
        _ => None,
    }
}

/// The library of a stub's class that has `__array_library__`. Only literals are read, since the
/// class's other members need the library.
pub(super) fn declared_library(class: Name, code: &Code) -> Option<Library> {
    let body = &*code.body;
    let text = |expr: &ExprId| {
        if let Expr::Str(text) = &body[*expr] { Some(Name::from(text)) } else { None }
    };
    let word = |name| text(&assigned(body, name)?);
    let words = |name| match assigned(body, name).map(|expr| &body[expr]) {
        Some(Expr::Tuple(items)) => items.iter().filter_map(text).collect(),
        _ => Vec::new(),
    };
    let flag = |name| assigned(body, name).is_some_and(|expr| body[expr] == Expr::Bool(true));
    let package = code.is_stub().then(|| word(name!("__array_library__")))??;
    let mut declaration = Declaration {
        weak_without_axes: flag(name!("__weak_without_axes__")),
        has_scalars: flag(name!("__has_scalars__")),
        element_count: word(name!("__element_count__")),
        inherited: words(name!("__inherited__")),
        carried: words(name!("__carried__")),
        traced: word(name!("__traced__")),
        ..Declaration::new(package, class)
    };
    if word(name!("__promotion__")) == Some(name!("categories")) {
        declaration.promotion = Promotion::Categories;
    }
    if let [int, float, complex] = words(name!("__number_dtypes__"))[..] {
        declaration.number_dtypes = [int, float, complex].map(|name| DType::named(&name));
    }
    Some(Library::declared(declaration))
}

impl Machine<'_> {
    fn array_class_of(&mut self, package: &str) -> Option<(Library, ClassId)> {
        if let Some((_, library, class)) =
            self.libraries.classes.iter().find(|(own, ..)| own == package)
        {
            return Some((*library, *class));
        }
        let Value::Class(class) = self.stub_member(package, name!("__array_class__")) else {
            return None;
        };
        let library = self.class(class).array?;
        self.libraries.classes.push((package.into(), library, class));
        Some((library, class))
    }

    /// The library whose package has this name.
    pub(crate) fn library_named(&mut self, package: &Value) -> Option<Library> {
        Some(self.array_class_of(package.as_str()?)?.0)
    }

    /// The class that an array is an instance of.
    pub fn array_class(&mut self, library: Library) -> Option<ClassId> {
        let known = self
            .libraries
            .classes
            .iter()
            .find(|(_, own, _)| *own == library)
            .map(|(.., class)| *class);
        known.or_else(|| Some(self.array_class_of(&library.package)?.1))
    }

    /// The libraries whose arrays a module works with, to judge by the `__arrays__` of the packages
    /// that it imports.
    pub(crate) fn imported_libraries(&mut self, module: NamespaceId) -> Imported {
        if let Some(known) = self.libraries.imported.get(&module) {
            return known.clone();
        }
        let mut found = Vec::new();
        for package in imported_packages(self.db, self.module_code(module).id.file) {
            let arrays = self.stub_member(package, name!("__arrays__"));
            found.extend(self.library_named(&arrays).map(|library| (*package, library)));
        }
        self.libraries.imported.entry(module).or_insert(found.into()).clone()
    }

    /// The array library that the running code evidently works with.
    pub fn usual_library(&mut self) -> Option<Library> {
        let user = self.user()?;
        let (code, is_function) = (user.code.clone(), user.function.is_some());
        let class = user.function.as_ref().and_then(|function| function.class);
        self.library_of_code(&code, class, is_function)
    }

    /// The same for a function that is not running.
    pub fn usual_library_of(&mut self, function: &Function) -> Option<Library> {
        let code = self.code_of(function)?;
        self.library_of_code(&code, function.class, true)
    }

    fn library_of_code(
        &mut self,
        code: &Code,
        class: Option<ClassId>,
        is_function: bool,
    ) -> Option<Library> {
        if let Some(known) = self.libraries.usual.get(&(code.index, class)) {
            return *known;
        }
        let declared =
            class.map_or(Value::Absent, |class| self.inherited(class, 0, name!("__arrays__")));
        let usual = self.library_named(&declared).or_else(|| {
            let imported = self.imported_libraries(code.module);
            let is_used = |package: Name| {
                let mut names = names_from(self.db, code.id.file, package).iter();
                is_function && names.any(|name| code.body.exprs.contains(&Expr::Name(*name)))
            };
            only(imported.iter())
                .or_else(|| only(imported.iter().filter(|(package, _)| is_used(*package))))
        });
        self.libraries.usual.insert((code.index, class), usual);
        usual
    }

    /// The library that an array is taken to be of where nothing else tells.
    pub fn likeliest_library(&mut self) -> Option<Library> {
        self.usual_library().or_else(|| self.default_library())
    }

    pub(crate) fn default_library(&mut self) -> Option<Library> {
        let package = self.stub_member("tenon", name!("_DEFAULT_LIBRARY"));
        self.library_named(&package)
    }

    fn lists(&mut self, library: Library, list: Name, name: Name) -> bool {
        let names = self.array_class(library).map(|class| self.inherited(class, 0, list));
        matches!(names, Some(Value::Tuple(names)) if names.iter().any(|listed| listed.as_str() == Some(&name)))
    }

    /// The library whose array an unknown must be, to have this attribute. The stubs list the
    /// telling names.
    pub(super) fn library_with(&mut self, opaque: &Opaque, name: Name) -> Option<Library> {
        let usual = self.usual_library();
        let imported = self.imported_libraries(self.user()?.code.module);
        let mut candidates = usual.into_iter().chain(imported.iter().map(|(_, library)| *library));
        candidates.find(|library| self.lists(*library, name!("__telltales__"), name)).or_else(
            || {
                let class = self.array_class(usual?)?;
                let has_shape = opaque.seen(&View::Shape).is_some()
                    && !matches!(self.inherited(class, 0, name), Value::Absent);
                usual.filter(|usual| has_shape || self.lists(*usual, name!("__shared__"), name))
            },
        )
    }

    /// The same for a name that tells only when it is called: NumPy's `size` is a number, and
    /// PyTorch's a method.
    pub(super) fn library_with_method(
        &mut self,
        method: Name,
        arguments: usize,
    ) -> Option<Library> {
        let usual = self.usual_library();
        usual.filter(|usual| self.lists(*usual, name!("__shared_calls__"), method)).or_else(|| {
            let default = (arguments == 1).then(|| self.default_library())??;
            self.lists(default, name!("__telltale_calls__"), method).then_some(default)
        })
    }

    /// The library whose array class an annotation in a stub names.
    pub(super) fn annotated_library(&mut self, code: &Code, annotation: ExprId) -> Option<Library> {
        let class = match &code.body[annotation] {
            Expr::Name(name) => self.global(code.module, *name),
            Expr::Str(text) => self.global(code.module, Name::from(text)),
            Expr::Attribute(base, name) if let Expr::Name(base) = code.body[*base] => {
                let base = self.global(code.module, base);
                let Value::Module(module) = self.force(base) else { return None };
                self.module_attribute(module, *name)
            }
            _ => return None,
        };
        let Value::Class(class) = self.force(class) else { return None };
        self.class(class).array.filter(|library| library.class == self.class(class).name)
    }
}

/// The one library that all of these are of.
fn only<'a>(mut imported: impl Iterator<Item = &'a (Name, Library)>) -> Option<Library> {
    let (_, first) = imported.next()?;
    imported.all(|(_, other)| other == first).then_some(*first)
}
