//! The shape of each binding and the signature of each function, as `tenon shapes` lists them.

use rustc_hash::FxHashSet;
use tenon_db::{Db, File, FileKind};
use tenon_infer::{
    Described, DescribedArray, Detail, Dim, Observation, Role, Signature, show_shape,
};

use crate::record::{Seen, is_whole, seen};
use crate::reports::{General, is_top_level, reports};
use crate::{Location, Place};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shapes {
    pub bindings: Vec<Binding>,
    pub functions: Vec<Function>,
}

/// A plain name that an assignment statement binds to a tensor or an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub place: Place,
    /// Where the statement starts.
    pub statement: Location,
    pub array: DescribedArray,
    /// Whether the shape is that of a recorded run.
    pub is_seen: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// The name in the definition.
    pub place: Place,
    pub signature: Signature,
}

/// What is true of every call of the file's own code, in the order of the text.
pub fn general_shapes(db: &dyn Db, file: File) -> Shapes {
    let general = General::of(db, file);
    Shapes::of(
        db,
        file,
        general.observations,
        general.signatures.iter().map(|signature| &**signature).collect(),
    )
}

/// What the file's top level reaches, through calls into any file. In order of path, then of the
/// text.
pub fn followed_shapes(db: &dyn Db, file: File) -> Shapes {
    let reports = reports(db, file, Detail::Follow, is_top_level);
    let observations = reports.iter().flat_map(|(_, report)| &report.observations).collect();
    Shapes::of(
        db,
        file,
        observations,
        reports.iter().flat_map(|(_, report)| &report.signatures).collect(),
    )
}

impl Shapes {
    fn of(
        db: &dyn Db,
        file: File,
        observations: Vec<&Observation>,
        signatures: Vec<&Signature>,
    ) -> Shapes {
        let binding = |observation: &Observation| match observation {
            Observation { site, role: Role::Binding, value: Described::Array(array) } => {
                Some(Binding {
                    place: Place::of(db, *site)
                        .filter(|place| place.file.kind(db) == FileKind::Source)?,
                    statement: Place::of_statement(db, *site)?.start(db),
                    array: array.clone(),
                    is_seen: false,
                })
            }
            _ => None,
        };
        let function = |it: &Signature| {
            Some(Function { place: Place::of(db, it.site)?, signature: it.clone() })
        };
        let files = observations.iter().map(|it| it.site.body.file).chain([file]);
        let files: FxHashSet<File> = files.collect();
        let mut bindings: Vec<_> = observations.into_iter().filter_map(binding).collect();
        files.into_iter().for_each(|file| add_seen(db, file, &mut bindings));
        let mut functions: Vec<_> = signatures.into_iter().filter_map(function).collect();
        let order = |place: Place| (place.file.path(db), place.range.start());
        bindings.sort_by_key(|binding| order(binding.place));
        functions.sort_by_key(|function| order(function.place));
        Shapes { bindings, functions }
    }
}

/// Puts a recorded run's shape wherever Tenon has lost its own.
fn add_seen(db: &dyn Db, file: File, bindings: &mut Vec<Binding>) {
    for Seen { site, array, .. } in seen(db, file).into_iter().filter(|it| it.role == Role::Binding)
    {
        let Some((place, statement)) = Place::of(db, site).zip(Place::of_statement(db, site))
        else {
            continue;
        };
        let new = Binding { place, statement: statement.start(db), array, is_seen: true };
        let is_lost = |own: &DescribedArray| {
            let is_vague = own.lost.is_some() || !own.shapes.iter().all(|it| is_informative(it));
            is_vague && !own.shapes.iter().all(is_whole)
        };
        match bindings.iter_mut().find(|it| it.place == place) {
            Some(own) if is_lost(&own.array) => *own = new,
            Some(_) => {}
            None => bindings.push(new),
        }
    }
}

/// `[b, 16] | [b, 32] float32`.
pub fn show_array(array: &DescribedArray) -> String {
    let dtype = array.dtype.map(|dtype| format!(" {dtype}")).unwrap_or_default();
    let needs = if array.required.is_empty() {
        String::new()
    } else {
        format!(", needs {}", show_shapes(&array.required))
    };
    format!("{}{dtype}{needs}", show_shapes(&array.shapes))
}

/// What follows the shape in the editor: ` float32, device=cuda`.
pub(crate) fn show_details(array: &DescribedArray) -> String {
    let properties = array.properties.iter().map(|property| format!(", {property}"));
    array.dtype.map(|dtype| format!(" {dtype}")).into_iter().chain(properties).collect()
}

pub(crate) fn show_shapes(shapes: &[Vec<Dim>]) -> String {
    if shapes.is_empty() {
        return show_shape(&[Dim::Run(String::new())]);
    }
    shapes.iter().map(|shape| show_shape(shape)).collect::<Vec<_>>().join(" | ")
}

/// Whether the shape tells the reader more than that the value is a tensor.
pub(crate) fn is_informative(shape: &[Dim]) -> bool {
    shape.is_empty() || shape.iter().any(|dim| !matches!(dim, Dim::Run(_)))
}
