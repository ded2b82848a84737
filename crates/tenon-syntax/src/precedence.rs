//! How tightly Python's operators bind.

use crate::SyntaxKind::{self, *};

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Lambda,
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Unary,
    Power,
    Await,
    /// Names, literals, brackets, calls, attributes and subscripts.
    Primary,
}

impl Precedence {
    pub fn of_infix(operator: SyntaxKind) -> Option<Self> {
        Some(match operator {
            OrKw => Self::Or,
            AndKw => Self::And,
            EqEq | NotEq | Lt | LtEq | Gt | GtEq | InKw | IsKw => Self::Comparison,
            Pipe => Self::BitOr,
            Caret => Self::BitXor,
            Amp => Self::BitAnd,
            LShift | RShift => Self::Shift,
            Plus | Minus => Self::Sum,
            Star | At | Slash | DoubleSlash | Percent => Self::Product,
            DoubleStar => Self::Power,
            _ => return None,
        })
    }

    /// The loosest expression that needs no parentheses on the right of an infix operator of this
    /// precedence.
    pub fn right_operand(self) -> Self {
        match self {
            Self::Or => Self::And,
            Self::And => Self::Not,
            Self::Comparison => Self::BitOr,
            Self::BitOr => Self::BitXor,
            Self::BitXor => Self::BitAnd,
            Self::BitAnd => Self::Shift,
            Self::Shift => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product | Self::Power => Self::Unary,
            Self::Lambda
            | Self::Conditional
            | Self::Not
            | Self::Unary
            | Self::Await
            | Self::Primary => self,
        }
    }
}
