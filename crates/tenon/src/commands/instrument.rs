//! `tenon instrument`: a file with its run-time checks written in.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use tenon_db::File;
use tenon_ide::instrument;

use crate::failure::{Failure, Outcome};
use crate::project::{Project, SettingFlags, Start};
use crate::save;
use crate::terminal::{count, print, remark, show_path};
use crate::workers::WorkerFlags;

#[derive(Args)]
pub struct Arguments {
    /// A Python file
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Print only the changes
    #[arg(long, conflicts_with = "write")]
    diff: bool,
    /// Change the file
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(Arguments { file: path, diff, write, workers, settings }: Arguments) -> Outcome {
    let name = show_path(&path);
    if path.is_dir() {
        return Err(Failure(format!("`{name}` is a folder; name one file")));
    }
    let Project { mut db, .. } =
        Project::open(std::slice::from_ref(&path), settings, None, Start::Unknown)?;
    workers.run(move || {
        let file = File::at(&*db, &path);
        if let Some(failure) = save::obstacle(&*db, file) {
            return Err(failure);
        } else if file.notebook(&*db).is_some() {
            return Err(Failure(format!("{name}: notebooks are not instrumented")));
        }
        let (text, asserts) = instrument(&mut db, file);
        let db = &*db;
        match (diff, write) {
            (false, false) => print(
                file.encoding(db)
                    .encode(&text)
                    .map_err(|error| Failure(format!("{name}: {error}")))?,
            )?,
            _ if text == file.text(db) => remark("No check to add."),
            (true, _) => print(save::diff(db, file, &text)?)?,
            (_, true) => {
                save::write(db, file, &text)?;
                remark(&format!("`{name}` now has {}.", count(asserts, "run-time check")));
            }
        }
        Ok(ExitCode::SUCCESS)
    })
}
