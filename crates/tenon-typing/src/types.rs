//! Types, their consistency and their precision.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Any,
    Int,
    Bool,
    Float,
    Str,
    /// The parameters, and then the result.
    Callable(Rc<[Type]>),
    /// Known to be none of the above: a list, a tensor, `None`.
    Other,
    /// A type that a checker may know, but that is not read here: an import's, an attribute's.
    Unread,
}

/// What is supposed of the types that are not read. The truth lies between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outlook {
    /// They are consistent with every type.
    Hopeful,
    /// They are consistent with `Any` alone.
    Wary,
}

impl Type {
    pub fn callable(parameters: impl IntoIterator<Item = Type>, result: Type) -> Type {
        Type::Callable(parameters.into_iter().chain([result]).collect())
    }

    /// The least precise function type with so many parameters.
    pub(crate) fn any_callable(arity: usize) -> Type {
        Type::Callable(vec![Type::Any; arity + 1].into())
    }

    /// The parameters and the result of a function type.
    pub fn signature(&self) -> Option<(&[Type], &Type)> {
        let (result, parameters) = self.parts().split_last()?;
        Some((parameters, result))
    }

    pub(crate) fn parts(&self) -> &[Type] {
        if let Type::Callable(parts) = self { parts } else { &[] }
    }

    pub(crate) fn depth(&self) -> usize {
        self.parts().iter().map(|part| part.depth() + 1).max().unwrap_or(0)
    }

    pub(crate) fn is_consistent(&self, other: &Type, outlook: Outlook) -> bool {
        match (self, other) {
            (Type::Any, _) | (_, Type::Any) => true,
            (Type::Int, Type::Float) | (Type::Float, Type::Int) => true,
            (Type::Callable(ours), Type::Callable(theirs)) => {
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs.iter()).all(|(a, b)| a.is_consistent(b, outlook))
            }
            (Type::Unread, _) | (_, Type::Unread) if outlook == Outlook::Hopeful => true,
            _ => self == other,
        }
    }

    /// The most precise type that says no more than either.
    pub(crate) fn common(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Callable(ours), Type::Callable(theirs)) if ours.len() == theirs.len() => {
                Type::Callable(ours.iter().zip(theirs.iter()).map(|(a, b)| a.common(b)).collect())
            }
            _ if self == other => self.clone(),
            _ => Type::Any,
        }
    }

    /// The least precise type that says all that both do.
    pub(crate) fn combined(&self, other: &Type) -> Option<Type> {
        match (self, other) {
            (Type::Any, only) | (only, Type::Any) => Some(only.clone()),
            (Type::Callable(ours), Type::Callable(theirs)) if ours.len() == theirs.len() => {
                let parts = ours.iter().zip(theirs.iter()).map(|(a, b)| a.combined(b));
                parts.collect::<Option<_>>().map(Type::Callable)
            }
            _ => (self == other).then(|| self.clone()),
        }
    }

    /// With `part` at the end of a path through the parts.
    pub(crate) fn with(&self, path: &[usize], part: &Type) -> Type {
        let Some((&step, rest)) = path.split_first() else { return part.clone() };
        let mut parts = self.parts().to_vec();
        parts[step] = parts[step].with(rest, part);
        Type::Callable(parts.into())
    }

    /// The type as an annotation, given how the file names `Any`, `int` and the others.
    pub fn spell(&self, name: &mut dyn FnMut(&'static str) -> Option<String>) -> Option<String> {
        match self {
            Type::Any | Type::Other | Type::Unread => name("Any"),
            Type::Int => name("int"),
            Type::Bool => name("bool"),
            Type::Float => name("float"),
            Type::Str => name("str"),
            Type::Callable(parts) => {
                let mut parts: Vec<String> =
                    parts.iter().map(|part| part.spell(name)).collect::<Option<_>>()?;
                let result = parts.pop()?;
                Some(format!("{}[[{}], {result}]", name("Callable")?, parts.join(", ")))
            }
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(&mut |name| Some(name.to_owned())).unwrap_or_default())
    }
}
