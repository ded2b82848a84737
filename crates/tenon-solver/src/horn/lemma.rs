//! Reading the invariants that Spacer finds, and keeping only those that say something.

use tenon_logic::{Int, Pred, Var};
use z3::ast::{Ast, Bool, Dynamic};
use z3::{AstKind, DeclKind, SatResult};

use super::encode::CLAUSE_BUDGET;
use crate::smt::solver;
use crate::translate::Translator;

/// Of lemmas that imply each other, the earliest stays.
pub(super) fn without_implied(mut lemmas: Vec<Pred>) -> Vec<Pred> {
    if lemmas.len() < 2 {
        return lemmas;
    }
    let (mut translator, solver) = (Translator::linear(), solver(CLAUSE_BUDGET));
    let mut said: Vec<Bool> = lemmas.iter().map(|lemma| translator.pred(lemma)).collect();
    translator.definitions.iter().for_each(|definition| solver.assert(definition));
    for at in (0..lemmas.len()).rev() {
        let own = said[at].clone();
        said[at] = own.not();
        if solver.check_assumptions(&said) == SatResult::Unsat {
            said.remove(at);
            lemmas.remove(at);
        } else {
            said[at] = own;
        }
    }
    lemmas
}

/// The conjuncts of a formula whose bound variables are these parameters, short of any that
/// [`Pred`] cannot say.
pub(super) fn read(formula: &Bool, parameters: &[Var]) -> Vec<Pred> {
    let formula = Dynamic::from_ast(formula);
    let parts =
        if operator(&formula) == Some(DeclKind::And) { formula.children() } else { vec![formula] };
    parts
        .iter()
        .filter_map(|part| pred(part, parameters))
        .filter(|lemma| !lemma.is_true())
        .collect()
}

fn operator(node: &Dynamic) -> Option<DeclKind> {
    Some(node.safe_decl().ok()?.kind())
}

fn pred(node: &Dynamic, parameters: &[Var]) -> Option<Pred> {
    let kind = operator(node)?;
    let children = node.children();
    let parts = || children.iter().map(|child| pred(child, parameters)).collect::<Option<Vec<_>>>();
    let side = |at: usize| int(children.get(at)?, parameters);
    Some(match kind {
        DeclKind::True => Pred::TRUE,
        DeclKind::False => Pred::FALSE,
        DeclKind::And => Pred::all(parts()?),
        DeclKind::Or => Pred::any(parts()?),
        DeclKind::Not => !&parts()?.pop()?,
        DeclKind::Eq => Pred::equal(&side(0)?, &side(1)?),
        DeclKind::Le => Pred::at_least(&side(1)?, &side(0)?),
        DeclKind::Ge => Pred::at_least(&side(0)?, &side(1)?),
        DeclKind::Lt => Pred::less(&side(0)?, &side(1)?),
        DeclKind::Gt => Pred::less(&side(1)?, &side(0)?),
        _ => return None,
    })
}

fn int(node: &Dynamic, parameters: &[Var]) -> Option<Int> {
    match node.kind() {
        AstKind::Numeral => return Some(node.as_int()?.as_i64()?.into()),
        // The bindings have no other way to tell a bound variable's number.
        AstKind::Var => {
            let number: usize =
                node.to_string().strip_prefix("(:var ")?.strip_suffix(')')?.parse().ok()?;
            return Some((*parameters.get(number)?).into());
        }
        _ => {}
    }
    let kind = operator(node)?;
    let parts: Vec<Int> =
        node.children().iter().map(|child| int(child, parameters)).collect::<Option<_>>()?;
    match (kind, parts.as_slice()) {
        (DeclKind::Add, _) => parts.into_iter().reduce(|a, b| &a + &b),
        (DeclKind::Sub, _) => parts.into_iter().reduce(|a, b| &a - &b),
        (DeclKind::Mul, _) => parts.into_iter().reduce(|a, b| &a * &b),
        (DeclKind::Uminus, [only]) => Some(-only),
        (DeclKind::Mod, [a, b]) if b.as_constant()? > 0 => Some(a.modulo(b)),
        _ => None,
    }
}
