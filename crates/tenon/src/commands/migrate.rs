//! `tenon migrate`: answers about the typings under which a function works.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use tenon_db::{File, syntax_errors};
use tenon_ide::Place;
use tenon_ide::migration::{BadQuestion, Question, add_types, migrate};

use crate::failure::{Failure, Outcome};
use crate::formats::{TextOrJson, migration};
use crate::project::{Project, SettingFlags, Start};
use crate::terminal::{print, show_path};
use crate::workers::WorkerFlags;

#[derive(Args)]
pub struct Arguments {
    /// The file and the function, as in `net.py:attend` or `net.py:Net.forward`
    #[arg(value_name = "FILE:FUNCTION", value_parser = split_target)]
    target: (PathBuf, String),
    /// A condition on the parameters, as in "5 <= x.shape[0] <= 20" (repeatable)
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    constraints: Vec<String>,
    /// The constructor's arguments, as in "num_classes=10"
    #[arg(long, value_name = "ARGUMENTS", allow_hyphen_values = true)]
    init: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

fn split_target(text: &str) -> Result<(PathBuf, String), &'static str> {
    let is_dotted_name = |name: &str| {
        let is_name = |part: &str| !part.is_empty() && !part.contains(['/', '\\', ' ', '(']);
        name.split('.').count() <= 2 && name.split('.').all(is_name)
    };
    match text.rsplit_once(':') {
        Some((file, function)) if !file.is_empty() && is_dotted_name(function) => {
            Ok((file.into(), function.into()))
        }
        _ => Err("write it as `net.py:function` or `net.py:Class.method`"),
    }
}

pub fn run(
    Arguments { target: (path, function), constraints, init, format, workers, settings }: Arguments,
) -> Outcome {
    if path.is_dir() {
        return Err(Failure(format!("`{}` is a folder: name a file", path.display())));
    }
    let project = Project::open(std::slice::from_ref(&path), settings, None, Start::Unknown)?;
    workers.run(move || {
        let db = &*project.db;
        let file = File::at(db, project.paths.first().unwrap_or(&path));
        let name = show_path(file.path(db));
        if let Some(error) = file.error(db) {
            return Err(Failure(format!("{name}: {error}")));
        } else if let Some(error) = syntax_errors(db, file).first() {
            let line = Place { file, range: error.range }.start(db).line;
            return Err(Failure(format!("{name}:{line}: {}", error.message)));
        }
        let question = Question { file, function, init, constraints };
        let mut space = migrate(db, &question)
            .map_err(|BadQuestion(cause)| Failure(format!("{name}: {cause}")))?;
        let types = add_types(db, &mut space);
        print(match format {
            TextOrJson::Text => migration::text(db, &space, types.as_ref()),
            TextOrJson::Json => migration::json(db, &space, types.as_ref()),
        })?;
        Ok(ExitCode::SUCCESS)
    })
}
