//! Settings as they are written, in `tenon.toml` or under `[tool.tenon]` in `pyproject.toml`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Deserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::SettingsError;
use crate::encoding::{BOM, wide_encoding};
use crate::file::{MAX_SOURCE_BYTES, read_bytes};
use crate::lines::LineIndex;
use crate::{PythonVersion, ReadError};

/// Settings from one place: a file, the flags or the editor.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table of settings")]
pub struct Options {
    pub python: Option<PathBuf>,
    pub search_paths: Vec<PathBuf>,
    #[serde(deserialize_with = "one_or_many")]
    pub stubs: Vec<PathBuf>,
    pub strict: Option<bool>,
    pub exclude: Vec<String>,
    pub runs: Vec<String>,
    pub severity: BTreeMap<String, Level>,
}

const KEYS: &[&str] = &["python", "search-paths", "stubs", "strict", "exclude", "runs", "severity"];

/// How a diagnostic code is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Level {
    Error,
    Warning,
    Check,
    Hint,
    Ignore,
}

impl TryFrom<String> for Level {
    type Error = String;

    fn try_from(name: String) -> Result<Level, String> {
        match name.as_str() {
            "error" => Ok(Level::Error),
            "warning" => Ok(Level::Warning),
            "check" => Ok(Level::Check),
            "hint" => Ok(Level::Hint),
            "ignore" | "off" => Ok(Level::Ignore),
            _ => Err(unknown("severity", &name, &["error", "warning", "check", "hint", "ignore"])),
        }
    }
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PathBuf>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a folder or a list of folders")]
    enum Folders {
        One(PathBuf),
        Many(Vec<PathBuf>),
    }
    Ok(match Folders::deserialize(deserializer)? {
        Folders::One(folder) => vec![folder],
        Folders::Many(folders) => folders,
    })
}

/// The candidate that `word` is most likely a slip for, if any is close.
pub fn nearest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let scored = candidates
        .iter()
        .map(|candidate| (strsim::jaro_winkler(&word.to_lowercase(), candidate), *candidate));
    scored
        .filter(|(score, _)| *score > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

pub(super) fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(right) => format!("unknown {what} `{word}`; did you mean `{right}`?"),
        None => format!("unknown {what} `{word}`; use one of `{}`", known.join("`, `")),
    }
}

/// The text of a `tenon.toml` or a `pyproject.toml`.
pub(super) struct Document {
    pub path: PathBuf,
    text: String,
}

impl Document {
    pub(super) fn read(path: PathBuf) -> Result<Option<Document>, SettingsError> {
        let error = |message| SettingsError { file: Some(path.clone()), line: None, message };
        let bytes = match read_bytes(&path, MAX_SOURCE_BYTES) {
            Ok(bytes) => bytes,
            Err(ReadError::NotAFile) => return Ok(None),
            Err(_) if !path.exists() => return Ok(None),
            Err(cause) => return Err(error(cause.to_string())),
        };
        if let Some(name) = wide_encoding(&bytes) {
            return Err(error(format!("the file is in {name}; save it as UTF-8")));
        }
        // A stray byte in a comment, or in another tool's table, is no reason to stop.
        let text = String::from_utf8_lossy(bytes.strip_prefix(BOM).unwrap_or(&bytes));
        Ok(Some(Document { text: text.replace("\r\n", "\n").replace('\r', "\n"), path }))
    }

    /// `None` for a `pyproject.toml` with no `[tool.tenon]`.
    pub(super) fn options(&self) -> Result<Option<Options>, SettingsError> {
        let is_shared = self.path.ends_with("pyproject.toml");
        if is_shared && !self.text.contains("tenon") {
            return Ok(None);
        }
        let document = DeTable::parse(&self.text).map_err(|error| self.toml_error("", &error))?;
        let whole = Spanned::new(document.span(), DeValue::Table(document.into_inner()));
        let section = if is_shared {
            whole.get_ref().get("tool").and_then(|tool| tool.get_ref().get("tenon"))
        } else {
            Some(&whole)
        };
        let Some(section) = section else { return Ok(None) };
        let entries = || section.get_ref().as_table().into_iter().flatten();
        if let Some((key, _)) = entries().find(|(key, _)| !KEYS.contains(&key.get_ref().as_ref())) {
            let message = match key.get_ref().as_ref() {
                "tool" if !is_shared => {
                    "settings in tenon.toml go at the top level, not under `[tool.tenon]`".into()
                }
                name => unknown("setting", name, KEYS),
            };
            return Err(self.error(Some(key.span().start), message));
        }
        Options::deserialize(ValueDeserializer::from(section.clone())).map(Some).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let culprit = entries()
                .filter(|(key, _)| key.span().start <= at)
                .max_by_key(|(key, _)| key.span().start);
            self.toml_error(
                &culprit.map(|(key, _)| format!("in `{}`: ", key.get_ref())).unwrap_or_default(),
                &error,
            )
        })
    }

    pub(super) fn requires_python(&self) -> Option<PythonVersion> {
        let document = DeTable::parse(&self.text).ok()?;
        let specifiers = document
            .get_ref()
            .get("project")?
            .get_ref()
            .get("requires-python")?
            .get_ref()
            .as_str()?;
        let lower_bounds = specifiers
            .split(',')
            .map(str::trim)
            .filter(|specifier| specifier.starts_with(['>', '~', '=']));
        lower_bounds
            .filter_map(|bound| PythonVersion::parse(bound.trim_start_matches(['>', '~', '='])))
            .max()
    }

    fn toml_error(&self, context: &str, error: &toml::de::Error) -> SettingsError {
        self.error(
            error.span().map(|span| span.start),
            format!("{context}{}", error.message().trim_end()),
        )
    }

    fn error(&self, offset: Option<usize>, message: String) -> SettingsError {
        let line = offset.map(|offset| LineIndex::new(&self.text).line(offset as u32) + 1);
        SettingsError { file: Some(self.path.clone()), line, message }
    }
}
