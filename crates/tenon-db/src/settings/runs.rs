//! The command lines with which a project's scripts are run.

use std::path::{Path, PathBuf};

use crate::paths::real_path;

/// In which scenarios code is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scenarios {
    /// With the default arguments, and as the `runs` say.
    #[default]
    All,
    OnlyRuns,
    None,
}

/// One way to start a script.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// Real.
    pub script: PathBuf,
    pub arguments: Vec<String>,
    /// The working folder.
    pub folder: PathBuf,
}

impl Run {
    /// Reads `train.py --width 8` or `python -m pkg.train --width 8`, as a shell in `root` would.
    pub(super) fn parse(line: &str, root: &Path) -> Result<Run, String> {
        let words = shlex::split(line).ok_or("has a quote that is not closed")?;
        let is_python = |word: &String| word.starts_with("python") && !word.ends_with(".py");
        let skipped = usize::from(words.first().is_some_and(is_python));
        let (script, arguments) = match &words[skipped..] {
            [flag, module, arguments @ ..] if flag == "-m" => {
                let places =
                    [root.to_owned(), root.join("src")].map(|it| it.join(module.replace('.', "/")));
                let files = places.map(|it| [it.join("__main__.py"), it.with_extension("py")]);
                let script = files.into_iter().flatten().find(|file| file.is_file());
                (script.ok_or(format!("names no module of the project: `{module}`"))?, arguments)
            }
            [name, arguments @ ..] if root.join(name).is_file() => (root.join(name), arguments),
            [name, ..] => {
                return Err(format!("must start with a script, and `{name}` does not exist"));
            }
            [] => return Err("must start with a script".into()),
        };
        Ok(Run {
            script: real_path(&script),
            arguments: arguments.to_vec(),
            folder: root.to_owned(),
        })
    }
}
