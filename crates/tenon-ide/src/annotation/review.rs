//! What a reviewer would strike from an inferred annotation.

use tenon_db::{BodyId, Db, body};
use tenon_hir::{Expr, Stmt, effects};
use tenon_infer::Annotation;

/// Without conditions on an array's rank, or on several of its sizes: they are long, and calls are
/// held to them anyway. `None` if what is left says no more than that the value is an array.
pub(super) fn trimmed(annotation: &Annotation) -> Option<Annotation> {
    let trimmed = without_conditions(annotation);
    says_something(&trimmed).then_some(trimmed)
}

fn without_conditions(annotation: &Annotation) -> Annotation {
    let all = |items: &[Annotation]| items.iter().map(without_conditions).collect();
    match annotation.clone() {
        Annotation::Array { library, kind, axes, predicate } => {
            let predicate =
                predicate.filter(|it| !it.contains(".ndim") && it.matches(" and ").count() == 1);
            Annotation::Array { library, kind, axes, predicate }
        }
        Annotation::Tuple(items) => Annotation::Tuple(all(&items)),
        Annotation::Union(members) => Annotation::Union(all(&members)),
        other => other,
    }
}

fn says_something(annotation: &Annotation) -> bool {
    match annotation {
        Annotation::Array { axes, .. } => {
            let is_told = |axis: &str| !matches!(axis, "_" | "...") && !axis.starts_with('*');
            axes.is_empty() || axes.split_whitespace().any(is_told)
        }
        Annotation::Tuple(items) | Annotation::Union(items) => items.iter().any(says_something),
        Annotation::Plain { .. } | Annotation::Callable(_) => true,
        Annotation::None => false,
    }
}

/// Whether a result's tuple has `None` where the code returns a variable. One setting or one
/// version of a library may leave it `None`, and another make it a tensor.
pub(super) fn overstates_none(db: &dyn Db, function: BodyId, result: &Annotation) -> bool {
    let members = match result {
        Annotation::Union(members) => &members[..],
        single => std::slice::from_ref(single),
    };
    let tuples = members
        .iter()
        .filter_map(|it| if let Annotation::Tuple(items) = it { Some(items) } else { None });
    let (Some(first), Some(code)) = (tuples.clone().next(), body(db, function)) else {
        return false;
    };
    let is_always_none =
        |at: &usize| tuples.clone().all(|it| it.get(*at) == Some(&Annotation::None));
    let mut is_overstated = false;
    effects::visit(&code.block, &mut |statement| {
        let Stmt::Return(value) = statement else { return };
        let is_written = |at: usize| match &code[*value] {
            Expr::Tuple(items) => items.get(at).is_some_and(|item| code[*item] == Expr::None),
            other => *other == Expr::None,
        };
        is_overstated |= !(0..first.len()).filter(is_always_none).all(is_written);
    });
    is_overstated
}
