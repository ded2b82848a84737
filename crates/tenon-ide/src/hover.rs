//! What is known about the expression under the cursor.

use tenon_db::{Database, Db, File, FileKind};
use tenon_infer::{Described, Lost, Observation, Role, Signature, Site, show_shape};
use tenon_syntax::{TextRange, TextSize};

use crate::callers::shapes_in_calls;
use crate::place::excerpt;
use crate::reports::General;
use crate::{Markup, Place, show_array};

const MAX_CALLED_SHAPES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub contents: Markup,
}

pub fn hover(db: &Database, file: File, offset: TextSize) -> Option<Hover> {
    let general = General::of(db, file);
    let range_of = |site: Site| Place::of(db, site).map(|place| place.range);
    let sites = general.observations.iter().map(|it| it.site).chain(general.signatures.iter().map(|it| it.site));
    // A cursor just past an expression still points at it, unless it is on another as small.
    let around = sites.filter_map(range_of).filter(|range| range.contains_inclusive(offset));
    let range = around.min_by_key(|range| (range.len(), range.end() == offset))?;
    let mut contents = Markup::default();
    if let Some(signature) = general.signatures.iter().find(|signature| range_of(signature.site) == Some(range)) {
        write_signature(&mut contents, signature);
    } else {
        let mut here: Vec<_> = general.observations.iter().filter(|it| range_of(it.site) == Some(range)).collect();
        // The target of `x += y` is also read; what it becomes is the news.
        here.sort_by_key(|observation| (observation.role == Role::Layer, observation.role == Role::Expression));
        here.dedup_by_key(|observation| observation.role == Role::Layer);
        for observation in here {
            write_observation(db, &mut contents, Place { file, range }, observation);
        }
    }
    (!contents.plain.is_empty()).then_some(Hover { range, contents })
}

fn write_observation(db: &Database, contents: &mut Markup, place: Place, observation: &Observation) {
    let subject = if observation.role == Role::Layer { "output".into() } else { excerpt(place.text(db), 40) };
    match &observation.value {
        Described::Array(array) => {
            contents.code(&format!("{subject}: {}", show_array(array)));
            if let Some(lost) = &array.lost {
                contents.prose(&loss(db, place.file, lost));
            }
        }
        Described::Text(text) | Described::Layer(text) => contents.code(&format!("{subject}: {text}")),
        Described::Definition(name) => {
            if let Some(signature) = General::of(db, name.body.file).signature(*name) {
                write_signature(contents, signature);
            }
        }
        Described::Unknown(lost) => contents.prose(&loss(db, place.file, lost)),
    }
    let called = shapes_in_calls(db, observation);
    if !called.is_empty() {
        let shown: Vec<_> = called.iter().take(MAX_CALLED_SHAPES).map(|it| format!("`{}`", show_shape(it))).collect();
        let more =
            if called.len() > shown.len() { format!(" and {} more", called.len() - shown.len()) } else { "".into() };
        contents.prose(&format!("In this project's calls: {}{more}", shown.join(", ")));
    }
}

fn write_signature(contents: &mut Markup, signature: &Signature) {
    contents.code(&format!("{}{}", signature.name, signature.text));
    for (heading, lines) in [("Requires:", &signature.preconditions), ("Invariants:", &signature.invariants)] {
        if !lines.is_empty() {
            contents.prose(heading);
            contents.code(&lines.join("\n"));
        }
    }
}

fn loss(db: &dyn Db, here: File, lost: &Lost) -> String {
    let place = lost.site.and_then(|site| Place::of(db, site));
    let Some(place) = place.filter(|place| place.file.kind(db) != FileKind::BuiltinStub) else {
        return format!("The shape is unknown: {}.", lost.reason);
    };
    let name = place.file.path(db).file_name().filter(|_| place.file != here);
    let elsewhere = name.map(|name| format!(" of `{}`", name.display())).unwrap_or_default();
    format!("The shape was lost on line {}{elsewhere}: {}.", place.start(db).line, lost.reason)
}
