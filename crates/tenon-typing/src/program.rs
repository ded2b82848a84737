//! A function as the rules that its parameters' types must meet.

use tenon_db::hir::Name;

use crate::types::{Outlook, Type};

/// A position in [`Program::terms`].
pub(crate) type TermId = usize;

/// How an expression's type follows from the parameters'. It refers only to earlier terms.
#[derive(Debug)]
pub(crate) enum Term {
    Known(Type),
    /// A position in [`Program::parameters`].
    Parameter(usize),
    /// The parameters, and then the result.
    Function(Vec<TermId>),
    /// That of a parameter of the function type with so many parameters, or its result if `index`
    /// is `arity`.
    Part {
        function: TermId,
        arity: usize,
        index: usize,
    },
    Either(TermId, TermId),
    /// `int` if both are.
    Arithmetic(TermId, TermId),
}

#[derive(Debug)]
pub(crate) enum Rule {
    /// The value goes where the second type is declared.
    Flows(TermId, TermId),
    /// The value is an operand of arithmetic, which a number suits, and so do many other things.
    Operand(TermId),
    Call {
        callee: TermId,
        arguments: Vec<TermId>,
        result: TermId,
    },
    /// The value is declared to be some function.
    Callable(TermId),
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub name: Name,
    pub written: Type,
    pub term: TermId,
}

/// One function, with the functions inside it.
#[derive(Debug, Default)]
pub struct Program {
    /// Those whose types can be chosen. The function's own come first.
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) terms: Vec<Term>,
    pub(crate) rules: Vec<Rule>,
}

/// A type for each of [`Program::parameters`].
pub(crate) type Typing = Vec<Type>;

impl Program {
    pub(crate) fn written(&self) -> Typing {
        self.parameters.iter().map(|parameter| parameter.written.clone()).collect()
    }

    /// The type of each term.
    pub(crate) fn types(&self, typing: &[Type]) -> Vec<Type> {
        let mut types: Vec<Type> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let next = match *term {
                Term::Known(ref known) => known.clone(),
                Term::Parameter(position) => typing[position].clone(),
                Term::Function(ref parts) => {
                    Type::Callable(parts.iter().map(|part| types[*part].clone()).collect())
                }
                Term::Part { function, arity, index } => match &types[function] {
                    Type::Callable(parts) if parts.len() == arity + 1 => parts[index].clone(),
                    Type::Any => Type::Any,
                    _ => Type::Unread,
                },
                Term::Either(a, b) => types[a].common(&types[b]),
                Term::Arithmetic(a, b) => match (&types[a], &types[b]) {
                    (Type::Int, Type::Int) => Type::Int,
                    _ => Type::Any,
                },
            };
            types.push(next);
        }
        types
    }
}

impl Rule {
    pub(crate) fn holds(&self, types: &[Type], outlook: Outlook) -> bool {
        match self {
            Rule::Flows(value, declared) => types[*value].is_consistent(&types[*declared], outlook),
            Rule::Operand(value) => types[*value].is_consistent(&Type::Int, outlook),
            Rule::Call { callee, arguments, .. } => match &types[*callee] {
                Type::Callable(parts) => parts.len() == arguments.len() + 1,
                other => matches!(other, Type::Any | Type::Unread),
            },
            Rule::Callable(value) => matches!(types[*value], Type::Any | Type::Callable(_)),
        }
    }
}
