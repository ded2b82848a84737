//! Which annotations would say more than what is written.

use tenon_db::{BodyId, Db, File};
use tenon_infer::{Annotation, Described, Observation, Role, Signature, Site};
use tenon_syntax::TextRange;

use super::axes::{Scope, annotation_of, precision};
use super::calls::{self, Calls};
use super::overrides::Overrides;
use super::{Basis, review, tools};
use crate::reports::General;
use crate::slots::{FunctionSlots, Slot, SlotKind, Slots, Written};
use crate::usage::{Ranks, Usage};

#[derive(Clone, Debug)]
pub(crate) struct Suggestion {
    pub slot: Slot,
    pub annotation: Annotation,
    /// How the parameter is called, where the annotation is `Callable` and more can be said.
    pub calls: Option<Calls>,
}

pub(crate) struct Suggester<'db> {
    db: &'db dyn Db,
    text: &'db str,
    slots: Slots,
    general: General<'db>,
}

impl<'db> Suggester<'db> {
    pub fn new(db: &'db dyn Db, file: File, basis: Basis) -> Suggester<'db> {
        Suggester::with_overrides(db, file, &Overrides::in_files(db, &[file]), basis)
    }

    pub(super) fn with_overrides(
        db: &'db dyn Db,
        file: File,
        overrides: &Overrides,
        basis: Basis,
    ) -> Suggester<'db> {
        let mut slots = Slots::of(db, file);
        slots.functions.retain(|function| !overrides.affect(db, function.body));
        let mut general = General::of(db, file);
        if basis == Basis::AsUsed {
            let used = Usage::with(db, file, Ranks::Stated).signatures(db, file);
            general.signatures.splice(..0, used);
        }
        Suggester { db, text: file.text(db), slots, general }
    }

    /// The suggestions for each function that has some.
    pub fn functions(&self) -> impl Iterator<Item = Vec<Suggestion>> {
        self.slots
            .functions
            .iter()
            .map(|function| self.function(function, |_| true))
            .filter(|all| !all.is_empty())
    }

    /// The one function whose header `range` touches: its name, and the suggestions for all of it.
    pub fn function_at(&self, range: TextRange) -> Option<(TextRange, Vec<Suggestion>)> {
        let mut touched =
            self.slots.functions.iter().filter(|it| it.header.intersect(range).is_some());
        let function = touched.next().filter(|_| touched.next().is_none())?;
        Some((self.slots.get(function.name)?.name, self.function(function, |_| true)))
    }

    pub fn touches_header(&self, range: TextRange) -> bool {
        self.slots.functions.iter().any(|function| function.header.intersect(range).is_some())
    }

    /// A suggestion for each parameter, result and variable that `range` touches. Each stands by
    /// itself.
    pub fn slots_at(&self, range: TextRange) -> Vec<Suggestion> {
        let is_here = |site: Site| {
            let touches = |it: TextRange| it.intersect(range).is_some();
            self.slots.get(site).is_some_and(|slot| touches(slot.name) || touches(extent(slot)))
        };
        let mut found = Vec::new();
        for function in &self.slots.functions {
            for &site in function.slots.iter().filter(|&&site| is_here(site)) {
                found.extend(self.function(function, |other| other == site));
            }
        }
        for observation in self
            .general
            .observations
            .iter()
            .filter(|it| it.role == Role::Binding && is_here(it.site))
        {
            let Described::Array(array) = &observation.value else { continue };
            let annotation = annotation_of(array).as_ref().and_then(review::trimmed);
            found.extend(
                annotation.and_then(|annotation| self.variable(observation.site, annotation)),
            );
        }
        found
    }

    /// The parameters and the result of the function with this body.
    pub fn header(&self, body: BodyId) -> Vec<Slot> {
        let function = self.slots.functions.iter().find(|function| function.body == body);
        function.iter().flat_map(|it| &it.slots).filter_map(|&site| self.slots.get(site)).collect()
    }

    pub fn observations(&self) -> &[&'db Observation] {
        &self.general.observations
    }

    /// An annotation that the evaluator asks for, whatever is written.
    pub fn required(&self, site: Site, annotation: &Annotation) -> Option<Suggestion> {
        Some(self.fitted(self.slots.get(site)?, annotation.clone()))
    }

    fn scope(&self) -> Scope {
        if tools::has_bare_beartype(self.text) {
            Scope::without_formulas()
        } else {
            Scope::default()
        }
    }

    fn variable(&self, site: Site, mut annotation: Annotation) -> Option<Suggestion> {
        let mut scope = self.scope();
        for (written, _) in self.header(site.body).into_iter().filter_map(|slot| slot.written) {
            scope.read(&self.text[written]);
        }
        scope.admit(&mut annotation);
        self.improvement(self.slots.get(site)?, annotation)
    }

    fn function(&self, function: &FunctionSlots, wanted: impl Fn(Site) -> bool) -> Vec<Suggestion> {
        let Some(signature) =
            self.general.signature(function.name).filter(|_| !function.is_compiled)
        else {
            return Vec::new();
        };
        let (mut scope, mut suggestions) = (self.scope(), Vec::new());
        for (site, slot) in
            function.slots.iter().filter_map(|&site| Some((site, self.slots.get(site)?)))
        {
            let mut widened = scope.clone();
            let suggestion =
                inferred(signature, site).filter(|_| wanted(site)).and_then(|annotation| {
                    let is_result = slot.kind == SlotKind::Result;
                    let annotation = review::trimmed(annotation).filter(|it| {
                        !is_result || !review::overstates_none(self.db, function.body, it)
                    })?;
                    let Suggestion { mut annotation, .. } = self.fitted(slot, annotation);
                    widened.admit(&mut annotation);
                    review::trimmed(&annotation)?;
                    calls::completed(self.db, function, site, self.improvement(slot, annotation)?)
                });
            match (suggestion, slot.written) {
                (Some(suggestion), _) => {
                    scope = widened;
                    suggestions.push(suggestion);
                }
                (None, Some((written, _))) => scope.read(&self.text[written]),
                (None, None) => {}
            }
        }
        suggestions
    }

    fn improvement(&self, slot: Slot, annotation: Annotation) -> Option<Suggestion> {
        let says_more = match (slot.written, &annotation) {
            (None, annotation) => *annotation != Annotation::None,
            (Some((_, Written::Bare { .. })), annotation) => refines_array(annotation),
            (Some((_, Written::Axes { axes: written, .. })), Annotation::Array { axes, .. }) => {
                precision(axes) > precision(&self.text[written])
            }
            _ => false,
        };
        says_more.then(|| self.fitted(slot, annotation))
    }

    /// Keeps what the source says and the annotation leaves open: that `None` is allowed, and the
    /// dtype.
    fn fitted(&self, slot: Slot, mut annotation: Annotation) -> Suggestion {
        if let (Some((_, Written::Axes { kind: written, .. })), Annotation::Array { kind, .. }) =
            (slot.written, &mut annotation)
        {
            *kind = self.text[written].to_owned();
        }
        let is_optional = match (slot.kind, slot.written) {
            (_, Some((_, Written::Bare { optional: true }))) => true,
            (SlotKind::Parameter { default: Some(default) }, _) => &self.text[default] == "None",
            _ => false,
        };
        let annotation = match annotation {
            Annotation::Union(alternatives)
                if is_optional && !alternatives.contains(&Annotation::None) =>
            {
                Annotation::Union([alternatives, vec![Annotation::None]].concat())
            }
            single @ (Annotation::Array { .. }
            | Annotation::Plain { .. }
            | Annotation::Tuple(_))
                if is_optional =>
            {
                Annotation::Union(vec![single, Annotation::None])
            }
            annotation => annotation,
        };
        Suggestion { slot, annotation, calls: None }
    }
}

/// The written annotation, or the place for one.
fn extent(slot: Slot) -> TextRange {
    slot.written.map_or(TextRange::empty(slot.end), |(written, _)| written.cover_offset(slot.end))
}

fn inferred(signature: &Signature, site: Site) -> Option<&Annotation> {
    if site == signature.site {
        return signature.result.as_ref();
    }
    signature
        .parameters
        .iter()
        .find(|(parameter, _)| *parameter == site)
        .map(|(_, annotation)| annotation)
}

/// Whether the annotation is of a tensor or an array, and says more than that.
fn refines_array(annotation: &Annotation) -> bool {
    match annotation {
        Annotation::Array { kind, axes, predicate, .. } => {
            kind != "Shaped" || axes != "..." || predicate.is_some()
        }
        Annotation::Union(alternatives) => {
            alternatives.iter().any(refines_array)
                && alternatives.iter().all(|it| *it == Annotation::None || refines_array(it))
        }
        _ => false,
    }
}
