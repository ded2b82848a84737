//! A branch whose test is constant: its dead side, and the text without it.

use tenon_syntax::SyntaxKind::{self, *};
use tenon_syntax::{SyntaxNode, TextRange, TextSize};

use crate::edit::{Layout, TextEdit};
use crate::outline::{child, is_pure, nodes_around, token_at, tokens};

pub(crate) struct Branch {
    root: SyntaxNode,
    /// An `if` or `while` statement, an `elif` clause or a conditional expression.
    node: SyntaxNode,
    test: SyntaxNode,
}

impl Branch {
    /// `None` where `range` is only a part of a test.
    pub fn with_test(root: &SyntaxNode, range: TextRange) -> Option<Branch> {
        let is_test = |node: &SyntaxNode| node.kind() == ParenExpr || node.text_range() == range;
        let test = nodes_around(root, range).take_while(is_test).last()?;
        let node = test.parent()?;
        let position = match node.kind() {
            IfStmt | ElifClause | WhileStmt => 0,
            ConditionalExpr => 1,
            _ => return None,
        };
        (node.children().nth(position)? == test).then(|| Branch { root: root.clone(), node, test })
    }

    pub fn dead_side(&self, value: bool) -> Option<TextRange> {
        match (self.node.kind(), value) {
            (ConditionalExpr, _) => Some(self.arm(!value)?.text_range()),
            (_, false) => Some(child(&self.node, Block)?.text_range()),
            (_, true) => Some(
                self.next_clause()?.text_range().cover_offset(self.statement()?.text_range().end()),
            ),
        }
    }

    /// The edits that leave only the side that runs.
    pub fn remove(&self, text: &str, value: bool) -> Option<Vec<TextEdit>> {
        if !is_pure(&self.test) || self.dead_side(value).is_some_and(|dead| self.declares(dead)) {
            return None;
        }
        let (layout, range) = (Layout::new(text), self.node.text_range());
        let replace = |start: TextSize, end: TextSize, text: &str| TextEdit {
            range: TextRange::new(start, end),
            text: text.into(),
        };
        let line_end = |offset: TextSize| layout.line(offset).end();
        let next = self.next_clause();
        let edit = match (self.node.kind(), value, &next) {
            (ConditionalExpr, ..) => {
                TextEdit { range, text: text[self.arm(value)?.text_range()].to_owned() }
            }
            (IfStmt, true, _) => self.unwrap(text, &layout, &self.node)?,
            (IfStmt, false, Some(next)) if next.kind() == ElseClause => {
                self.unwrap(text, &layout, next)?
            }
            (IfStmt, false, Some(next)) => {
                replace(range.start(), next.text_range().start() + TextSize::of("el"), "")
            }
            (IfStmt | WhileStmt, false, None) if self.is_alone() => {
                replace(range.start(), line_end(range.end()), "pass")
            }
            (IfStmt | WhileStmt, false, None) => {
                replace(layout.line(range.start()).start(), layout.next_line(range.end()), "")
            }
            (ElifClause, true, _) => {
                let rest = replace(
                    line_end(range.end()),
                    line_end(self.statement()?.text_range().end()),
                    "",
                );
                return Some(vec![
                    replace(range.start(), self.test.text_range().end(), "else"),
                    rest,
                ]);
            }
            (ElifClause, false, Some(next)) => {
                replace(range.start(), next.text_range().start(), "")
            }
            (ElifClause, false, None) => replace(
                line_end(self.node.prev_sibling()?.text_range().end()),
                line_end(range.end()),
                "",
            ),
            _ => return None,
        };
        Some(vec![edit])
    }

    fn arm(&self, value: bool) -> Option<SyntaxNode> {
        if value { self.node.first_child() } else { self.node.last_child() }
    }

    fn statement(&self) -> Option<SyntaxNode> {
        self.node.ancestors().find(|node| node.kind().is_statement())
    }

    fn next_clause(&self) -> Option<SyntaxNode> {
        let is_clause = |node: &SyntaxNode| matches!(node.kind(), ElifClause | ElseClause);
        if self.node.kind() == ElifClause {
            self.node.next_sibling().filter(is_clause)
        } else {
            self.node.children().find(is_clause)
        }
    }

    fn is_alone(&self) -> bool {
        self.node
            .parent()
            .is_some_and(|parent| parent.kind() == Block && parent.children().count() == 1)
    }

    /// Whether dead code still changes what its function is.
    fn declares(&self, dead: TextRange) -> bool {
        let is_declaration = |kind: SyntaxKind| matches!(kind, YieldKw | GlobalKw | NonlocalKw);
        let mut all = self.statement().into_iter().flat_map(|statement| tokens(&statement));
        all.any(|token| dead.contains_range(token.text_range()) && is_declaration(token.kind()))
    }

    /// Puts the block of `clause`, with its comments, in the place of the whole statement.
    fn unwrap(&self, text: &str, layout: &Layout, clause: &SyntaxNode) -> Option<TextEdit> {
        let (whole, block) = (self.node.text_range(), child(clause, Block)?.text_range());
        let outer = layout.indent(whole.start())?;
        let range = layout.line(whole.start()).cover(layout.line(whole.end()));
        let end = layout.line(block.end()).end();
        let Some(inner) = layout.indent(block.start()) else {
            return Some(TextEdit {
                range,
                text: format!("{outer}{}", &text[TextRange::new(block.start(), end)]),
            });
        };
        let colon = clause.children_with_tokens().find(|element| element.kind() == Colon)?;
        let (mut start, mut kept) = (layout.next_line(colon.text_range().start()), String::new());
        while start < end {
            let next = layout.next_line(start).min(end);
            let line = &text[TextRange::new(start, next)];
            let in_string = token_at(&self.root, start - TextSize::from(1))
                .is_some_and(|token| matches!(token.kind(), Str | FStringText));
            match line.strip_prefix(inner).filter(|_| !in_string) {
                Some(rest) => kept.extend([outer, rest]),
                None => kept.push_str(line),
            }
            start = next;
        }
        Some(TextEdit { range, text: kept })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::apply;

    /// The dead side and the text after removal, where the test `T` has this value.
    #[track_caller]
    fn check(text: &str, value: bool, dead: &str, expected: Option<&str>) {
        let test = TextRange::at((text.find('T').unwrap() as u32).into(), 1.into());
        let branch = Branch::with_test(&tenon_syntax::parse(text).syntax(), test).unwrap();
        assert_eq!(branch.dead_side(value).map_or("", |range| &text[range]), dead);
        assert_eq!(
            branch.remove(text, value).map(|edits| apply(text, &edits)).as_deref(),
            expected
        );
    }

    #[test]
    fn first_clause() {
        let text = "if (T):\n    # one\n    a = '''\n    s'''\n\n    b  # two\nelse:\n    c\nd\n";
        check(text, true, "else:\n    c", Some("# one\na = '''\n    s'''\n\nb  # two\nd\n"));
        check(text, false, "a = '''\n    s'''\n\n    b", Some("c\nd\n"));
        check("if T: a\nelif u: b\n", false, "a", Some("if u: b\n"));
        check("if T: a\nelif u: b\n", true, "elif u: b", Some("a\n"));
        check("if T:\r\n\ta\r\nb\r\n", false, "a", Some("b\r\n"));
        check("def f():\n  if T:\n    a", false, "a", Some("def f():\n  pass"));
    }

    #[test]
    fn later_clause() {
        let text = "if u:\n  a\nelif T:\n  b\nelse:\n  c\n";
        check(text, true, "else:\n  c", Some("if u:\n  a\nelse:\n  b\n"));
        check(text, false, "b", Some("if u:\n  a\nelse:\n  c\n"));
        check("if u:\n  a\nelif T:\n  b\nc\n", false, "b", Some("if u:\n  a\nc\n"));
    }

    #[test]
    fn expression() {
        check("y = a + 1 if T else b\n", true, "b", Some("y = a + 1\n"));
        check("y = a + 1 if T else b\n", false, "a + 1", Some("y = b\n"));
    }

    #[test]
    fn a_generator_stays_one() {
        check("def f():\n  if T:\n    yield\n  a\n", false, "yield", None);
    }
}
