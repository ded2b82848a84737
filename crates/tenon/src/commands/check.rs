//! `tenon check`: the diagnostics of files, notebooks and folders.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum, ValueHint};
use tenon_db::{Database, File, settings, unresolved_imports};
use tenon_ide::{
    Checked, Code, Detail, Diagnostic, Place, Severity, TextRange, check, share_entries,
};

use crate::failure::{Failure, Outcome};
use crate::formats::{Summary, Surroundings, github, json, sarif, text};
use crate::project::{ExclusionFlags, Project, ScriptFlags, SettingFlags};
use crate::terminal::{one_line, print, remark, show_path};
use crate::workers::{WorkerFlags, for_each_file};

#[derive(Args)]
pub struct Arguments {
    /// Files, notebooks and folders [default: .]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// List the run-time checks too
    #[arg(long)]
    show_checks: bool,
    /// List the hints too
    #[arg(long)]
    show_hints: bool,
    /// Name the settings, the environment and the imports that were not found
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    script: ScriptFlags,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    exclusions: ExclusionFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// With the source lines
    #[default]
    Text,
    /// One line for each diagnostic
    Concise,
    /// Every severity, for programs
    Json,
    /// Annotations in GitHub Actions
    Github,
    /// SARIF 2.1.0
    Sarif,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments {
        paths,
        format,
        show_checks,
        show_hints,
        verbose,
        script,
        workers,
        settings,
        exclusions,
    } = arguments;
    let (mut paths, start) = script.split(paths)?;
    if paths.is_empty() {
        paths.push(".".into());
    }
    let project = Project::open(&paths, settings, Some(exclusions), start)?;
    // Help on annotations needs signatures, and only checks have such help.
    let detail =
        if show_checks && format == Format::Text { Detail::General } else { Detail::Verdicts };
    workers.run(move || {
        let db = &*project.db;
        let checked = check_all(db, &project.paths, detail);
        let files: Vec<File> = project.paths.iter().map(|path| File::at(db, path)).collect();
        let summary = Summary::of(files.len(), &checked, surroundings(db, &files));
        let mut diagnostics = checked.diagnostics;
        if verbose {
            describe(db, &files, &summary.surroundings);
        }
        diagnostics.retain(|diagnostic| match diagnostic.severity {
            Severity::Check => show_checks || format == Format::Json,
            Severity::Hint => show_hints || format == Format::Json,
            Severity::Error | Severity::Warning => true,
        });
        print(match format {
            Format::Text => text::full(db, &diagnostics, &summary),
            Format::Concise => text::concise(db, &diagnostics, &summary),
            Format::Json => json::report(db, &diagnostics, &summary),
            Format::Github => github::report(db, &diagnostics),
            Format::Sarif => sarif::report(db, &diagnostics),
        })?;
        Ok(ExitCode::from(u8::from(summary.errors > 0)))
    })
}

fn surroundings(db: &Database, files: &[File]) -> Surroundings {
    let environment = files.first().and_then(|file| settings(db, *file).environment.as_ref());
    let unresolved = files.iter().flat_map(|file| unresolved_imports(db, *file));
    let unresolved: BTreeSet<String> = unresolved.map(ToString::to_string).collect();
    Surroundings {
        environment: environment.map(|it| it.prefix.to_string_lossy().into_owned()),
        unresolved: unresolved.into_iter().collect(),
    }
}

fn describe(db: &Database, files: &[File], surroundings: &Surroundings) {
    let say = |label: &str, text: &str| remark(&format!("{label}: {}", one_line(text)));
    let mut roots = HashSet::new();
    for project in files.iter().map(|it| settings(db, *it)).filter(|it| roots.insert(&it.root)) {
        say("project", &project.root.to_string_lossy());
        say("settings", &project.file.as_deref().map_or("none".into(), show_path));
        let environment = project.environment.as_ref().map(|found| {
            let version = found.version.map(|it| format!(" (Python {it})")).unwrap_or_default();
            format!("{}{version}", found.prefix.display())
        });
        say(
            "environment",
            environment.as_deref().unwrap_or("none found; name one with `--python`"),
        );
        project.search_paths.iter().for_each(|path| say("search path", &path.to_string_lossy()));
    }
    if !surroundings.unresolved.is_empty() {
        say("not found", &surroundings.unresolved.join(", "));
    }
}

fn check_all(db: &Database, paths: &[PathBuf], detail: Detail) -> Checked {
    let results = for_each_file(db, paths, |db, file| {
        // The summary needs these, and here they are sought in parallel.
        unresolved_imports(db, file);
        share_entries(db, file, Detail::Verdicts);
        check(db, file, detail)
    });
    let mut all = Checked::default();
    for (file, result) in results {
        match result {
            Ok(Checked { diagnostics, proved, unfollowed }) => {
                all.unfollowed = all.unfollowed.saturating_add(unfollowed);
                all.diagnostics.extend(diagnostics);
                all.proved = all.proved.saturating_add(proved);
            }
            Err(Failure(message)) => {
                let place = Place { file, range: TextRange::default() };
                all.diagnostics.push(Diagnostic::new(Code::InternalError, place, message));
            }
        }
    }
    // Every file that uses a faulty stub or a damaged record finds the fault.
    let mut faults = HashSet::new();
    all.diagnostics.retain(|it| {
        !matches!(it.code, Code::InvalidStub | Code::DamagedRecord) || faults.insert(it.place)
    });
    all
}
