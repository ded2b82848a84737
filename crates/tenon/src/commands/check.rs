//! `tenon check`: the diagnostics of files, notebooks and folders.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum, ValueHint};
use tenon_db::Database;
use tenon_ide::{
    Checked, Code, Detail, Diagnostic, Place, Severity, TextRange, check, share_entries,
};

use crate::failure::{Failure, Outcome};
use crate::formats::{Summary, github, json, sarif, text};
use crate::project::{ExclusionFlags, Project, SettingFlags};
use crate::terminal::print;
use crate::workers::{WorkerFlags, for_each_file};

#[derive(Args)]
pub struct Arguments {
    /// Files, notebooks and folders
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// List the run-time checks too
    #[arg(long)]
    show_checks: bool,
    /// List the hints too
    #[arg(long)]
    show_hints: bool,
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
    let Arguments { paths, format, show_checks, show_hints, workers, settings, exclusions } =
        arguments;
    let project = Project::open(&paths, settings, Some(exclusions))?;
    // Help on annotations needs signatures, and only checks have such help.
    let detail =
        if show_checks && format == Format::Text { Detail::General } else { Detail::Verdicts };
    workers.run(move || {
        let db = &*project.db;
        let Checked { mut diagnostics, proved } = check_all(db, &project.paths, detail);
        let summary = Summary::of(project.paths.len(), proved, &diagnostics);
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

fn check_all(db: &Database, paths: &[PathBuf], detail: Detail) -> Checked {
    let results = for_each_file(db, paths, |db, file| {
        share_entries(db, file, Detail::Verdicts);
        check(db, file, detail)
    });
    let mut all = Checked::default();
    for (file, result) in results {
        match result {
            Ok(Checked { diagnostics, proved }) => {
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
