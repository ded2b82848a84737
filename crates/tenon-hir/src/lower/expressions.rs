//! Lowers expressions. An expression's parts have smaller ids than it has.

use tenon_syntax::{SyntaxKind as K, View};

use super::{Builder, literals, name_in};
use crate::{
    Argument, BinaryOp, Clause, CompareOp, Comprehension, ComprehensionKind, Expr, ExprId, UnaryOp,
};

impl Builder<'_> {
    pub(super) fn expr(&mut self, node: View<'_>) -> ExprId {
        let expr = match node.kind() {
            K::ParenExpr => return self.first_expr(node),
            K::NameExpr => Expr::Name(name_in(node)),
            K::AttributeExpr => Expr::Attribute(self.first_expr(node), name_in(node)),
            K::CallExpr => {
                Expr::Call(self.first_expr(node), self.arguments(node.child(K::ArgList)))
            }
            K::SubscriptExpr => {
                Expr::Subscript(self.first_expr(node), self.required(node.after(K::LBracket)))
            }
            K::BinaryExpr | K::BoolExpr => self.infix(node),
            _ => self.unchained(node),
        };
        self.add(expr, node.range())
    }

    /// The expressions that make no long chains. They are apart to keep the frame of [`Self::expr`]
    /// small.
    #[inline(never)]
    fn unchained(&mut self, node: View<'_>) -> Expr {
        match node.kind() {
            K::LiteralExpr => node.children().next().map_or(Expr::Missing, literals::constant),
            K::StringExpr => self.strings(node),
            K::TupleExpr => Expr::Tuple(self.exprs_in(node)),
            K::ListExpr => Expr::List(self.exprs_in(node)),
            K::SetExpr => Expr::Set(self.exprs_in(node)),
            K::DictExpr => Expr::Dict(node.nodes().map(|item| self.dict_item(item)).collect()),
            K::ListCompExpr | K::SetCompExpr | K::DictCompExpr | K::GeneratorExpr => {
                self.comprehension(node)
            }
            K::SliceExpr => self.slice(node),
            K::UnaryExpr => Expr::Unary(unary_operator(node), self.first_expr(node)),
            K::CompareExpr => self.comparison(node),
            K::ConditionalExpr => Expr::Conditional {
                then: self.first_expr(node),
                test: self.required(node.after(K::IfKw)),
                orelse: self.required(node.after(K::ElseKw)),
            },
            K::WalrusExpr => self.walrus(node),
            K::LambdaExpr => self.lambda(node),
            K::StarredExpr => Expr::Starred(self.first_expr(node)),
            K::AwaitExpr => Expr::Await(self.first_expr(node)),
            K::YieldExpr => {
                self.is_generator |= self.lambda_depth == 0;
                match node.child(K::FromKw) {
                    Some(_) => Expr::YieldFrom(self.first_expr(node)),
                    None => Expr::Yield(self.optional(node.nodes().next())),
                }
            }
            _ => {
                self.note_yield(node);
                Expr::Missing
            }
        }
    }

    pub(super) fn optional(&mut self, node: Option<View<'_>>) -> Option<ExprId> {
        node.map(|node| self.expr(node))
    }

    /// An absent expression is `Missing`, and spans its statement.
    pub(super) fn required(&mut self, node: Option<View<'_>>) -> ExprId {
        match node {
            Some(node) => self.expr(node),
            None => self.add(Expr::Missing, self.statement),
        }
    }

    pub(super) fn first_expr(&mut self, parent: View<'_>) -> ExprId {
        self.required(parent.nodes().next())
    }

    pub(super) fn exprs_in(&mut self, parent: View<'_>) -> Box<[ExprId]> {
        parent
            .nodes()
            .filter(|node| node.kind().is_expression())
            .map(|node| self.expr(node))
            .collect()
    }

    pub(super) fn arguments(&mut self, list: Option<View<'_>>) -> Box<[Argument]> {
        let arguments = list.into_iter().flat_map(View::nodes).map(|node| match node.kind() {
            K::KeywordArg => Argument::Keyword(name_in(node), self.first_expr(node)),
            K::StarredExpr => Argument::Star(self.first_expr(node)),
            K::DoubleStarred => Argument::DoubleStar(self.first_expr(node)),
            _ => Argument::Positional(self.expr(node)),
        });
        arguments.collect()
    }

    fn infix(&mut self, node: View<'_>) -> Expr {
        let mut children = node.children();
        let left = self.required(children.next());
        let operator = children.next().map_or(K::Unknown, View::kind);
        let right = self.required(children.next());
        match operator {
            K::AndKw => Expr::And(left, right),
            K::OrKw => Expr::Or(left, right),
            _ => {
                binary_operator(operator).map_or(Expr::Missing, |op| Expr::Binary(left, op, right))
            }
        }
    }

    fn comparison(&mut self, node: View<'_>) -> Expr {
        let mut children = node.children();
        let left = self.required(children.next());
        let (mut links, mut op) = (Vec::new(), None);
        for child in children {
            op = match (op, child.kind()) {
                (Some(op), _) if child.is_node() => {
                    links.push((op, self.expr(child)));
                    None
                }
                (Some(CompareOp::Is), K::NotKw) => Some(CompareOp::IsNot),
                (Some(CompareOp::NotIn), _) | (_, K::NotKw) => Some(CompareOp::NotIn),
                (_, K::InKw) => Some(CompareOp::In),
                (_, K::IsKw) => Some(CompareOp::Is),
                (_, K::NotEq) => Some(CompareOp::NotEq),
                (_, K::Lt) => Some(CompareOp::Lt),
                (_, K::LtEq) => Some(CompareOp::LtEq),
                (_, K::Gt) => Some(CompareOp::Gt),
                (_, K::GtEq) => Some(CompareOp::GtEq),
                _ => Some(CompareOp::Eq),
            };
        }
        Expr::Compare(left, links.into())
    }

    fn slice(&mut self, node: View<'_>) -> Expr {
        let (mut bounds, mut colons) = ([None; 3], 0);
        for child in node.children() {
            if child.is_node() {
                bounds[colons] = Some(self.expr(child));
            } else {
                colons += 1;
            }
        }
        let [lower, upper, step] = bounds;
        Expr::Slice { lower, upper, step }
    }

    fn walrus(&mut self, node: View<'_>) -> Expr {
        let name = name_in(node.child(K::NameExpr).unwrap_or(node));
        if self.lambda_depth == 0 {
            self.names.walruses.push((name, self.position));
        }
        Expr::Walrus(name, self.required(node.after(K::ColonEq)))
    }

    fn dict_item(&mut self, item: View<'_>) -> (Option<ExprId>, ExprId) {
        let first = self.first_expr(item);
        match item.after(K::Colon) {
            Some(value) => (Some(first), self.expr(value)),
            None => (None, first),
        }
    }

    fn comprehension(&mut self, node: View<'_>) -> Expr {
        let (key, element) = match node.child(K::DictItem) {
            Some(item) => self.dict_item(item),
            None => (None, self.first_expr(node)),
        };
        let kind = match (key, node.kind()) {
            (Some(key), _) => ComprehensionKind::Dict { key },
            (_, K::ListCompExpr) => ComprehensionKind::List,
            (_, K::SetCompExpr) => ComprehensionKind::Set,
            _ => ComprehensionKind::Generator,
        };
        let clauses = node.nodes().skip(1).map(|clause| match clause.after(K::InKw) {
            Some(iterable) => {
                Clause::For { target: self.first_expr(clause), iterable: self.expr(iterable) }
            }
            None => Clause::If(self.first_expr(clause)),
        });
        Expr::Comprehension(Box::new(Comprehension { kind, element, clauses: clauses.collect() }))
    }
}

fn unary_operator(node: View<'_>) -> UnaryOp {
    match node.children().next().map(View::kind) {
        Some(K::NotKw) => UnaryOp::Not,
        Some(K::Minus) => UnaryOp::Neg,
        Some(K::Tilde) => UnaryOp::Invert,
        _ => UnaryOp::Pos,
    }
}

/// The operation of an infix operator or of an augmented assignment.
pub(super) fn binary_operator(token: K) -> Option<BinaryOp> {
    Some(match token {
        K::Plus | K::PlusEq => BinaryOp::Add,
        K::Minus | K::MinusEq => BinaryOp::Sub,
        K::Star | K::StarEq => BinaryOp::Mul,
        K::At | K::AtEq => BinaryOp::MatMul,
        K::Slash | K::SlashEq => BinaryOp::Div,
        K::DoubleSlash | K::DoubleSlashEq => BinaryOp::FloorDiv,
        K::Percent | K::PercentEq => BinaryOp::Mod,
        K::DoubleStar | K::DoubleStarEq => BinaryOp::Pow,
        K::LShift | K::LShiftEq => BinaryOp::LShift,
        K::RShift | K::RShiftEq => BinaryOp::RShift,
        K::Amp | K::AmpEq => BinaryOp::BitAnd,
        K::Pipe | K::PipeEq => BinaryOp::BitOr,
        K::Caret | K::CaretEq => BinaryOp::BitXor,
        _ => return None,
    })
}
