//! The standard streams: colour, closed pipes, and paths and text as people should see them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use annotate_snippets::renderer::{DEFAULT_ERROR_STYLE, DEFAULT_WARNING_STYLE};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;
use tenon_db::real_path;

use crate::failure::{Failure, Outcome};

pub fn choose_color(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => {}
        clap::ColorChoice::Always => ColorChoice::Always.write_global(),
        clap::ColorChoice::Never => ColorChoice::Never.write_global(),
    }
}

/// Whether what goes to standard output should have colour.
pub fn has_color() -> bool {
    static CHOICE: LazyLock<ColorChoice> = LazyLock::new(|| AutoStream::choice(&io::stdout()));
    *CHOICE != ColorChoice::Never
}

/// `text` in a style, if standard output has colour.
pub fn paint(style: Style, text: &str) -> String {
    if has_color() { format!("{style}{text}{style:#}") } else { text.to_owned() }
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn print(output: impl AsRef<[u8]>) -> Outcome<()> {
    let choice = if has_color() { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
    let mut stdout = AutoStream::new(io::stdout().lock(), choice);
    match stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Says something on standard error, which is free to be closed.
pub fn remark(text: &str) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn warn(text: &str) {
    remark(&format!("{DEFAULT_WARNING_STYLE}warning{DEFAULT_WARNING_STYLE:#}: {}", one_line(text)));
}

pub fn error(text: &str) {
    remark(&format!("{DEFAULT_ERROR_STYLE}error{DEFAULT_ERROR_STYLE:#}: {}", one_line(text)));
}

/// Text from the user's files, with nothing in it that a terminal would obey.
pub fn one_line(text: &str) -> String {
    text.replace(['\r', '\n', '\t'], " ").replace(char::is_control, "\u{fffd}")
}

/// The path from the current folder, if it is inside it.
pub fn relative(path: &Path) -> &Path {
    static HERE: LazyLock<PathBuf> = LazyLock::new(|| real_path(Path::new(".")));
    path.strip_prefix(&*HERE).unwrap_or(path)
}

pub fn show_path(path: &Path) -> String {
    one_line(&relative(path).to_string_lossy())
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
