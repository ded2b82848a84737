//! What `runner.py` asks of Tenon while the program runs: one request on standard input, one answer
//! on standard output.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tenon_db::{Database, File, Settings, syntax_errors};
use tenon_ide::{
    Anchor, Blame, Callers, FailedCheck, Obligation, Patches, Place, Record, Reliance, TextRange,
    plan,
};

use super::{recording, survey};
use crate::failure::{Failure, Outcome};
use crate::terminal::{print, show_path, warn};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    /// The asserts of a file, or `null` if it gets none.
    Plan { path: PathBuf, is_main: bool },
    /// The files of the package in a folder that get asserts, or `null` if all do.
    Survey(PathBuf),
    /// Whether an assert that is false stops the program. `patches` are those of the files that
    /// have been loaded with a plan, and `others` are the rest.
    Stands { relies_on: Vec<Reliance>, patches: Vec<Patches>, others: Vec<PathBuf> },
    /// Records a failure that the program has not caught.
    Failure(Box<Failed>),
    /// Records the shapes so far, and tells at how many places there was an array.
    Record(recording::Run),
}

#[derive(Deserialize)]
struct Failed {
    file: Source,
    assertion: Planned,
    witness: String,
    /// With the line of the call.
    caller: Option<(Source, u32)>,
}

/// A file as it was when it was loaded. It may have been edited in the hours since.
#[derive(Deserialize)]
struct Source {
    path: PathBuf,
    text: String,
}

#[derive(Serialize, Deserialize)]
struct Planned {
    range: [u32; 2],
    line: u32,
    blame: Blame,
    foretells: bool,
    obligation: Option<Obligation>,
    relies_on: Vec<Reliance>,
}

pub fn answer(settings: Settings, record: &Record) -> Outcome {
    let request = serde_json::from_reader(io::stdin().lock());
    let answer = match request
        .map_err(|error| Failure(format!("cannot read the program's request: {error}")))?
    {
        Request::Plan { path, is_main } if !is_main && settings.excludes(&path, false) => {
            Value::Null
        }
        Request::Plan { path, is_main } => {
            plan_of(settings, &path, if is_main { Callers::Script } else { Callers::Anyone })
        }
        Request::Survey(package) => json!(survey::wanted_files(&package, &settings)),
        Request::Stands { relies_on, mut patches, others } => {
            let texts = others.iter().filter_map(|path| fs::read(path).ok());
            patches.extend(texts.map(|text| Patches::of_text(&String::from_utf8_lossy(&text))));
            (!Patches::disturb(&patches, &relies_on)).into()
        }
        Request::Record(run) => {
            let count = recording::keep(settings, record, run).inspect_err(|error| {
                let path = show_path(&record.recording_path());
                warn(&format!("cannot record the shapes in `{path}`: {error}"));
            });
            json!(count.ok())
        }
        Request::Failure(failed) => {
            if let Err(error) = add(record, *failed) {
                warn(&format!(
                    "cannot record the failure in `{}`: {error}",
                    show_path(&record.path())
                ));
            }
            Value::Null
        }
    };
    print(answer.to_string())?;
    Ok(ExitCode::SUCCESS)
}

fn plan_of(settings: Settings, path: &Path, callers: Callers) -> Value {
    let mut db = ManuallyDrop::new(Database::new());
    db.set_projects(vec![settings]);
    let file = File::at(&*db, path);
    let syntax_error = syntax_errors(&*db, file).first().map(|error| error.message.clone());
    if let Some(cause) = file.error(&*db).map(ToString::to_string).or(syntax_error) {
        warn(&format!("`{}` runs without checks: {cause}", show_path(path)));
        return Value::Null;
    }
    let plan = plan(&mut db, file, callers);
    let assertions = plan.assertions.into_iter().map(|assertion| Planned {
        range: [assertion.range.start().into(), assertion.range.end().into()],
        line: Place { file, range: assertion.range }.start(&*db).line,
        blame: assertion.blame,
        foretells: assertion.foretells,
        obligation: assertion.obligation,
        relies_on: assertion.relies_on,
    });
    json!({
        "path": path.to_string_lossy(),
        "text": file.text(&*db),
        "base": plan.base,
        "insertions": Vec::from_iter(plan.insertions.iter().map(|edit| (u32::from(edit.range.start()), &edit.text))),
        "assertions": Vec::from_iter(assertions),
        "patches": plan.patches,
        "reached": Vec::from_iter(plan.reached.iter().map(|it| it.path(&*db).to_string_lossy())),
    })
}

fn add(record: &Record, Failed { file, assertion, witness, caller }: Failed) -> io::Result<()> {
    let [start, end] = assertion.range.map(Into::into);
    let place = Anchor::new(
        record.root(),
        &file.path,
        &file.text,
        TextRange::empty(start).cover_offset(end),
    );
    record.add(&FailedCheck {
        place: place.ok_or_else(|| io::Error::other("its place is not in the file"))?,
        caller: caller.and_then(|(Source { path, text }, line)| {
            Anchor::of_line(record.root(), &path, &text, line)
        }),
        witness,
        obligation: assertion.obligation,
    })
}
