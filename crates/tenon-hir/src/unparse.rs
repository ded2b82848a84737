//! Prints lowered expressions as Python, for messages and generated asserts.

use std::fmt::Write;

use tenon_syntax::Precedence;

use crate::{
    Argument, BinaryOp, Body, Clause, CompareOp, Comprehension, ComprehensionKind, Expr, ExprId,
    FStringPart, FunctionCode, FunctionDef, ParamKind, UnaryOp,
};

/// Prints `expr` on one line, with only the parentheses that it needs to stand as an argument of a
/// call.
///
/// What lowering does not keep prints as `...`: text that did not parse, bytes, imaginary numbers,
/// integers past `i64`, and the format of an f-string's field. A t-string prints as its fields
/// alone.
pub fn unparse(body: &Body, expr: ExprId) -> String {
    unparse_operand(body, expr, Precedence::Lambda)
}

/// As [`unparse`], but in parentheses if `expr` binds more loosely than `context`.
pub fn unparse_operand(body: &Body, expr: ExprId, context: Precedence) -> String {
    let mut printer = Printer { body, out: String::new(), quote: '"' };
    printer.operand(expr, context);
    printer.out
}

struct Printer<'a> {
    body: &'a Body,
    out: String,
    /// Before Python 3.12, a string in a field needs other quotes than the f-string around it.
    quote: char,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn any(&mut self, expr: ExprId) -> &mut Self {
        self.operand(expr, Precedence::Lambda)
    }

    fn operand(&mut self, expr: ExprId, context: Precedence) -> &mut Self {
        let expr = &self.body[expr];
        if precedence(expr) < context { self.put("(").bare(expr).put(")") } else { self.bare(expr) }
    }

    fn each<T>(
        &mut self,
        items: &[T],
        print: impl for<'p> Fn(&'p mut Self, &T) -> &'p mut Self,
    ) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            print(self.put(if index == 0 { "" } else { ", " }), item);
        }
        self
    }

    fn items(&mut self, items: &[ExprId]) -> &mut Self {
        self.each(items, |p, item| p.any(*item))
    }

    fn tuple(&mut self, items: &[ExprId]) -> &mut Self {
        self.items(items).put(if items.len() == 1 { "," } else { "" })
    }

    fn optional(&mut self, before: &str, expr: Option<ExprId>) -> &mut Self {
        match expr {
            Some(expr) => self.put(before).any(expr),
            None => self,
        }
    }

    fn infix(
        &mut self,
        left: ExprId,
        (symbol, level): (&str, Precedence),
        right: ExprId,
    ) -> &mut Self {
        let left_context = if level == Precedence::Power { Precedence::Await } else { level };
        self.operand(left, left_context)
            .put(" ")
            .put(symbol)
            .put(" ")
            .operand(right, level.right_operand())
    }

    fn bare(&mut self, expr: &Expr) -> &mut Self {
        use Precedence::{BitOr, Not, Or, Primary, Unary};
        match expr {
            Expr::Imaginary(text) => self.put(text),
            Expr::Missing | Expr::Ellipsis | Expr::BigInt | Expr::Bytes => self.put("..."),
            Expr::None => self.put("None"),
            Expr::Bool(value) => self.put(if *value { "True" } else { "False" }),
            Expr::Int(value) => self.put(&value.to_string()),
            Expr::Float(bits) => self.float(f64::from_bits(*bits)),
            Expr::Str(text) => self.quote().escaped(text).quote(),
            Expr::FString(parts) => self.put("f").quote().parts(parts).quote(),
            Expr::Template(values) => {
                values.iter().fold(self.put("t").quote(), |p, value| p.field(*value, "")).quote()
            }
            Expr::Name(name) => self.put(name),
            Expr::Attribute(object, name) => match self.body[*object] {
                Expr::Int(_) => self.put("(").any(*object).put(")"),
                _ => self.operand(*object, Primary),
            }
            .put(".")
            .put(name),
            Expr::Subscript(object, index) => match &self.body[*index] {
                Expr::Tuple(items) if !items.is_empty() => {
                    self.operand(*object, Primary).put("[").tuple(items)
                }
                _ => self.operand(*object, Primary).put("[").any(*index),
            }
            .put("]"),
            Expr::Slice { lower, upper, step } => {
                self.optional("", *lower).put(":").optional("", *upper).optional(":", *step)
            }
            Expr::Call(callee, arguments) => self.operand(*callee, Primary).arguments(arguments),
            Expr::Unary(UnaryOp::Not, operand) => self.put("not ").operand(*operand, Not),
            Expr::Unary(UnaryOp::Neg, operand) => self.put("-").operand(*operand, Unary),
            Expr::Unary(UnaryOp::Pos, operand) => self.put("+").operand(*operand, Unary),
            Expr::Unary(UnaryOp::Invert, operand) => self.put("~").operand(*operand, Unary),
            Expr::Binary(left, op, right) => self.infix(*left, binary_operator(*op), *right),
            Expr::And(left, right) => self.infix(*left, ("and", Precedence::And), *right),
            Expr::Or(left, right) => self.infix(*left, ("or", Or), *right),
            Expr::Compare(left, links) => {
                links.iter().fold(self.operand(*left, BitOr), |p, (op, right)| {
                    p.put(" ").put(comparison_operator(*op)).put(" ").operand(*right, BitOr)
                })
            }
            Expr::Conditional { test, then, orelse } => {
                self.operand(*then, Or).put(" if ").operand(*test, Or).put(" else ").any(*orelse)
            }
            Expr::Walrus(name, value) => self.put("(").put(name).put(" := ").any(*value).put(")"),
            Expr::Lambda(function) => self.lambda(function),
            Expr::Tuple(items) => self.put("(").tuple(items).put(")"),
            Expr::List(items) => self.put("[").items(items).put("]"),
            Expr::Set(items) => self.put("{").items(items).put("}"),
            Expr::Dict(items) => {
                self.put("{").each(items, |p, (key, value)| p.dict_item(*key, *value)).put("}")
            }
            Expr::Comprehension(comprehension) => self.comprehension(comprehension),
            Expr::Starred(operand) => self.put("*").operand(*operand, BitOr),
            Expr::Await(operand) => self.put("await ").operand(*operand, Primary),
            Expr::Yield(value) => self.put("(yield").optional(" ", *value).put(")"),
            Expr::YieldFrom(value) => self.put("(yield from ").any(*value).put(")"),
        }
    }

    fn float(&mut self, value: f64) -> &mut Self {
        if value.is_finite() { self.put(&format!("{value:?}")) } else { self.put("1e999") }
    }

    fn dict_item(&mut self, key: Option<ExprId>, value: ExprId) -> &mut Self {
        match key {
            Some(key) => self.any(key).put(": ").any(value),
            None => self.put("**").operand(value, Precedence::BitOr),
        }
    }

    fn arguments(&mut self, arguments: &[Argument]) -> &mut Self {
        if let [Argument::Positional(only)] = arguments
            && matches!(&self.body[*only], Expr::Comprehension(it) if it.kind == ComprehensionKind::Generator)
        {
            return self.any(*only);
        }
        self.put("(").each(arguments, |p, argument| match *argument {
            Argument::Positional(value) => p.any(value),
            Argument::Keyword(name, value) => p.put(&name).put("=").any(value),
            Argument::Star(value) => p.put("*").any(value),
            Argument::DoubleStar(value) => p.put("**").any(value),
        });
        self.put(")")
    }

    fn comprehension(&mut self, comprehension: &Comprehension) -> &mut Self {
        let (open, close) = match comprehension.kind {
            ComprehensionKind::List => ("[", "]"),
            ComprehensionKind::Generator => ("(", ")"),
            ComprehensionKind::Set | ComprehensionKind::Dict { .. } => ("{", "}"),
        };
        match comprehension.kind {
            ComprehensionKind::Dict { key } => {
                self.put(open).dict_item(Some(key), comprehension.element)
            }
            _ => self.put(open).any(comprehension.element),
        };
        for clause in &comprehension.clauses {
            match *clause {
                Clause::For { target, iterable } => match &self.body[target] {
                    Expr::Tuple(items) if !items.is_empty() => self.put(" for ").tuple(items),
                    _ => self.put(" for ").any(target),
                }
                .put(" in ")
                .operand(iterable, Precedence::Or),
                Clause::If(test) => self.put(" if ").operand(test, Precedence::Or),
            };
        }
        self.put(close)
    }

    fn lambda(&mut self, function: &FunctionDef) -> &mut Self {
        self.put("lambda");
        let kind_at = |index: usize| function.params.get(index).map(|param| param.kind);
        for (index, param) in function.params.iter().enumerate() {
            let follows_star = matches!(
                kind_at(index.wrapping_sub(1)),
                Some(ParamKind::VarPositional | ParamKind::KeywordOnly)
            );
            let marker = match param.kind {
                ParamKind::VarPositional => "*",
                ParamKind::VarKeyword => "**",
                ParamKind::KeywordOnly if !follows_star => "*, ",
                _ => "",
            };
            self.put(if index == 0 { " " } else { ", " })
                .put(marker)
                .put(&param.name)
                .optional("=", param.default);
            if param.kind == ParamKind::PositionalOnly && kind_at(index + 1) != Some(param.kind) {
                self.put(", /");
            }
        }
        match function.code {
            FunctionCode::Lambda(value) => self.put(": ").any(value),
            FunctionCode::Body(_) => self.put(": ..."),
        }
    }

    fn quote(&mut self) -> &mut Self {
        self.out.push(self.quote);
        self
    }

    fn escaped(&mut self, text: &str) -> &mut Self {
        for c in text.chars() {
            match c {
                '\\' | '\n' | '\r' | '\t' => self.out.extend(c.escape_default()),
                _ if c == self.quote => self.out.extend(['\\', c]),
                '"' | '\'' => self.out.push(c),
                // Rust escapes what does not print, such as controls and marks that change the
                // direction of text.
                _ if c.escape_debug().len() == 1 => self.out.push(c),
                '\0'..='\u{ff}' => _ = write!(self.out, "\\x{:02x}", u32::from(c)),
                '\u{100}'..='\u{ffff}' => _ = write!(self.out, "\\u{:04x}", u32::from(c)),
                _ => _ = write!(self.out, "\\U{:08x}", u32::from(c)),
            }
        }
        self
    }

    fn parts(&mut self, parts: &[FStringPart]) -> &mut Self {
        parts.iter().fold(self, |p, part| match part {
            FStringPart::Text(text) => p.escaped(&text.replace('{', "{{").replace('}', "}}")),
            FStringPart::Field { value, plain, .. } => {
                p.field(*value, if *plain { "" } else { ":..." })
            }
        })
    }

    fn field(&mut self, value: ExprId, format: &str) -> &mut Self {
        let outer = self.quote;
        self.quote = if outer == '"' { '\'' } else { '"' };
        let start = self.put("{").out.len();
        // The colon of a lambda would start a format, and one can end a conditional.
        let ends_in_lambda = std::iter::successors(Some(&self.body[value]), |expr| match expr {
            Expr::Conditional { orelse, .. } => Some(&self.body[*orelse]),
            _ => None,
        })
        .any(|expr| matches!(expr, Expr::Lambda(_)));
        self.operand(value, if ends_in_lambda { Precedence::Or } else { Precedence::Lambda });
        if self.out[start..].starts_with('{') {
            self.out.insert(start, ' ');
        }
        self.quote = outer;
        self.put(format).put("}")
    }
}

fn precedence(expr: &Expr) -> Precedence {
    match expr {
        Expr::Lambda(_) => Precedence::Lambda,
        Expr::Conditional { .. } => Precedence::Conditional,
        Expr::Or(..) => Precedence::Or,
        Expr::And(..) => Precedence::And,
        Expr::Unary(UnaryOp::Not, _) => Precedence::Not,
        Expr::Compare(..) => Precedence::Comparison,
        Expr::Binary(_, op, _) => binary_operator(*op).1,
        Expr::Unary(..) => Precedence::Unary,
        Expr::Await(_) => Precedence::Await,
        _ => Precedence::Primary,
    }
}

/// The symbol of an operator, and how tightly it binds.
pub fn binary_operator(op: BinaryOp) -> (&'static str, Precedence) {
    match op {
        BinaryOp::Add => ("+", Precedence::Sum),
        BinaryOp::Sub => ("-", Precedence::Sum),
        BinaryOp::Mul => ("*", Precedence::Product),
        BinaryOp::MatMul => ("@", Precedence::Product),
        BinaryOp::Div => ("/", Precedence::Product),
        BinaryOp::FloorDiv => ("//", Precedence::Product),
        BinaryOp::Mod => ("%", Precedence::Product),
        BinaryOp::Pow => ("**", Precedence::Power),
        BinaryOp::LShift => ("<<", Precedence::Shift),
        BinaryOp::RShift => (">>", Precedence::Shift),
        BinaryOp::BitAnd => ("&", Precedence::BitAnd),
        BinaryOp::BitOr => ("|", Precedence::BitOr),
        BinaryOp::BitXor => ("^", Precedence::BitXor),
    }
}

pub fn comparison_operator(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "==",
        CompareOp::NotEq => "!=",
        CompareOp::Lt => "<",
        CompareOp::LtEq => "<=",
        CompareOp::Gt => ">",
        CompareOp::GtEq => ">=",
        CompareOp::Is => "is",
        CompareOp::IsNot => "is not",
        CompareOp::In => "in",
        CompareOp::NotIn => "not in",
    }
}
