//! String literals, the fields of f-strings, and where to end a string that is never closed.

use super::Lexer;
use crate::SyntaxKind::{self, *};

/// How deep fields may nest in one another. CPython stops at 150.
const MAX_FIELD_DEPTH: usize = 150;

#[derive(Clone, Copy)]
struct Quotes {
    byte: u8,
    len: usize,
}

#[derive(Clone, Copy)]
struct Style {
    quotes: Quotes,
    is_raw: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Text,
    FormatSpec,
}

/// What keeps lexing linear when strings are broken.
pub(super) struct Recovery {
    /// The offset of triple quotes that are to be read as never closed.
    runaway: Option<usize>,
    /// The quote characters for which a search for three has already reached the end of the text.
    exhausted: Vec<u8>,
    /// How many more bytes may be read again after f-strings that proved malformed.
    rereads: usize,
}

impl Recovery {
    pub fn new(text: &str, runaway: Option<usize>) -> Self {
        Self { runaway, exhausted: Vec::new(), rereads: text.len().saturating_mul(16) }
    }
}

impl Lexer<'_> {
    /// Triple quotes that are being typed pair up with the start of the next docstring, and turn
    /// the rest of the file inside out. If some were left over at the end, finds the first string
    /// whose end looks like a start.
    pub(super) fn runaway_string(&self) -> Option<usize> {
        let triple = if *self.recovery.exhausted.first()? == b'"' { "\"\"\"" } else { "'''" };
        self.tokens.iter().filter(|token| token.kind == Str).find_map(|token| {
            let literal = self.text[token.span()].strip_suffix(triple)?;
            let opens_text = self.text[token.end as usize..].starts_with(char::is_alphanumeric);
            let follows_code =
                literal.trim_end_matches(['r', 'f']).trim_end().ends_with([':', '=', '(']);
            let quotes = token.start as usize + literal.find(triple)?;
            (literal.contains(['\n', '\r']) && (opens_text || follows_code)).then_some(quotes)
        })
    }

    fn open_quotes(&mut self) -> Quotes {
        let byte = self.peek(0);
        let len = if self.rest().starts_with(&[byte; 3]) { 3 } else { 1 };
        self.at += len;
        Quotes { byte, len }
    }

    fn at_quotes(&self, quotes: Quotes) -> bool {
        self.rest().starts_with(&[quotes.byte; 3][..quotes.len])
    }

    /// Moves past a backslash and the character that it escapes.
    fn skip_escape(&mut self) {
        self.at += 1;
        if !self.eat_line_break() {
            self.at = self.text.ceil_char_boundary(self.at + 1);
        }
    }

    /// Reads from the opening quotes. A string that is never closed ends with its line.
    pub(super) fn string(&mut self) -> SyntaxKind {
        let is_runaway = self.recovery.runaway == Some(self.at);
        let quotes = self.open_quotes();
        if quotes.len == 1 {
            return self.one_line_string(quotes.byte);
        }
        let content = self.at;
        if !is_runaway && !self.recovery.exhausted.contains(&quotes.byte) {
            while let Some(found) = memchr::memchr2(quotes.byte, b'\\', self.rest()) {
                self.at += found;
                if self.at_quotes(quotes) {
                    self.at += quotes.len;
                    return Str;
                } else if !self.eat(quotes.byte) {
                    self.skip_escape();
                }
            }
            self.recovery.exhausted.push(quotes.byte);
        }
        self.at = content;
        self.skip_to_line_end();
        UnclosedStr
    }

    fn one_line_string(&mut self, quote: u8) -> SyntaxKind {
        loop {
            match self.rest().first() {
                None | Some(b'\r' | b'\n') => return UnclosedStr,
                Some(b'\\') => self.skip_escape(),
                Some(&byte) => {
                    self.at += 1;
                    if byte == quote {
                        return Str;
                    }
                }
            }
        }
    }

    /// Reads an f-string from the end of its prefix. A malformed one is read again as a plain
    /// string, because an open field would swallow the lines below.
    pub(super) fn outermost_fstring(&mut self, start: usize) {
        let (quotes, token_count) = (self.at, self.tokens.len());
        if self.recovery.rereads > 0 && self.fstring(start, 0).is_some() {
            return;
        }
        self.recovery.rereads = self.recovery.rereads.saturating_sub(self.at - quotes);
        self.tokens.truncate(token_count);
        self.at = quotes;
        let kind = if self.string() == Str { MalformedFString } else { UnclosedStr };
        self.push(kind, start);
    }

    fn fstring(&mut self, start: usize, depth: usize) -> Option<()> {
        let is_raw = self.text[start..self.at].contains(['r', 'R']);
        let style = Style { quotes: self.open_quotes(), is_raw };
        self.push(FStringStart, start);
        self.text_and_fields(style, Part::Text, depth)?;
        self.at_quotes(style.quotes).then_some(())?;
        self.take(FStringEnd, style.quotes.len);
        Some(())
    }

    fn take(&mut self, kind: SyntaxKind, len: usize) {
        self.at += len;
        self.push(kind, self.at - len);
    }

    fn text_and_fields(&mut self, style: Style, part: Part, depth: usize) -> Option<()> {
        loop {
            let start = self.at;
            self.skip_text(style, part);
            if self.at > start {
                self.push(FStringText, start);
            }
            if self.peek(0) != b'{' {
                return Some(());
            }
            self.field(style, depth + 1)?;
        }
    }

    fn skip_text(&mut self, style: Style, part: Part) {
        while let Some(&byte) = self.rest().first() {
            match byte {
                b'{' | b'}' if part == Part::Text && self.peek(1) == byte => self.at += 2,
                b'{' | b'}' => return,
                b'\r' | b'\n' if style.quotes.len == 1 => return,
                b'"' | b'\'' if self.at_quotes(style.quotes) => return,
                b'\\' if matches!(self.peek(1), b'{' | b'}') => self.at += 1,
                b'\\' if !style.is_raw && self.rest().starts_with(b"\\N{") => {
                    self.at += 3;
                    self.at += self
                        .rest()
                        .iter()
                        .take_while(|c| c.is_ascii_alphanumeric() || b" -".contains(c))
                        .count();
                    self.eat(b'}');
                }
                b'\\' => self.skip_escape(),
                _ => self.at += 1,
            }
        }
    }

    fn field(&mut self, style: Style, depth: usize) -> Option<()> {
        (depth <= MAX_FIELD_DEPTH).then_some(())?;
        self.take(LBrace, 1);
        let mut brackets = 0_usize;
        loop {
            let start = self.at;
            match self.rest().first()? {
                b'}' if brackets == 0 => {
                    self.take(RBrace, 1);
                    return Some(());
                }
                b':' if brackets == 0 => {
                    self.take(Colon, 1);
                    self.text_and_fields(style, Part::FormatSpec, depth)?;
                    matches!(self.peek(0), b'}' | b'\r' | b'\n').then_some(())?;
                }
                _ => match self.scan() {
                    FStringStart => self.fstring(start, depth)?,
                    Newline => self.push(Whitespace, start),
                    kind if kind == UnclosedStr || kind.is_never_bracketed() => return None,
                    kind => {
                        brackets += usize::from(kind.is_opening_bracket());
                        brackets = brackets.checked_sub(usize::from(kind.is_closing_bracket()))?;
                        self.push(kind, start);
                    }
                },
            }
        }
    }
}
