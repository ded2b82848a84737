//! Diagnostics for people at a terminal.

use annotate_snippets::renderer::{
    DEFAULT_EMPHASIS_STYLE, DEFAULT_ERROR_STYLE, DEFAULT_INFO_STYLE, DEFAULT_WARNING_STYLE,
};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tenon_db::{Db, line_index};
use tenon_ide::{Diagnostic, Place, Severity};

use super::{Summary, show_place, show_source};
use crate::terminal::{count, has_color, one_line, paint};

/// Of a longer expression, only the first line is marked.
const MAX_MARKED_LINES: u32 = 4;
/// Of the imports that were not found.
const MAX_NAMED: usize = 5;

pub fn full(db: &dyn Db, diagnostics: &[Diagnostic], summary: &Summary) -> String {
    let renderer = if has_color() { Renderer::styled() } else { Renderer::plain() };
    let rendered =
        diagnostics.iter().map(|diagnostic| renderer.render(&[group(db, diagnostic)]) + "\n\n");
    rendered.chain([last_line(summary)]).collect()
}

pub fn concise(db: &dyn Db, diagnostics: &[Diagnostic], summary: &Summary) -> String {
    let line = |diagnostic: &Diagnostic| {
        let style = match diagnostic.severity {
            Severity::Error => DEFAULT_ERROR_STYLE,
            Severity::Warning => DEFAULT_WARNING_STYLE,
            Severity::Check | Severity::Hint => DEFAULT_INFO_STYLE,
        };
        let label = paint(style, &format!("{}[{}]", diagnostic.severity.name(), diagnostic.code));
        format!(
            "{}: {label}: {}\n",
            show_place(db, diagnostic.place),
            one_line(&diagnostic.full_message())
        )
    };
    diagnostics.iter().map(line).chain([last_line(summary)]).collect()
}

fn last_line(summary: &Summary) -> String {
    let &Summary { files, proved, checks, errors, warnings, .. } = summary;
    let errors = if errors == 0 { "no errors".into() } else { count(errors, "error") };
    let warnings =
        if warnings == 0 { "".into() } else { format!(", {}", count(warnings, "warning")) };
    let verdict = paint(DEFAULT_EMPHASIS_STYLE, &format!("{errors}{warnings}"));
    let unfollowed = match summary.unfollowed {
        0 => String::new(),
        statements => format!(", {} not followed", count(statements as usize, "statement")),
    };
    format!(
        "{}Checked {}: {verdict} ({proved} proved, {}{unfollowed}).\n",
        not_found(&summary.surroundings.unresolved),
        count(files, "file"),
        count(checks, "run-time check")
    )
}

fn not_found(modules: &[String]) -> String {
    if modules.is_empty() {
        return String::new();
    }
    let named: Vec<_> = modules.iter().take(MAX_NAMED).map(|name| format!("`{name}`")).collect();
    let more = match modules.len() - named.len() {
        0 => String::new(),
        count => format!(" and {count} more (`--verbose` lists them)"),
    };
    format!("Imports not found, so their values are unknown: {}{more}.\n", named.join(", "))
}

struct Mark {
    place: Place,
    kind: AnnotationKind,
    label: Option<String>,
}

fn group(db: &dyn Db, diagnostic: &Diagnostic) -> Group<'static> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Check | Severity::Hint => Level::INFO.with_name(diagnostic.severity.name()),
    };
    let mut group = Group::with_title(
        level.primary_title(one_line(&diagnostic.message)).id(diagnostic.code.name()),
    );
    if diagnostic.place.file.error(db).is_some() {
        return group.element(Origin::path(show_source(db, diagnostic.place)));
    }
    let mut sources =
        vec![vec![Mark { place: diagnostic.place, kind: AnnotationKind::Primary, label: None }]];
    let source_of = |place: Place| (place.file, place.start(db).cell);
    for note in &diagnostic.related {
        let mark = Mark {
            place: note.place,
            kind: AnnotationKind::Context,
            label: Some(one_line(&note.message)),
        };
        match sources.iter_mut().find(|marks| source_of(marks[0].place) == source_of(note.place)) {
            Some(marks) if marks[0].place == note.place && marks[0].label.is_none() => {
                marks[0].label = mark.label
            }
            Some(marks) => marks.push(mark),
            None => sources.push(vec![mark]),
        }
    }
    group = group.elements(sources.into_iter().map(|marks| snippet(db, marks)));
    group = group
        .elements(diagnostic.remarks().iter().map(|remark| Level::NOTE.message(one_line(remark))));
    group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(one_line(help))))
}

/// Marks in one file or cell. The lines are copied, because the renderer knows only some of
/// Python's line ends.
fn snippet(db: &dyn Db, marks: Vec<Mark>) -> Snippet<'static, Annotation<'static>> {
    let leader = marks[0].place;
    let lines = line_index(db, leader.file);
    let extent = |mark: &Mark| {
        let (start, end) = (u32::from(mark.place.range.start()), u32::from(mark.place.range.end()));
        let limit = if mark.kind == AnnotationKind::Primary { MAX_MARKED_LINES } else { 1 };
        let is_long = lines.line(end) - lines.line(start) >= limit;
        [start, if is_long { lines.line_range(lines.line(start)).end } else { end }]
    };
    let marked = || marks.iter().flat_map(extent).map(|offset| lines.line(offset));
    let (first, last) = (marked().min().unwrap_or(0), marked().max().unwrap_or(0));
    let (mut source, mut starts) = (String::new(), Vec::new());
    for line in first..=last {
        starts.push(source.len());
        source.extend([lines.line_text(line), "\n"]);
    }
    let copied = |offset: u32| {
        let (line, range) = (lines.line(offset), lines.line_range(lines.line(offset)));
        starts[(line - first) as usize] + (offset.min(range.end) - range.start) as usize
    };
    let annotation = |mark: &Mark| {
        let [start, end] = extent(mark).map(copied);
        mark.kind.span(start..end).label(mark.label.clone())
    };
    let number = leader.start(db).line - (lines.line(leader.range.start().into()) - first);
    let annotations: Vec<_> = marks.iter().map(annotation).collect();
    Snippet::source(source)
        .path(show_source(db, leader))
        .line_start(number as usize)
        .annotations(annotations)
}
