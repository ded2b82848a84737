//! Arrays, and the libraries that they belong to.

use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use tenon_hir::Name;

use super::{DType, Items, Place, Value};

#[derive(Clone)]
pub struct Array {
    pub library: Library,
    pub shape: Items,
    pub dtype: Option<DType>,
    /// Its identity, which in-place changes of shape go by.
    pub id: u32,
    pub properties: Properties,
    /// Whether it has an axis of size 1 that the user put there on purpose.
    pub marked: bool,
    /// The operation that last changed the shape, and the shape before.
    pub reshaped: Option<(Place, Items)>,
}

/// What is known of an array besides its shape and dtype, such as its device. The stubs choose the
/// names.
#[derive(Clone, Default)]
pub struct Properties(Option<Rc<[(Name, Value)]>>);

impl Properties {
    pub fn iter(&self) -> impl Iterator<Item = &(Name, Value)> {
        self.0.iter().flat_map(|all| all.iter())
    }

    pub fn get(&self, name: Name) -> Option<&Value> {
        self.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    pub fn same(&self, other: &Properties) -> bool {
        self.iter().count() == other.iter().count()
            && self.iter().all(|(name, value)| other.get(*name).is_some_and(|it| it.same(value)))
    }

    /// Those that both have, with the same value.
    pub fn shared_with(&self, other: &Properties) -> Properties {
        self.iter()
            .filter(|(name, value)| other.get(*name).is_some_and(|it| it.same(value)))
            .cloned()
            .collect()
    }
}

impl FromIterator<(Name, Value)> for Properties {
    fn from_iter<All: IntoIterator<Item = (Name, Value)>>(all: All) -> Properties {
        let all: Vec<_> = all.into_iter().collect();
        Properties((!all.is_empty()).then(|| all.into()))
    }
}

/// How a library finds the dtype for operands of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Promotion {
    /// The highest category wins: `int64` with `float16` gives `float16`.
    Categories,
    /// The result holds both: `int64` with `float16` gives `float64`.
    Lossless,
}

/// What the stub of an array class declares of its library.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Declaration {
    pub package: Name,
    /// The class's name in the package.
    pub class: Name,
    pub promotion: Promotion,
    /// What Python's `int`, `float` and `complex` become.
    pub number_dtypes: [Option<DType>; 3],
    /// Whether an array with no axes counts for less in promotion than one with some.
    pub weak_without_axes: bool,
    /// Whether an array with no axes also stands for the library's scalars.
    pub has_scalars: bool,
    /// What follows an array to give the number of its elements, such as `.numel()`.
    pub element_count: Option<Name>,
    /// The properties that pass from an operator's operands to its result.
    pub inherited: Vec<Name>,
    /// Those that pass on even if only some of the operands have them.
    pub carried: Vec<Name>,
    /// The one that tells whether automatic differentiation follows an array.
    pub traced: Option<Name>,
}

/// An array library. Equal declarations are one library, in every evaluation.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Library(&'static Declaration);

impl Library {
    pub fn declared(declaration: Declaration) -> Library {
        static ALL: Mutex<Vec<&'static Declaration>> = Mutex::new(Vec::new());
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all.iter().position(|known| **known == declaration).unwrap_or_else(|| {
            all.push(Box::leak(Box::new(declaration)));
            all.len() - 1
        });
        Library(all[known])
    }

    /// A library that declares nothing but its names.
    pub fn named(package: &str, class: &str) -> Library {
        Library::declared(Declaration::new(package.into(), class.into()))
    }
}

impl Declaration {
    pub fn new(package: Name, class: Name) -> Declaration {
        Declaration {
            package,
            class,
            promotion: Promotion::Lossless,
            number_dtypes: ["int64", "float64", "complex128"].map(DType::named),
            weak_without_axes: false,
            has_scalars: false,
            element_count: None,
            inherited: Vec::new(),
            carried: Vec::new(),
            traced: None,
        }
    }
}

impl std::ops::Deref for Library {
    type Target = Declaration;

    fn deref(&self) -> &Declaration {
        self.0
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Library) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl std::hash::Hash for Library {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.package.hash(state);
    }
}
