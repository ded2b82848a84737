//! Cuts text into tokens that cover every byte. Lines and indentation are left to
//! [`crate::layout`].

mod strings;

use std::ops::Range;

use crate::SyntaxKind::{self, *};
use crate::words::continues_name;

pub(crate) const BOM: &str = "\u{feff}";

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: SyntaxKind,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The tokens of `text`, ending with an empty `Newline`. Each line break outside a string is a
/// `Newline`.
pub(crate) fn lex(text: &str) -> Vec<Token> {
    let first = Lexer::run(text, None);
    match first.runaway_string() {
        Some(start) => Lexer::run(text, Some(start)).tokens,
        None => first.tokens,
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    recovery: strings::Recovery,
}

impl<'a> Lexer<'a> {
    fn run(text: &'a str, runaway: Option<usize>) -> Self {
        let recovery = strings::Recovery::new(text, runaway);
        let mut lexer =
            Self { text, at: 0, tokens: Vec::with_capacity(text.len() / 4 + 1), recovery };
        if text.starts_with(BOM) {
            lexer.at = BOM.len();
            lexer.push(Whitespace, 0);
        }
        while lexer.at < text.len() {
            let start = lexer.at;
            match lexer.scan() {
                FStringStart => lexer.outermost_fstring(start),
                kind => lexer.push(kind, start),
            }
        }
        lexer.push(Newline, text.len());
        lexer
    }

    fn push(&mut self, kind: SyntaxKind, start: usize) {
        self.tokens.push(Token { kind, start: start as u32, end: self.at as u32 });
    }

    /// The byte `ahead` of the position, or 0 past the end.
    fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn eat(&mut self, byte: u8) -> bool {
        if self.peek(0) != byte {
            return false;
        }
        self.at += 1;
        true
    }

    fn eat_line_break(&mut self) -> bool {
        self.eat(b'\r') | self.eat(b'\n')
    }

    fn skip_to_line_end(&mut self) {
        self.at += memchr::memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    /// Moves past one token. For an f-string that is only its prefix.
    fn scan(&mut self) -> SyntaxKind {
        match self.peek(0) {
            b' ' | b'\t' | b'\x0c' => self.whitespace(),
            b'\\' if matches!(self.peek(1), b'\r' | b'\n') => self.whitespace(),
            b'\r' | b'\n' => {
                self.eat_line_break();
                Newline
            }
            b'#' => {
                self.skip_to_line_end();
                Comment
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
            b'0'..=b'9' => self.number(),
            b'.' if self.peek(1).is_ascii_digit() => self.number(),
            b'"' | b'\'' => self.string(),
            0x80.. if self.text[self.at..].starts_with(unicode_ident::is_xid_start) => self.word(),
            0x80.. => {
                self.at = self.text.ceil_char_boundary(self.at + 1);
                Unknown
            }
            byte => self.punctuation(byte),
        }
    }

    fn whitespace(&mut self) -> SyntaxKind {
        loop {
            match self.peek(0) {
                b' ' | b'\t' | b'\x0c' => self.at += 1,
                b'\\' if matches!(self.peek(1), b'\r' | b'\n') => {
                    self.at += 1;
                    self.eat_line_break();
                }
                _ => return Whitespace,
            }
        }
    }

    fn word(&mut self) -> SyntaxKind {
        let start = self.at;
        self.at += self
            .rest()
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
            .count();
        if !self.peek(0).is_ascii() {
            let rest = &self.text[self.at..];
            self.at += rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
        }
        let word = &self.text[start..self.at];
        if matches!(self.peek(0), b'"' | b'\'') {
            let among =
                |prefixes: &[&str]| prefixes.iter().any(|prefix| prefix.eq_ignore_ascii_case(word));
            if among(&["f", "fr", "rf", "t", "tr", "rt"]) {
                return FStringStart;
            }
            if among(&["r", "b", "u", "br", "rb"]) {
                return self.string();
            }
        }
        SyntaxKind::keyword(word).unwrap_or(Name)
    }

    fn number(&mut self) -> SyntaxKind {
        let start = self.at;
        let radix = match (self.peek(0), self.peek(1).to_ascii_lowercase()) {
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        if radix != 10 {
            self.at += 2;
            if self.digits(radix) {
                return Int;
            }
            self.at = start;
        }
        let mut kind = Int;
        self.digits(10);
        if self.eat(b'.') {
            kind = Float;
            if self.peek(0).is_ascii_digit() {
                self.digits(10);
            }
        }
        let sign = usize::from(matches!(self.peek(1), b'+' | b'-'));
        if matches!(self.peek(0), b'e' | b'E') && self.peek(1 + sign).is_ascii_digit() {
            kind = Float;
            self.at += 1 + sign;
            self.digits(10);
        }
        let text = &self.text[start..self.at];
        if self.eat(b'j') || self.eat(b'J') {
            Imaginary
        } else if kind == Int && text.starts_with('0') && text.contains(|c| !matches!(c, '0' | '_'))
        {
            MalformedInt
        } else {
            kind
        }
    }

    /// Moves past digits, each perhaps after an underscore, and says whether there were any.
    fn digits(&mut self, radix: u32) -> bool {
        let start = self.at;
        loop {
            let underscore = usize::from(self.peek(0) == b'_');
            if !char::from(self.peek(underscore)).is_digit(radix) {
                return self.at > start;
            }
            self.at += underscore + 1;
        }
    }

    fn punctuation(&mut self, first: u8) -> SyntaxKind {
        self.at += 1;
        let (alone, with_equals) = match first {
            b'(' => return LParen,
            b')' => return RParen,
            b'[' => return LBracket,
            b']' => return RBracket,
            b'{' => return LBrace,
            b'}' => return RBrace,
            b',' => return Comma,
            b';' => return Semicolon,
            b'~' => return Tilde,
            b'.' if self.rest().starts_with(b"..") => {
                self.at += 2;
                return Ellipsis;
            }
            b'.' => return Dot,
            b'-' if self.eat(b'>') => return Arrow,
            b'*' if self.eat(b'*') => (DoubleStar, DoubleStarEq),
            b'/' if self.eat(b'/') => (DoubleSlash, DoubleSlashEq),
            b'<' if self.eat(b'<') => (LShift, LShiftEq),
            b'>' if self.eat(b'>') => (RShift, RShiftEq),
            b'=' => (Eq, EqEq),
            b':' => (Colon, ColonEq),
            b'!' => (Bang, NotEq),
            b'+' => (Plus, PlusEq),
            b'-' => (Minus, MinusEq),
            b'*' => (Star, StarEq),
            b'/' => (Slash, SlashEq),
            b'@' => (At, AtEq),
            b'%' => (Percent, PercentEq),
            b'&' => (Amp, AmpEq),
            b'|' => (Pipe, PipeEq),
            b'^' => (Caret, CaretEq),
            b'<' => (Lt, LtEq),
            b'>' => (Gt, GtEq),
            _ => return Unknown,
        };
        if self.eat(b'=') { with_equals } else { alone }
    }
}
