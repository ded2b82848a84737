//! What a function asks of a function that it is given: one type for each way of calling it.

use tenon_db::hir::Name;

use crate::Type;
use crate::program::{Program, Rule, TermId};

impl Program {
    /// The function types that one of the function's own parameters must all have: a rank-2
    /// intersection, in an order that overloads can have. There are none if it is also used in a
    /// way that they cannot say, and `None` if it is also used as something other than a function.
    pub fn uses(&self, name: Name) -> Option<Vec<Type>> {
        let term = self.parameters.iter().find(|parameter| parameter.name == name)?.term;
        let uses = overloads(self.demands(term, &self.types(&self.written()))?);
        let is_possible = uses.iter().all(|it| matches!(it, Type::Callable(_) | Type::Unread));
        is_possible.then(|| if uses.contains(&Type::Unread) { Vec::new() } else { uses })
    }

    /// The types that the code needs a value to have. `None` if it is an operand of arithmetic.
    fn demands(&self, term: TermId, types: &[Type]) -> Option<Vec<Type>> {
        let mut demands = Vec::new();
        for rule in &self.rules {
            match rule {
                Rule::Operand(operand) if *operand == term => return None,
                Rule::Flows(value, declared) if *value == term && types[*declared] != Type::Any => {
                    demands.push(types[*declared].clone())
                }
                Rule::Call { callee, arguments, result } if *callee == term => {
                    let arguments = arguments.iter().map(|argument| sayable(&types[*argument]));
                    let result = match self.demands(*result, types).map(overloads).as_deref() {
                        Some([only]) => sayable(only),
                        _ => Type::Any,
                    };
                    demands.push(Type::callable(arguments, result));
                }
                _ => {}
            }
        }
        Some(demands)
    }
}

fn sayable(given: &Type) -> Type {
    match given {
        Type::Other | Type::Unread => Type::Any,
        Type::Callable(parts) => Type::Callable(parts.iter().map(sayable).collect()),
        _ => given.clone(),
    }
}

/// A `bool` is an `int`, which passes for a `float`.
fn width(number: &Type) -> Option<usize> {
    [Type::Bool, Type::Int, Type::Float].iter().position(|it| it == number)
}

/// Whether two uses can be separate overloads. Those that one call could match must agree on the
/// result, and the narrower must be able to come first.
fn are_apart(a: &Type, b: &Type) -> bool {
    let (Some((ours, our_result)), Some((theirs, their_result))) = (a.signature(), b.signature())
    else {
        return a != b;
    };
    let pairs = || ours.iter().zip(theirs).filter(|(a, b)| a != b);
    let are_numbers = |(a, b): (&Type, &Type)| width(a).and(width(b)).is_some();
    let are_disjoint = |pair: (&Type, &Type)| {
        let is_function = |it: &Type| it.signature().is_some();
        *pair.0 != Type::Any
            && *pair.1 != Type::Any
            && !are_numbers(pair)
            && !(is_function(pair.0) && is_function(pair.1))
    };
    ours.len() != theirs.len()
        || pairs().any(are_disjoint)
        || (ours != theirs && pairs().all(are_numbers) && our_result == their_result)
}

fn overloads(uses: Vec<Type>) -> Vec<Type> {
    let mut apart: Vec<Type> = Vec::new();
    for mut next in uses {
        while let Some(position) = apart.iter().position(|earlier| !are_apart(earlier, &next)) {
            next = apart.remove(position).common(&next);
        }
        apart.push(next);
    }
    apart.sort_by_key(|it| {
        it.signature().map(|(parameters, _)| parameters.iter().filter_map(width).sum::<usize>())
    });
    apart
}
