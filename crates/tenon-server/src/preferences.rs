//! The settings that come from the editor, as opposed to those in a project's files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;
use tenon_db::{Options, nearest};
use tenon_ide::HintOptions;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Preferences {
    /// Over the project's own settings.
    pub options: Options,
    /// The environment to use where no setting names one.
    pub default_python: Option<PathBuf>,
    pub show_checks: bool,
    pub show_hints: bool,
    pub hints: HintOptions,
    pub progress_delay: Duration,
}

const KEYS: &[&str] = &[
    "python",
    "defaultPython",
    "searchPaths",
    "stubs",
    "strict",
    "exclude",
    "severity",
    "showChecks",
    "progressDelay",
    "inlayHints.enabled",
    "inlayHints.bindings",
    "inlayHints.parameters",
    "inlayHints.results",
    "inlayHints.layers",
    "inlayHints.checks",
    "inlayHints.maxLength",
];

impl Default for Preferences {
    fn default() -> Preferences {
        Preferences {
            options: Options::default(),
            default_python: None,
            show_checks: true,
            show_hints: true,
            hints: HintOptions::default(),
            progress_delay: Duration::from_millis(500),
        }
    }
}

impl Preferences {
    /// Later layers win. Relative paths start at `folder`. A mistake costs only its own setting.
    pub(crate) fn read(
        layers: &[&Value],
        folder: &Path,
        problems: &mut Vec<String>,
    ) -> Preferences {
        let mut preferences = Preferences::default();
        for (key, value) in
            layers.iter().flat_map(|layer| entries(layer.get("tenon").unwrap_or(layer)))
        {
            if let Err(problem) = preferences.set(&key, value, folder) {
                problems.push(format!("in the editor's settings, `{key}`: {problem}"));
            }
        }
        preferences
    }

    fn set(&mut self, key: &str, value: &Value, folder: &Path) -> Result<(), String> {
        let paths = || {
            Ok::<_, String>(
                parse::<Vec<String>>(value)?.iter().map(|path| locate(path, folder)).collect(),
            )
        };
        match key {
            "python" => self.options.python = Some(locate_python(&parse::<String>(value)?, folder)),
            "defaultPython" => self.default_python = Some(locate(&parse::<String>(value)?, folder)),
            "searchPaths" => self.options.search_paths = paths()?,
            "stubs" => self.options.stubs = paths()?,
            "strict" => self.options.strict = Some(parse(value)?),
            "exclude" => self.options.exclude = parse(value)?,
            // Lua cannot tell an empty table from an empty list.
            "severity" | "inlayHints" if value.as_array().is_some_and(Vec::is_empty) => {}
            "severity" => self.options.severity = parse::<BTreeMap<_, _>>(value)?,
            "showChecks" => self.show_checks = parse(value)?,
            "progressDelay" => {
                self.progress_delay = Duration::from_millis(parse::<u32>(value)?.into())
            }
            "inlayHints.enabled" => self.show_hints = parse(value)?,
            "inlayHints.bindings" => self.hints.bindings = parse(value)?,
            "inlayHints.parameters" => self.hints.parameters = parse(value)?,
            "inlayHints.results" => self.hints.results = parse(value)?,
            "inlayHints.layers" => self.hints.layers = parse(value)?,
            "inlayHints.checks" => self.hints.asserts = parse(value)?,
            "inlayHints.maxLength" => self.hints.max_length = parse(value)?,
            "inlayHints" => {
                return Err("expected a table, with a switch for each kind of hint".to_owned());
            }
            // These are for the VS Code extension itself.
            "path" | "trace" => {}
            _ => {
                let advice = nearest(key, KEYS).map(|right| format!("; did you mean `{right}`?"));
                return Err(format!("there is no such setting{}", advice.unwrap_or_default()));
            }
        }
        Ok(())
    }
}

/// The settings that have a value, under their dotted names.
fn entries(section: &Value) -> Vec<(String, &Value)> {
    let mut entries = Vec::new();
    for (key, value) in section.as_object().into_iter().flatten() {
        match value.as_object().filter(|_| key == "inlayHints") {
            Some(kinds) => {
                entries.extend(kinds.iter().map(|(kind, value)| (format!("{key}.{kind}"), value)))
            }
            None => entries.push((key.clone(), value)),
        }
    }
    entries.retain(|(_, value)| !value.is_null() && *value != "");
    entries
}

fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| error.to_string())
}

fn locate(written: &str, folder: &Path) -> PathBuf {
    let path = Path::new(written);
    if path.starts_with("~") {
        path.to_owned()
    } else {
        folder.join(path.strip_prefix("${workspaceFolder}").unwrap_or(path))
    }
}

/// A bare name such as `python3` stays as it is, to be looked for on the path.
fn locate_python(written: &str, folder: &Path) -> PathBuf {
    let located = locate(written, folder);
    if located.exists() || Path::new(written).iter().count() > 1 { located } else { written.into() }
}
