//! Turning the log that `recorder.py` keeps into the project's recording.

use std::collections::HashMap;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Deserialize;
use tenon_db::recording::{Frame, Passing, SeenArray, Sighting, Trace, stored_path};
use tenon_db::{Database, File, Settings};
use tenon_ide::Record;

#[derive(Deserialize)]
pub struct Run {
    log: PathBuf,
    /// A real path, or the name of a module from outside the project.
    script: PathBuf,
    arguments: Vec<String>,
    started: u64,
}

/// A line of the log. A file goes by a name that changes with its text.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Event {
    Source {
        file: String,
        path: PathBuf,
        text: String,
    },
    Value {
        file: String,
        line: u32,
        column: u32,
        name: String,
        array: Option<SeenArray>,
    },
    Call {
        function: (String, u32),
        file: String,
        line: u32,
        end: Option<[u32; 2]>,
        passing: Passing,
    },
}

/// Gives the number of places that had an array.
pub fn keep(settings: Settings, record: &Record, run: Run) -> io::Result<usize> {
    let log = fs::read(&run.log)?;
    // A worker may have been killed in the middle of a line.
    let lines = log.split(|byte| *byte == b'\n');
    let events: Vec<Event> = lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
    let mut db = ManuallyDrop::new(Database::new());
    db.set_projects(vec![settings.clone()]);
    // Of a file that was edited and loaded again, the first text counts.
    let mut files: HashMap<&str, File> = HashMap::new();
    let mut paths: Vec<&Path> = Vec::new();
    for event in &events {
        if let Event::Source { file, path, text } = event
            && !paths.contains(&&**path)
            && (*path == run.script || !settings.excludes(path, false))
        {
            paths.push(path);
            files.insert(file, db.open(path, text.clone()));
        }
    }
    let mut trace = Trace {
        script: stored_path(record.root(), &run.script),
        arguments: run.arguments,
        started: run.started,
        sightings: Vec::new(),
        calls: Vec::new(),
    };
    let find = |name: &String| files.get(name.as_str()).copied();
    for event in &events {
        match *event {
            Event::Value { ref file, line, column, ref name, ref array }
                if let Some(file) = find(file) =>
            {
                let (name, array) = (name.as_str().into(), array.clone());
                trace.sightings.push(Sighting { file, line, column, name, array });
            }
            Event::Call { function: (ref own, start), ref file, line, end, passing }
                if let Some((own, file)) = find(own).zip(find(file)) =>
            {
                trace.calls.push(((own, start), Frame { file, line, end }, passing));
            }
            _ => {}
        }
    }
    let stored = trace.stored(&*db, record.root());
    record.keep_run(&stored)?;
    Ok(stored.array_count())
}
