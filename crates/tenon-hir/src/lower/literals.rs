//! The values of numbers and strings.

use tenon_syntax::{SyntaxKind as K, View};

use super::Builder;
use crate::{Expr, FStringPart};

pub(super) fn constant(token: View<'_>) -> Expr {
    let digits = || token.text().replace('_', "");
    match token.kind() {
        K::NoneKw => Expr::None,
        K::Ellipsis => Expr::Ellipsis,
        K::TrueKw => Expr::Bool(true),
        K::FalseKw => Expr::Bool(false),
        K::Float => {
            digits().parse().map_or(Expr::Missing, |value: f64| Expr::Float(value.to_bits()))
        }
        K::Int => {
            token.text().parse().ok().or_else(|| integer(&digits())).map_or(Expr::BigInt, Expr::Int)
        }
        _ => Expr::Imaginary(token.text().into()),
    }
}

fn integer(text: &str) -> Option<i64> {
    let radix = match text.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'x') => 16,
        Some(b'o') => 8,
        Some(b'b') => 2,
        _ => return text.parse().ok(),
    };
    i64::from_str_radix(&text[2..], radix).ok()
}

/// Whether an expression is a string with no fields, which as a statement does nothing.
pub(super) fn is_docstring(node: View<'_>) -> bool {
    node.kind() == K::StringExpr && node.child(K::FString).is_none()
}

/// The first token of a string, or the whole of a plain one.
#[derive(Clone, Copy)]
struct Opening<'a>(&'a str);

impl<'a> Opening<'a> {
    fn of(piece: View<'a>) -> Self {
        Self(piece.children().next().unwrap_or(piece).text())
    }

    fn has_prefix(self, letter: u8) -> bool {
        self.0
            .bytes()
            .take_while(u8::is_ascii_alphabetic)
            .any(|found| found.eq_ignore_ascii_case(&letter))
    }

    fn between_quotes(self) -> &'a str {
        let quoted = self.0.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let quotes = if quoted.starts_with("\"\"\"") || quoted.starts_with("'''") { 3 } else { 1 };
        &quoted[quotes..quoted.len() - quotes]
    }
}

/// The parts of adjacent strings, as far as they have been read.
#[derive(Default)]
struct Joined {
    parts: Vec<FStringPart>,
    text: String,
}

impl Joined {
    fn end_text(&mut self) {
        if !self.text.is_empty() {
            self.parts.push(FStringPart::Text(std::mem::take(&mut self.text).into()));
        }
    }

    fn push_field(&mut self, field: FStringPart) {
        self.end_text();
        self.parts.push(field);
    }
}

impl Builder<'_> {
    /// Adjacent strings with no field are a `Str`, whatever their prefixes.
    pub(super) fn strings(&mut self, node: View<'_>) -> Expr {
        let mut joined = Joined::default();
        let first = Opening::of(node.children().next().unwrap_or(node));
        if first.has_prefix(b'b') {
            return Expr::Bytes;
        }
        if first.has_prefix(b't') {
            return Expr::Template(
                node.nodes().flat_map(View::nodes).map(|field| self.first_expr(field)).collect(),
            );
        }
        for piece in node.children() {
            let opening = Opening::of(piece);
            if piece.kind() == K::Str {
                self.text(piece, opening, &mut joined);
            }
            for part in piece.children() {
                if part.kind() == K::FStringText {
                    self.text(part, opening, &mut joined);
                } else if part.is_node() {
                    let plain =
                        part.children().nth(2).is_some_and(|token| token.kind() == K::RBrace);
                    let format = part.children().nth(2).filter(|it| it.kind() == K::FormatSpec);
                    let spec = format.filter(|it| it.nodes().next().is_none()).map(|format| {
                        format.children().skip(1).map(View::text).collect::<String>().into()
                    });
                    joined.push_field(FStringPart::Field {
                        value: self.first_expr(part),
                        plain,
                        spec,
                    });
                }
            }
        }
        if joined.parts.is_empty() {
            return Expr::Str(joined.text.into());
        }
        joined.end_text();
        Expr::FString(joined.parts.into())
    }

    /// Decodes a plain string or the text of an f-string. A character that cannot be known or held,
    /// as in `\N{...}` or a lone surrogate, makes the rest of the token an unknown field.
    fn text(&mut self, token: View<'_>, opening: Opening<'_>, joined: &mut Joined) {
        let is_formatted = token.kind() == K::FStringText;
        let mut rest = if is_formatted { token.text() } else { opening.between_quotes() };
        let is_raw = opening.has_prefix(b'r');
        let is_special = |byte| {
            byte == b'\r' || byte == b'\\' && !is_raw || matches!(byte, b'{' | b'}') && is_formatted
        };
        while let Some(at) = rest.bytes().position(is_special) {
            joined.text.push_str(&rest[..at]);
            let Some((decoded, len)) = decode(&rest[at..]) else {
                let value = self.add(Expr::Missing, token.range());
                return joined.push_field(FStringPart::Field { value, plain: true, spec: None });
            };
            joined.text.extend(decoded);
            rest = &rest[at + len..];
        }
        joined.text.push_str(rest);
    }
}

/// The character, if any, that the escape, doubled brace or line break at the start of `text`
/// stands for, and its length in the source.
fn decode(text: &str) -> Option<(Option<char>, usize)> {
    let code = |start: usize, end: usize, radix: u32| {
        let digits = text.get(start..end).filter(|digits| !digits.starts_with('+'))?;
        Some((Some(char::from_u32(u32::from_str_radix(digits, radix).ok()?)?), end))
    };
    let (decoded, len) = match text.as_bytes() {
        [b'\r', b'\n', ..] => ('\n', 2),
        [b'\r', ..] => ('\n', 1),
        [b'\\', b'\r', b'\n', ..] => return Some((None, 3)),
        [b'\\', b'\r' | b'\n', ..] => return Some((None, 2)),
        [b'\\', b'N', ..] => return None,
        [b'\\', b'x', ..] => return code(2, 4, 16),
        [b'\\', b'u', ..] => return code(2, 6, 16),
        [b'\\', b'U', ..] => return code(2, 10, 16),
        [b'\\', digits @ ..] if matches!(digits, [b'0'..=b'7', ..]) => {
            return code(
                1,
                1 + digits.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count(),
                8,
            );
        }
        [b'\\', b'a', ..] => ('\x07', 2),
        [b'\\', b'b', ..] => ('\x08', 2),
        [b'\\', b'f', ..] => ('\x0c', 2),
        [b'\\', b'n', ..] => ('\n', 2),
        [b'\\', b'r', ..] => ('\r', 2),
        [b'\\', b't', ..] => ('\t', 2),
        [b'\\', b'v', ..] => ('\x0b', 2),
        [b'\\', same @ (b'\\' | b'\'' | b'"'), ..]
        | [same @ b'{', b'{', ..]
        | [same @ b'}', b'}', ..] => (char::from(*same), 2),
        bytes => (char::from(*bytes.first()?), 1),
    };
    Some((Some(decoded), len))
}
