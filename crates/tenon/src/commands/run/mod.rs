//! `tenon run`: a program under the user's interpreter, with its checks inserted in memory.

mod assistant;
mod recording;
mod survey;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use clap::{Args, ValueHint};
use serde_json::json;
use tenon_db::{Settings, real_path};
use tenon_ide::Record;

use crate::failure::{Failure, Outcome};
use crate::project::SettingFlags;
use crate::terminal::show_path;
use crate::workers::WorkerFlags;

const REWRITING: &str = include_str!("rewriting.py");
const RECORDER: &str = include_str!("recorder.py");
const RUNNER: &str = include_str!("runner.py");
/// The runner comes through the environment, so that a list of processes stays readable. It binds
/// no name in `__main__`, which is the program's.
const BOOTSTRAP: &str = "(lambda it: exec(compile(it, '<tenon>', 'exec'), {'SOURCE': it}))\
    (__import__('os').environ.pop('TENON_RUNNER'))";

#[derive(Args)]
#[command(
    override_usage = "tenon run [OPTIONS] SCRIPT [ARG]...\n       tenon run [OPTIONS] -m MODULE [ARG]..."
)]
pub struct Arguments {
    /// Run a module, as `python -m` does
    #[arg(short = 'm')]
    is_module: bool,
    /// The script or the module, and then its own arguments
    #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    program: Vec<OsString>,
    /// Also keep the shapes that variables and parameters take, for hints and later checks
    #[arg(long)]
    record: bool,
    /// Answer one request of the running program's
    #[arg(long, hide = true)]
    assist: bool,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { is_module, program, record: keeps_shapes, assist, workers, settings } =
        arguments;
    let folder = if is_module {
        real_path(Path::new("."))
    } else {
        folder_of(Path::new(&program[0]), assist)?
    };
    let (settings, record) =
        (Settings::discover(&folder, &settings.options())?, Record::for_run(&folder));
    if assist {
        return workers.run(|| assistant::answer(settings, &record));
    }
    let own = env::current_exe()
        .map_err(|error| Failure(format!("cannot find Tenon's own program: {error}")))?;
    let given: Vec<OsString> =
        env::args_os().skip_while(|argument| argument != "run").skip(1).collect();
    let assistant = [own.into(), "run".into(), "--assist".into()].into_iter();
    let assistant = assistant.chain(given[..=given.len() - program.len()].iter().cloned());
    let folders = [&folder, &settings.root].into_iter().chain(&settings.search_paths);
    let runner_settings = json!({
        "is_module": is_module,
        "assistant": Vec::from_iter(assistant.map(|argument| argument.to_string_lossy().into_owned())),
        "folders": Vec::from_iter(folders.map(|folder| folder.to_string_lossy())),
    });
    let interpreter = interpreter(&settings);
    let mut command = Command::new(&interpreter);
    command.args(["-c", BOOTSTRAP]).args(program);
    command.env("TENON_RUNNER", RUNNER).env("TENON_RUNNER_SETTINGS", runner_settings.to_string());
    command.env("TENON_RUNNER_REWRITING", REWRITING);
    command.env("TENON_RUNNER_RECORDER", if keeps_shapes { RECORDER } else { "" });
    let error = hand_over(command);
    Err(Failure(format!(
        "cannot start `{}`: {error}; name an interpreter with `--python`",
        interpreter.display()
    )))
}

/// Python also runs a folder that has a `__main__.py`. A script that is already running may since
/// have gone.
fn folder_of(script: &Path, is_running: bool) -> Outcome<PathBuf> {
    let path = real_path(script);
    match fs::metadata(&path) {
        Ok(metadata) if metadata.is_dir() => Ok(path),
        Err(error) if !is_running => {
            Err(Failure(format!("cannot run `{}`: {error}", show_path(script))))
        }
        _ if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb")) => {
            Err(Failure(format!("cannot run `{}`: it is a notebook", show_path(script))))
        }
        _ => Ok(path.parent().unwrap_or(&path).to_owned()),
    }
}

/// A launcher on the path, such as pyenv's, is no environment that Tenon can read, but it starts
/// one.
fn interpreter(settings: &Settings) -> PathBuf {
    let known =
        settings.environment.as_ref().and_then(|environment| environment.interpreter.clone());
    known.unwrap_or_else(|| if cfg!(windows) { "python" } else { "python3" }.into())
}

/// Signals, streams and the exit status are the program's own.
#[cfg(unix)]
fn hand_over(mut command: Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(&mut command)
}

#[cfg(not(unix))]
fn hand_over(mut command: Command) -> std::io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    }
}
