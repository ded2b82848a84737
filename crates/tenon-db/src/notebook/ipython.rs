//! From a cell as IPython reads it to Python, line for line.

use crate::lines::LineIndex;

/// Cell magics that run their body as Python, in the notebook's own scope.
const PYTHON_CELL_MAGICS: &[&str] = &["time", "capture", "prun", "debug"];
/// Line magics that do the same with the rest of their line.
const PYTHON_LINE_MAGICS: &[&str] = &["time", "prun", "debug"];
/// Their options that take a value.
const VALUED_OPTIONS: &[&str] = &["-l", "-s", "-T", "-D", "-b"];
/// Commands that IPython runs without their `%`, and that take arguments.
const AUTOMAGICS: &str = "alias autoreload bookmark cat cd clear conda config cp debug echo edit env \
    hist history less ll load load_ext ls mamba man matplotlib mkdir more mv pdb pinfo pip precision \
    prun pushd pycat pylab reload_ext reset rm rmdir run save set_env store sx system tensorboard \
    time timeit uv who whos xdel xmode";
/// Its value is unknown.
const UNKNOWN: &str = "get_ipython()";

/// What stands for one line of a cell.
pub(super) struct Line {
    pub code: Code,
    /// How many columns were taken from its start.
    pub margin: u32,
}

pub(super) enum Code {
    Python(String),
    /// A command such as `%run`, which may bind any name. It has this indentation.
    Rebinding(String),
}

impl Line {
    pub(super) fn python(code: String) -> Line {
        Line { code: Code::Python(code), margin: 0 }
    }
}

/// A statement that makes each name unknown, each in its own way.
pub(super) fn forgetting<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let statements: Vec<_> = names.map(|name| format!("{name} = {UNKNOWN}")).collect();
    if statements.is_empty() { "pass".into() } else { statements.join("; ") }
}

pub(super) fn lines(source: &str) -> Vec<&str> {
    let index = LineIndex::new(source);
    (0..index.line_count()).map(|line| index.line_text(line)).collect()
}

pub(super) fn translate(source: &str) -> Vec<Line> {
    let lines = lines(source);
    let mut code = lines.iter().copied().filter(|line| !is_blank(line));
    let cell_magics = code.clone().map_while(|line| line.trim_start().strip_prefix("%%"));
    let mut names = cell_magics.map(|magic| magic.split_whitespace().next().unwrap_or_default());
    if names.any(|name| !PYTHON_CELL_MAGICS.contains(&name)) {
        return lines.iter().map(|_| Line::python(String::new())).collect();
    }
    // IPython removes the first statement's indentation from the whole cell, and pasted prompts.
    let (margin, first) =
        split_indent(code.find(|line| !line.trim_start().starts_with("%%")).unwrap_or_default());
    let has_prompts = (first.starts_with(">>>") || first.starts_with("In ["))
        && without_prompt(first).len() < first.len();
    let mut scanner = Scanner::default();
    let mut in_command = false;
    let convert = |whole: &str| {
        let line = whole.strip_prefix(margin).unwrap_or(whole);
        let line = if has_prompts { without_prompt(line) } else { line };
        if in_command {
            in_command = line.ends_with('\\');
            return Line::python(String::new());
        }
        let command = if scanner.at_statement() { replace_command(line) } else { None };
        let is_command = command.is_some();
        let code = command.unwrap_or_else(|| Code::Python(line.to_owned()));
        let python = if let Code::Python(python) = &code { python.as_str() } else { "" };
        in_command = is_command && line.ends_with('\\') && !python.ends_with('\\');
        scanner.read(python);
        Line { code, margin: (whole.len() - line.len()) as u32 }
    };
    lines.into_iter().map(convert).collect()
}

fn is_blank(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| first == '#')
}

fn split_indent(line: &str) -> (&str, &str) {
    line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len())
}

/// The line without `>>> `, `... `, `In [1]: ` or `   ...: `.
fn without_prompt(line: &str) -> &str {
    let numbered = || {
        let rest = line.strip_prefix("In [")?;
        rest.trim_start_matches(|digit: char| digit.is_ascii_digit()).strip_prefix("]:")
    };
    let rest = (line.strip_prefix(">>>").or_else(numbered))
        .or_else(|| line.trim_start().strip_prefix("...:"))
        .or_else(|| line.strip_prefix("..."));
    rest.and_then(|rest| rest.strip_prefix(' ').or(rest.is_empty().then_some(rest))).unwrap_or(line)
}

fn is_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What stands for a magic, a shell command or a request for help, if the line is one.
fn replace_command(line: &str) -> Option<Code> {
    let (indent, code) = split_indent(line);
    let is_automagic = code.split_once(' ').is_some_and(|(command, argument)| {
        let argument = argument.trim_start();
        let is_python = argument.starts_with(['=', '(', '[', ',', ':', '#', '+', '*', '@', '|'])
            || ["-=", "/=", "//=", "%="].iter().any(|operator| argument.starts_with(operator));
        indent.is_empty() && !is_python && AUTOMAGICS.split(' ').any(|it| it == command)
    });
    if let Some(magic) = code.strip_prefix('%').or(is_automagic.then_some(code)) {
        return Some(replace_magic(indent, code.len(), magic));
    }
    let asks_for_help = code.trim_end().ends_with('?') && !code.contains(['#', '"', '\'']);
    if code.starts_with(['!', '?']) || asks_for_help {
        return Some(Code::Python(format!("{indent}pass")));
    }
    // `files = !ls` and `found["here"]: str = %pwd`.
    let (targets, value) = code.split_once('=')?;
    let mut scanner = Scanner::default();
    scanner.read(targets);
    let captures = value.trim_start().starts_with(['%', '!'])
        && scanner.at_statement()
        && !targets.contains('#');
    captures.then(|| Code::Python(format!("{indent}{targets}= {UNKNOWN}")))
}

/// `magic` has no `%`, and `length` is that of the line after its indentation.
fn replace_magic(indent: &str, length: usize, magic: &str) -> Code {
    let (name, arguments) = magic.split_once([' ', '\t']).unwrap_or((magic, ""));
    let words = || arguments.split_whitespace();
    let named = || words().filter(|word| word.chars().all(is_name));
    let python = match name {
        "run" | "load" => return Code::Rebinding(indent.into()),
        "store" if words().any(|word| word == "-r") => match named().next() {
            Some(_) => forgetting(named()),
            None => return Code::Rebinding(indent.into()),
        },
        "%capture" => forgetting(named()),
        _ if PYTHON_LINE_MAGICS.contains(&name) => padded(without_options(arguments), length),
        _ => "pass".into(),
    };
    Code::Python(format!("{indent}{python}"))
}

fn without_options(arguments: &str) -> &str {
    let mut rest = arguments.trim_start();
    while rest.starts_with('-') {
        let is_valued = VALUED_OPTIONS.contains(&rest.split(' ').next().unwrap_or_default());
        for _ in 0..=usize::from(is_valued) {
            rest = rest.split_once(' ').map_or("", |(_, rest)| rest.trim_start());
        }
    }
    rest
}

/// The statement, made `length` long in a way that leaves its expressions in their columns.
fn padded(statement: &str, length: usize) -> String {
    let keyword = statement.split(|character| !is_name(character)).next().unwrap_or_default();
    let (start, rest) = match keyword {
        "" if statement.is_empty() || statement.starts_with(['!', '%', '#']) => {
            return "pass".into();
        }
        "for" | "while" | "if" | "with" | "async" => statement.split_at(keyword.len()),
        _ => ("pass;", statement),
    };
    format!("{start:width$}{rest}", width = length - rest.len())
}

/// Follows brackets, strings and backslashes, to tell a magic from the `%` or `!=` that starts a
/// continued line.
#[derive(Default)]
struct Scanner {
    depth: usize,
    quote: Option<&'static [u8]>,
    continued: bool,
}

impl Scanner {
    fn at_statement(&self) -> bool {
        self.depth == 0 && self.quote.is_none() && !self.continued
    }

    fn read(&mut self, line: &str) {
        const QUOTES: [&[u8]; 4] = [b"\"\"\"", b"'''", b"\"", b"'"];
        self.continued = false;
        let mut rest = line.as_bytes();
        while let Some(&byte) = rest.first() {
            let mut length = 1;
            match (self.quote, byte) {
                (_, b'\\') => (self.continued, length) = (rest.len() == 1, rest.len().min(2)),
                (Some(quote), _) if rest.starts_with(quote) => {
                    (self.quote, length) = (None, quote.len())
                }
                (Some(_), _) => {}
                (None, b'#') => break,
                (None, b'(' | b'[' | b'{') => self.depth += 1,
                (None, b')' | b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (None, _) => {
                    self.quote = QUOTES.into_iter().find(|quote| rest.starts_with(quote));
                    length = self.quote.map_or(1, <[u8]>::len);
                }
            }
            rest = &rest[length..];
        }
        self.quote = self.quote.filter(|quote| quote.len() == 3 || self.continued);
    }
}
