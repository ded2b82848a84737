//! Choosing the asserts: all that is not proved, and what callers must meet wherever they may be
//! unseen.

use rustc_hash::FxHashSet;
use tenon_db::{BodyId, Db, File};
use tenon_infer::{Check, Guard, GuardKind, Site, Unit, entries, units};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, TextRange};

use super::placement::{Placed, Placer, Purpose};
use super::{Assertion, Blame, Callers, Reliance};
use crate::diagnostics::Ignores;
use crate::outline::{nodes_around, tokens};
use crate::{Code, Place};

/// Decorators that compile a function with something other than Python.
const COMPILERS: &[&str] =
    &["script", "script_method", "jit", "njit", "vectorize", "guvectorize", "kernel"];

pub(super) struct Selected {
    pub assertion: Assertion,
    pub what: What,
}

pub(super) enum What {
    Operation(Placed),
    Guard(GuardKind),
}

impl Selected {
    fn of_guard(range: TextRange, blame: Blame, guard: &Guard) -> Selected {
        let (foretells, obligation, relies_on) = Default::default();
        let assertion = Assertion { range, blame, foretells, obligation, relies_on };
        Selected { assertion, what: What::Guard(guard.kind.clone()) }
    }
}

/// Also gives the files whose functions are seen to run.
pub(super) fn select(
    db: &dyn Db,
    file: File,
    root: &SyntaxNode,
    callers: Callers,
) -> (Vec<Selected>, Vec<File>) {
    let units: Vec<Unit> = entries(db, file).iter().flat_map(|entry| units(db, *entry)).collect();
    let (placer, ignores) = (Placer::new(root, Purpose::Instrumenting), Ignores::of(db, file));
    let range_of = |site: Site| {
        let range = Place::of(db, site).filter(|place| place.file == file)?.range;
        let is_ignored =
            ignores.as_ref().is_some_and(|ignores| ignores.silences(Code::RuntimeCheck, range));
        (!is_ignored && !is_compiled(root, range)).then_some(range)
    };
    let place = |site: Site, check: &Check| {
        let range =
            range_of(site).filter(|range| check.is_written || has_one_closure(root, *range))?;
        Some((range, placer.place(db, site, check)?))
    };
    let script = units.iter().find(|unit| unit.body.is_none()).filter(|script| {
        let mut checks = script.with_preconditions.iter();
        callers == Callers::Script
            && script.is_settled
            && checks.all(|(site, check)| place(*site, check).is_some())
    });
    let seen = script.map(|script| called_only_by(script, &units)).unwrap_or_default();
    let tolerated: FxHashSet<BodyId> =
        units.iter().flat_map(|unit| unit.tolerated.iter().copied()).collect();

    let (mut selected, mut taken) = (Vec::new(), FxHashSet::default());
    for unit in &units {
        let is_seen = unit.body.is_some_and(|body| seen.contains(&body));
        for guard in unit.guards.iter().filter(|guard| {
            !is_seen || matches!(guard.kind, GuardKind::Callable { .. } | GuardKind::Items(_))
        }) {
            let blame = if matches!(guard.kind, GuardKind::Parameter(_)) {
                Blame::Caller
            } else {
                Blame::Call
            };
            selected.extend(range_of(guard.site).map(|it| Selected::of_guard(it, blame, guard)));
        }
        let is_tolerated = unit.body.is_some_and(|body| tolerated.contains(&body));
        let checks = if is_seen { &unit.checks } else { &unit.with_preconditions };
        for guard in unit.changes.iter().filter(|_| !is_seen) {
            let mut own =
                checks.iter().filter(|(site, it)| *site == guard.site && it.is_written).peekable();
            let is_checked = !unit.incomplete.contains(&guard.site)
                && own.peek().is_some()
                && own.all(|(site, check)| place(*site, check).is_some());
            let range = range_of(guard.site).filter(|_| !is_checked);
            selected.extend(range.map(|range| Selected::of_guard(range, Blame::Operation, guard)));
        }
        // The top level is evaluated as it runs, with every change that it makes.
        let uses = unit.uses.iter().filter(|_| unit.body.is_some());
        let relies_on: Vec<_> = uses
            .map(|it| Reliance(it.name.to_string(), it.class.map(|it| it.to_string())))
            .collect();
        for (site, check) in checks.iter().filter(|(_, it)| it.is_written || !is_tolerated) {
            let Some((range, placed)) =
                place(*site, check).filter(|_| taken.insert((*site, &check.inputs)))
            else {
                continue;
            };
            let is_own = unit.body.is_none() || unit.checks.iter().any(|(shown, _)| shown == site);
            let blame = if is_own { Blame::Operation } else { Blame::Caller };
            let assertion = Assertion {
                range,
                blame,
                foretells: !check.is_written,
                obligation: None,
                relies_on: if check.is_written { Vec::new() } else { relies_on.clone() },
            };
            selected.push(Selected { assertion, what: What::Operation(placed) });
        }
    }
    // Of the operations in one statement, the one that ends first runs first.
    selected.sort_by_key(|it| {
        (it.assertion.range.end(), std::cmp::Reverse(it.assertion.range.start()))
    });
    let reached = units.iter().flat_map(|unit| &unit.calls).map(|body| body.file);
    (selected, reached.collect::<FxHashSet<File>>().into_iter().collect())
}

/// The bodies whose every call is one that the script's evaluation has seen.
fn called_only_by(script: &Unit, units: &[Unit]) -> FxHashSet<BodyId> {
    let mut seen: FxHashSet<BodyId> = script.calls.iter().copied().collect();
    loop {
        let before = seen.len();
        for unit in units {
            if unit.body.is_some_and(|body| !seen.contains(&body)) {
                unit.calls.iter().for_each(|body| _ = seen.remove(body));
            }
        }
        if seen.len() == before {
            return seen;
        }
    }
}

fn is_compiled(root: &SyntaxNode, range: TextRange) -> bool {
    let mut decorators = nodes_around(root, range)
        .filter(|node| matches!(node.kind(), FunctionDef | ClassDef))
        .flat_map(|node| node.children())
        .filter(|it| it.kind() == Decorator);
    decorators.any(|decorator| tokens(&decorator).any(|token| COMPILERS.contains(&token.text())))
}

/// A function that is defined in a loop is evaluated with the variables of only one pass, and a
/// lambda in brackets is an annotation's.
fn has_one_closure(root: &SyntaxNode, range: TextRange) -> bool {
    let mut outside = nodes_around(root, range)
        .skip_while(|node| !matches!(node.kind(), LambdaExpr | FunctionDef));
    !outside.any(|node| match node.kind() {
        ForStmt | WhileStmt | ListCompExpr | SetCompExpr | DictCompExpr | GeneratorExpr => true,
        SubscriptExpr => {
            node.first_child().is_some_and(|owner| owner.text_range().end() <= range.start())
        }
        _ => false,
    })
}
