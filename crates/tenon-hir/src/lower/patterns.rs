//! Lowers `match` statements.

use tenon_syntax::{SyntaxKind as K, View};

use super::{Builder, intern, name_after_as, name_in};
use crate::{Case, Name, Pattern, Stmt};

impl Builder<'_> {
    pub(super) fn match_statement(&mut self, node: View<'_>) -> Stmt {
        let subject = self.first_expr(node);
        let cases =
            node.all(K::Block).flat_map(View::nodes).map(|clause| self.case(clause)).collect();
        Stmt::Match { subject, cases }
    }

    fn case(&mut self, clause: View<'_>) -> Case {
        if clause.kind() != K::CaseClause {
            let (pattern, mut body) = (self.first_pattern(None), Vec::new());
            self.statement(clause, &mut body);
            return Case { pattern, guard: None, body: body.into() };
        }
        Case {
            pattern: self.first_pattern(Some(clause)),
            guard: clause.child(K::Guard).map(|guard| self.first_expr(guard)),
            body: self.block(Some(clause)),
        }
    }

    fn first_pattern(&mut self, parent: Option<View<'_>>) -> Pattern {
        match parent.and_then(|parent| parent.nodes().next()) {
            Some(node) => self.pattern(node),
            None => Pattern::Value(self.required(None)),
        }
    }

    /// A pattern that did not parse compares with an unknown value.
    fn pattern(&mut self, node: View<'_>) -> Pattern {
        match node.kind() {
            K::ValuePattern => Pattern::Value(self.first_expr(node)),
            K::CapturePattern => Pattern::As(None, capture(node)),
            K::AsPattern => {
                Pattern::As(Some(Box::new(self.first_pattern(Some(node)))), name_after_as(node))
            }
            K::OrPattern => Pattern::Or(node.nodes().map(|node| self.pattern(node)).collect()),
            K::SequencePattern => {
                Pattern::Sequence(node.nodes().map(|node| self.pattern(node)).collect())
            }
            K::ParenPattern => self.first_pattern(Some(node)),
            K::StarPattern => Pattern::Star(capture(node)),
            K::MappingPattern => self.mapping_pattern(node),
            K::ClassPattern => self.class_pattern(node),
            _ => Pattern::Value(self.expr(node)),
        }
    }

    fn mapping_pattern(&mut self, node: View<'_>) -> Pattern {
        let (mut parts, mut items) = (node.nodes(), Vec::new());
        while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
            items.push((self.expr(key), self.pattern(value)));
        }
        Pattern::Mapping {
            items: items.into(),
            rest: node.after(K::DoubleStar).map(|token| intern(token.text())),
        }
    }

    fn class_pattern(&mut self, node: View<'_>) -> Pattern {
        let class = self.first_expr(node);
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for argument in node.nodes().skip(1) {
            match argument.kind() {
                K::KeywordPattern => {
                    keywords.push((name_in(argument), self.first_pattern(Some(argument))))
                }
                _ => positional.push(self.pattern(argument)),
            }
        }
        Pattern::Class { class, positional: positional.into(), keywords: keywords.into() }
    }
}

fn capture(node: View<'_>) -> Option<Name> {
    Some(name_in(node)).filter(|name| *name != "_")
}
