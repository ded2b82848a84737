//! `tenon clear`: forgetting the checks that failed under `tenon run`.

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
    let name = show_path(&record.path());
    record.clear().map_err(|error| Failure(format!("cannot remove `{name}`: {error}")))?;
    remark(&format!("Removed `{name}`."));
    Ok(ExitCode::SUCCESS)
}
