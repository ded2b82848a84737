//! `tenon clear`: forgetting the failed checks and the shapes that `tenon run` has recorded.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use tenon_db::real_path;
use tenon_ide::Record;

use crate::failure::{Failure, Outcome};
use crate::terminal::{remark, show_path};

#[derive(Args)]
pub struct Arguments {
    /// A folder or a file of the project
    #[arg(default_value = ".", value_hint = ValueHint::AnyPath)]
    path: PathBuf,
}

pub fn run(Arguments { path }: Arguments) -> Outcome {
    if !path.exists() {
        return Err(Failure(format!("`{}` does not exist", show_path(&path))));
    }
    let Some(record) = Record::find(&real_path(&path)) else {
        remark("No failure is recorded.");
        return Ok(ExitCode::SUCCESS);
    };
    for file in record.files() {
        let name = show_path(&file);
        fs::remove_file(file)
            .map_err(|error| Failure(format!("cannot remove `{name}`: {error}")))?;
        remark(&format!("Removed `{name}`."));
    }
    Ok(ExitCode::SUCCESS)
}
