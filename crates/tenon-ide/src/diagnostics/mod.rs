//! Everything that Tenon has to say against a file.

mod code;
mod ignore;
mod merge;
mod origin;

use tenon_db::{BodyId, Db, File, FileKind, Level, parse, settings, syntax_errors};
use tenon_infer::{Check, Detail, Finding, FindingKind, Fix, Report, Site};
use tenon_syntax::{SyntaxError, TextRange};

pub use self::code::{About, Code, Severity};
pub(crate) use self::ignore::Ignores;
pub(crate) use self::origin::without_type_tests;
use crate::annotation::describe;
use crate::branch::Branch;
use crate::place::{Place, excerpt};
use crate::record::add_warnings;
use crate::reports::reports;

/// An assert that is longer than this is not spelled out beside its message.
const LONGEST_REMARK: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// In the file that was checked, except for [`Code::InvalidStub`] and [`Code::DamagedRecord`].
    pub place: Place,
    pub message: String,
    pub related: Vec<Note>,
    /// What to do about it, as in "change `400` to `576`".
    pub help: Vec<String>,
    /// The run-time assert that goes here.
    pub check: Option<Check>,
    /// The assert for people, on the name of the value that enters where it has one.
    pub assertion: Option<String>,
    /// For a check: whether the user can remove it, so that it is worth their attention.
    pub is_actionable: bool,
    /// For a check: the other places of its file that need it.
    pub uses: Vec<TextRange>,
    /// The side of a constant branch that never runs.
    pub unnecessary: Option<TextRange>,
    pub(crate) finding: Option<(FindingKind, Site)>,
    pub(crate) fixes: Vec<Fix>,
}

/// Another place that explains a diagnostic. It is never in a built-in stub.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Checked {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of obligations proved.
    pub proved: u32,
    /// The number of statements that were given up.
    pub unfollowed: u32,
}

/// The file's diagnostics, with the severities of its settings and without those that are silenced.
///
/// [`Detail::Verdicts`] is the fastest. [`Detail::General`] gives the same verdicts, and adds help
/// on annotations.
pub fn check(db: &dyn Db, file: File, detail: Detail) -> Checked {
    let mut checked = check_unfiltered(db, file, detail);
    add_warnings(db, file, detail, &mut checked.diagnostics);
    let ignores = Ignores::of(db, file);
    checked.diagnostics.extend(ignores.iter().flat_map(Ignores::mistakes));
    let is_silenced = |code, place: Place| {
        place.file == file
            && ignores.as_ref().is_some_and(|ignores| ignores.silences(code, place.range))
    };
    checked.diagnostics.retain(|diagnostic| !is_silenced(diagnostic.code, diagnostic.place));
    if file.error(db).is_none() {
        let reports = reports(db, file, Detail::Verdicts, |_| true);
        let origins: Vec<_> = reports.iter().flat_map(|(_, report)| &report.origins).collect();
        origin::gather(db, &origins, &mut checked.diagnostics, |place| {
            is_silenced(Code::RuntimeCheck, place)
        });
    }
    let levels = &settings(db, file).severity;
    checked.diagnostics.retain_mut(|diagnostic| {
        diagnostic.severity = match levels.get(diagnostic.code.name()) {
            None => diagnostic.severity,
            Some(Level::Error) => Severity::Error,
            Some(Level::Warning) => Severity::Warning,
            Some(Level::Check) => Severity::Check,
            Some(Level::Hint) => Severity::Hint,
            Some(Level::Ignore) => return false,
        };
        true
    });
    checked.diagnostics.sort_by_key(|Diagnostic { place, code, .. }| {
        (place.range.start(), place.range.end(), *code)
    });
    checked
}

/// What is wrong with the file, whether or not the user wants to hear it.
pub(crate) fn check_unfiltered(db: &dyn Db, file: File, detail: Detail) -> Checked {
    if let Some(error) = file.error(db) {
        let place = Place { file, range: TextRange::default() };
        return Checked {
            diagnostics: vec![Diagnostic::new(Code::UnreadableFile, place, error.to_string())],
            ..Checked::default()
        };
    }
    let reports = reports(db, file, Detail::Verdicts, |_| true);
    let mut findings = merge::merge(reports.iter().map(|(_, report)| *report));
    if detail == Detail::General {
        add_annotations(db, file, &reports, &mut findings);
    }
    let has_branch =
        findings.iter().any(|finding| matches!(finding.kind, FindingKind::ConstantBranch(_)));
    let root = has_branch.then(|| parse(db, file).syntax());
    let malformed = |it: &SyntaxError| {
        Diagnostic::new(Code::SyntaxError, Place { file, range: it.range }, it.message.clone())
    };
    let mut diagnostics: Vec<_> = syntax_errors(db, file).iter().map(malformed).collect();
    for mut diagnostic in
        findings.into_iter().filter_map(|finding| Diagnostic::of_finding(db, finding))
    {
        if let (Some((FindingKind::ConstantBranch(value), _)), Some(root)) =
            (diagnostic.finding, &root)
        {
            diagnostic.unnecessary =
                Branch::with_test(root, diagnostic.place.range).and_then(|it| it.dead_side(value));
        }
        diagnostics.push(diagnostic);
    }
    let total = |count: fn(&Report) -> u32| reports.iter().map(|(_, report)| count(report)).sum();
    Checked {
        diagnostics,
        proved: total(|report| report.proved),
        unfollowed: total(|report| report.unfollowed),
    }
}

/// Gives each check the fixes that need a signature.
fn add_annotations(
    db: &dyn Db,
    file: File,
    verdicts: &[(BodyId, &Report)],
    findings: &mut [Finding],
) {
    let has_check = |entry| {
        verdicts.iter().any(|(own, report)| {
            *own == entry && report.findings.iter().any(|it| it.check.is_some())
        })
    };
    let general = reports(db, file, Detail::General, has_check);
    for fuller in merge::merge(general.iter().map(|(_, report)| *report))
        .into_iter()
        .filter(|it| it.check.is_some())
    {
        if let Some(finding) =
            findings.iter_mut().find(|it| (it.kind, it.site) == (fuller.kind, fuller.site))
        {
            finding.fixes = fuller.fixes;
        }
    }
}

impl Diagnostic {
    pub fn new(code: Code, place: Place, message: String) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.about().severity,
            place,
            message,
            related: Vec::new(),
            help: Vec::new(),
            check: None,
            assertion: None,
            is_actionable: false,
            uses: Vec::new(),
            unnecessary: None,
            finding: None,
            fixes: Vec::new(),
        }
    }

    fn of_finding(db: &dyn Db, finding: Finding) -> Option<Diagnostic> {
        let Finding { kind, site, message, related, check, fixes, .. } = finding;
        let related = related
            .into_iter()
            .filter(|related| related.site.body.file.kind(db) != FileKind::BuiltinStub);
        Some(Diagnostic {
            related: related
                .filter_map(|it| Some(Note { place: Place::of(db, it.site)?, message: it.message }))
                .collect(),
            help: fixes.iter().filter_map(|fix| advice(db, fix)).collect(),
            check,
            finding: Some((kind, site)),
            fixes,
            ..Diagnostic::new(kind.into(), Place::of(db, site)?, message)
        })
    }

    /// The assert and why it could not be proved, as far as the message does not say so.
    pub fn remarks(&self) -> Vec<String> {
        let Some(Check { reason, assertion, is_unstated, .. }) = &self.check else {
            return Vec::new();
        };
        let assertion = (self.assertion.as_ref().or((!is_unstated).then_some(assertion)))
            .filter(|it| it.len() <= LONGEST_REMARK && !self.message.contains(*it));
        let assertion =
            assertion.map(|assertion| format!("checked at run time: `assert {assertion}`"));
        assertion
            .into_iter()
            .chain(
                (!self.message.contains(", since ") && !self.message.contains(reason))
                    .then(|| reason.clone()),
            )
            .collect()
    }

    /// The Python expression of a check.
    pub fn shown_assertion(&self) -> Option<&str> {
        self.assertion.as_deref().or(Some(&self.check.as_ref()?.assertion))
    }

    /// The message and its remarks, for where there is room for only one text.
    pub fn full_message(&self) -> String {
        [vec![self.message.clone()], self.remarks()].concat().join("; ")
    }
}

pub(crate) fn advice(db: &dyn Db, fix: &Fix) -> Option<String> {
    let code = |site: Site| Place::of(db, site).map(|place| excerpt(place.text(db), 40));
    match fix {
        Fix::Replace(replacements) => {
            let parts = replacements
                .iter()
                .map(|(site, text)| Some(format!("`{}` to `{text}`", code(*site)?)));
            let mut parts = parts.collect::<Option<Vec<_>>>()?;
            parts.dedup();
            let both = if parts.len() < replacements.len() { " in both places" } else { "" };
            Some(format!("change {}{both}", parts.join(" and ")))
        }
        Fix::Annotate(annotations) => {
            let parts = annotations
                .iter()
                .map(|(site, it)| Some(format!("`{}` as `{}`", code(*site)?, describe(it))));
            Some(format!("annotate {}", parts.collect::<Option<Vec<_>>>()?.join(" and ")))
        }
    }
}
