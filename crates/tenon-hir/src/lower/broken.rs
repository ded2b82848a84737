//! Guesses what a statement that did not parse was about to do.

use tenon_syntax::{SyntaxKind as K, View};

use super::{Builder, intern};
use crate::{Block, Expr, Name, Stmt};

impl Builder<'_> {
    /// The block under an unusable header may or may not run, so it lowers as an `if` with an
    /// unknown test.
    pub(super) fn broken(&mut self, node: View<'_>, out: &mut Vec<Stmt>) {
        let tokens: Vec<_> = node.children().filter(|child| !child.is_node()).collect();
        self.note_yield(node);
        let lines = tokens.split(|token| matches!(token.kind(), K::Newline | K::Semicolon));
        let mut names: Vec<_> = lines.flat_map(names_at_risk).collect();
        names.sort_unstable();
        names.dedup();
        let broken = Stmt::Broken(names.into());
        if node.child(K::Block).is_none() || looks_like_definition(&tokens) {
            return out.push(broken);
        }
        let test = self.add(Expr::Missing, node.range());
        let then = std::iter::once(broken).chain(self.block(Some(node))).collect();
        out.push(Stmt::If { test, then, orelse: Block::default() });
    }

    /// A function stays a generator while its `yield` is being edited.
    pub(super) fn note_yield(&mut self, flat: View<'_>) {
        self.is_generator |= flat.child(K::YieldKw).is_some();
    }
}

fn looks_like_definition(tokens: &[View<'_>]) -> bool {
    let kinds: Vec<_> = tokens.iter().take(3).map(|token| token.kind()).collect();
    matches!(
        kinds[..],
        [K::At | K::DefKw | K::ClassKw | K::AsyncKw, ..] | [K::Name, K::Name, K::LParen]
    )
}

fn names_at_risk(line: &[View<'_>]) -> Vec<Name> {
    let position = |kind| line.iter().position(|token| token.kind() == kind);
    let at_risk = if let Some(keyword) = position(K::ImportKw).or_else(|| position(K::DelKw)) {
        &line[keyword..]
    } else if let Some(keyword) = position(K::DefKw).or_else(|| position(K::ClassKw)) {
        &line[keyword..line.len().min(keyword + 2)]
    } else if let Some(operator) = last_assignment_operator(line) {
        &line[..operator]
    } else if position(K::Name) == Some(0)
        && position(K::Dot).is_some_and(|dot| Some(dot) < position(K::LParen))
    {
        &line[..1]
    } else {
        &[]
    };
    let is_variable = |index: usize| {
        at_risk[index].kind() == K::Name && (index == 0 || at_risk[index - 1].kind() != K::Dot)
    };
    (0..at_risk.len())
        .filter(|&index| is_variable(index))
        .map(|index| intern(at_risk[index].text()))
        .collect()
}

/// An `=` inside brackets belongs to a keyword argument.
fn last_assignment_operator(line: &[View<'_>]) -> Option<usize> {
    let (mut depth, mut found) = (0_usize, None);
    for (index, kind) in line.iter().map(|token| token.kind()).enumerate() {
        depth = (depth + usize::from(kind.is_opening_bracket()))
            .saturating_sub(kind.is_closing_bracket().into());
        if depth == 0 && (kind == K::Eq || kind.is_augmented_assignment()) {
            found = Some(index);
        }
    }
    found
}
