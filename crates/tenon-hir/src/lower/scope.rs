//! Works out whose names a body binds and changes, for the [`ScopeIndex`] of its class and of its
//! module.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_syntax::TextRange;

use super::effects::{self, Effect, Place};
use crate::{Body, Name, Param, ScopeIndex};

#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Module,
    Class,
    Function {
        name: Name,
        place: TextRange,
        params: &'a [Param],
        /// The parameter that is the object, if the function is a method.
        receiver: Option<Name>,
    },
}

/// What bodies do to the scopes around them.
#[derive(Default)]
pub(super) struct Changes {
    rebound_globals: Vec<Name>,
    mutated_globals: Vec<Name>,
    /// Changes to variables of an enclosing function or, failing that, of the module.
    free: Vec<Place>,
    /// `(function, field of its receiver)`.
    fields: Vec<(Name, Name)>,
}

impl Changes {
    pub fn append(&mut self, other: Self) {
        self.rebound_globals.extend(other.rebound_globals);
        self.mutated_globals.extend(other.mutated_globals);
        self.free.extend(other.free);
        self.fields.extend(other.fields);
    }
}

/// What lowering learns about names that it leaves no statement for.
#[derive(Default)]
pub(super) struct Names {
    pub globals: Vec<Name>,
    pub nonlocals: Vec<Name>,
    /// What `:=` binds, with the position of the statement.
    pub walruses: Vec<(Name, u32)>,
    pub nested: Changes,
}

impl Names {
    /// Fills in the declarations and the index of `body`.
    pub fn resolve(self, scope: Scope<'_>, body: &mut Body) -> Changes {
        let Self { globals, nonlocals, walruses, nested: mut changes } = self;
        (body.globals, body.nonlocals) =
            (without_repeats(globals).into(), without_repeats(nonlocals).into());
        let nested_fields = std::mem::take(&mut changes.fields);
        match scope {
            Scope::Module => {
                let mutated =
                    changes.free.iter().map(|place| place.root).chain(changes.mutated_globals);
                body.index = Some(Box::new(ScopeIndex {
                    rebound_by_functions: changes.rebound_globals.into_iter().collect(),
                    mutated_by_functions: mutated.collect(),
                    ..index(body, &walruses)
                }));
                return Changes::default();
            }
            Scope::Class => {
                body.index = Some(Box::new(ScopeIndex {
                    changed_fields: nested_fields,
                    ..index(body, &walruses)
                }));
                escape(body, walruses.iter().map(|(name, _)| *name), Vec::new(), &mut changes);
            }
            Scope::Function { name, params, receiver, .. } => {
                // Unlike a class, a function lends its variables to the bodies inside it.
                let inner = std::mem::take(&mut changes.free);
                let bound = params
                    .iter()
                    .map(|param| param.name)
                    .chain(walruses.iter().map(|(name, _)| *name));
                let local = escape(body, bound, inner, &mut changes);
                if !matches!(name.as_str(), "__init__" | "__post_init__") {
                    let fields = local
                        .iter()
                        .filter(|place| Some(place.root) == receiver)
                        .filter_map(|place| place.field);
                    changes.fields = without_repeats(fields.collect())
                        .into_iter()
                        .map(|field| (name, field))
                        .collect();
                }
            }
        }
        changes
    }
}

/// Adds to `changes` what `body` does to other scopes' names, and gives the changes to its own.
/// `places` are changes made by nested bodies, and `bound` are names that no statement binds.
fn escape(
    body: &Body,
    bound: impl Iterator<Item = Name>,
    mut places: Vec<Place>,
    changes: &mut Changes,
) -> Vec<Place> {
    let mut bound: FxHashSet<_> = bound.collect();
    for statement in &body.block {
        effects::for_each(body, statement, &mut |effect| match effect {
            Effect::Bind(name) => _ = bound.insert(name),
            Effect::Store(place) => places.push(place),
            Effect::Call(_) | Effect::StarImport => {}
        });
    }
    places.extend(effects::mutated_receivers(body));
    changes.rebound_globals.extend(body.globals.iter().filter(|name| bound.contains(name)));
    for name in &body.nonlocals {
        bound.remove(name);
    }
    let globals: FxHashSet<_> = body.globals.iter().collect();
    places.retain(|place| {
        if globals.contains(&place.root) {
            changes.mutated_globals.push(place.root);
        } else if bound.contains(&place.root) {
            return true;
        } else {
            changes.free.push(*place);
        }
        false
    });
    places
}

fn index(body: &Body, walruses: &[(Name, u32)]) -> ScopeIndex {
    let mut index = ScopeIndex::default();
    let mut walruses = walruses.iter().peekable();
    for (position, statement) in (0..).zip(&body.block) {
        let note = |positions: &mut Vec<u32>| {
            if positions.last() != Some(&position) {
                positions.push(position);
            }
        };
        let note_name =
            |map: &mut FxHashMap<Name, Vec<u32>>, name| note(map.entry(name).or_default());
        while let Some((name, _)) = walruses.next_if(|(_, at)| *at <= position) {
            note_name(&mut index.binders, *name);
        }
        effects::for_each(body, statement, &mut |effect| match effect {
            Effect::Bind(name) => note_name(&mut index.binders, name),
            Effect::Store(Place { root, .. }) | Effect::Call(root) => {
                note_name(&mut index.mutators, root)
            }
            Effect::StarImport => note(&mut index.stars),
        });
    }
    index
}

fn without_repeats(mut names: Vec<Name>) -> Vec<Name> {
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(*name));
    names
}
