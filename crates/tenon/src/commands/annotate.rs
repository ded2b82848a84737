//! `tenon annotate`: the inferred annotations, as a diff or written into the files.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use serde_json::{Value, json};
use tenon_db::{Database, File};
use tenon_ide::{Basis, Detail, annotate, linter_advice, share_entries};

use crate::failure::Outcome;
use crate::formats::TextOrJson;
use crate::project::{ExclusionFlags, Project, SettingFlags, Start};
use crate::save;
use crate::terminal::{count, print, remark, show_path, warn};
use crate::workers::{WorkerFlags, for_each_file};

#[derive(Args)]
pub struct Arguments {
    /// Files and folders
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change the files
    #[arg(long)]
    write: bool,
    /// Write the ranks and names that the project's calls use, rather than the most general ones
    #[arg(long)]
    as_used: bool,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    exclusions: ExclusionFlags,
}

pub fn run(
    Arguments { paths, write, as_used, format, workers, settings, exclusions }: Arguments,
) -> Outcome {
    let project = Project::open(&paths, settings, Some(exclusions), Start::Unknown)?;
    workers.run(move || {
        let db = &*project.db;
        let (mut files, mut status) = (Vec::new(), ExitCode::SUCCESS);
        for file in project.paths.iter().map(|path| File::at(db, path)) {
            match save::obstacle(db, file) {
                Some(failure) => status = failure.report(),
                None if file.notebook(db).is_some() => {
                    warn(&format!("{}: notebooks are not annotated", show_path(file.path(db))))
                }
                None => files.push(file),
            }
        }
        let (mut changed, mut advice) = (Vec::new(), None);
        let basis = if as_used { Basis::AsUsed } else { Basis::EveryCall };
        for (file, text) in annotate(db, &files, basis, prepare) {
            advice = advice.or(linter_advice(db, file, file.text(db), &text).filter(|_| write));
            let done = match (write, format) {
                (true, _) => save::write(db, file, &text),
                (false, TextOrJson::Text) => save::diff(db, file, &text).and_then(print),
                (false, TextOrJson::Json) => Ok(()),
            };
            match done {
                Ok(()) => {
                    changed.push(json!({"path": file.path(db).to_string_lossy(), "text": text}))
                }
                Err(failure) => status = failure.report(),
            }
        }
        advice.into_iter().for_each(remark);
        match (format, count(changed.len(), "file")) {
            (TextOrJson::Json, _) => {
                print(format!("{}\n", json!({"files": Value::from(changed)})))?
            }
            _ if changed.is_empty() => remark("No annotation to add."),
            (_, files) if write => remark(&format!("Annotated {files}.")),
            (_, files) => remark(&format!("`--write` would annotate {files}.")),
        }
        Ok(status)
    })
}

fn prepare(db: &Database, files: &[File], detail: Detail) {
    let paths: Vec<PathBuf> = files.iter().map(|file| file.path(db).to_owned()).collect();
    for_each_file(db, &paths, |db, file| share_entries(db, file, detail));
}
