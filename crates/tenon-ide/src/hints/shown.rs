//! The one shape to show at a place, from its function's own run and from those of scripts.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::{BodyId, BodyKey, Db, File, body};
use tenon_hir::Expr;
use tenon_infer::{Described, Dim, Observation, Role, Site};

use super::abbreviate;
use crate::Place;
use crate::reports::is_top_level;
use crate::shapes::show_details;
use crate::slots::Slots;
use crate::usage::AsUsed;

/// The names for sizes that differ from call to call.
const LETTERS: &[&str] = &["n", "m", "k", "p", "q", "r"];

/// A size, with the number that all callers have for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub dim: Dim,
    pub number: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// There are several only if their ranks differ.
    Shapes(Vec<Vec<Size>>),
    /// What later code needs of a value from outside.
    Needs(Vec<Vec<Size>>),
    /// A tuple of tensors.
    Text(String),
}

pub(crate) struct Shown {
    pub site: Site,
    pub role: Role,
    pub value: Value,
    /// The dtype and the unusual properties.
    pub details: String,
    /// The shapes in the runs of scripts.
    pub called: Vec<Vec<Dim>>,
}

/// What is known of one place.
#[derive(Default)]
struct Sightings<'a> {
    named: Option<&'a Described>,
    called: Vec<&'a Described>,
}

/// All that is worth showing. Expressions are included only as their function's own run has them.
pub(crate) fn shown(db: &dyn Db, file: File, slots: &Slots, used: &AsUsed) -> Vec<Shown> {
    let owners: FxHashMap<Site, BodyId> = slots
        .functions
        .iter()
        .flat_map(|it| it.slots.iter().map(|&site| (site, it.body)))
        .collect();
    let mut functions: FxHashMap<BodyId, FxHashMap<(Site, Role), Sightings>> = FxHashMap::default();
    let named = used.named.observations.iter().map(|&it| (it, true));
    for (Observation { site, role, value }, is_named) in
        named.chain(used.called.iter().map(|it| (it, false)))
    {
        let owner = owners.get(site).filter(|_| matches!(role, Role::Parameter | Role::Result));
        let places = functions.entry(*owner.unwrap_or(&site.body)).or_default();
        let sightings = places.entry((*site, *role)).or_default();
        if is_named { sightings.named = Some(value) } else { sightings.called.push(value) }
    }
    let mut all = Vec::new();
    for (function, places) in functions {
        let mut places: Vec<_> = places.into_iter().collect();
        places.sort_by_key(|((site, role), _)| {
            (Place::of(db, *site).map(|it| it.range.start()), *role as u8)
        });
        let mut namer = Namer::new(db, BodyId { file, ..function }, used, &places);
        all.extend(places.iter().filter_map(|((site, role), it)| namer.show(*site, *role, it)));
    }
    all
}

/// Keeps the names of one function's sizes apart from each other and from its variables.
struct Namer<'a> {
    function: BodyId,
    used: &'a AsUsed<'a>,
    /// Every name that the function's code mentions.
    variables: FxHashSet<String>,
    /// Those of its variables that hold something other than the size of that name.
    others: FxHashSet<String>,
    /// The variables that hold sizes in the scripts' runs, by those sizes.
    holders: Vec<(Vec<String>, String)>,
    taken: FxHashSet<String>,
    /// For the sizes that differ from call to call.
    varying: Vec<(Vec<Dim>, Dim)>,
}

impl<'a> Namer<'a> {
    fn new(
        db: &dyn Db,
        function: BodyId,
        used: &'a AsUsed,
        places: &[((Site, Role), Sightings)],
    ) -> Namer<'a> {
        let (variables, others, holders, taken, varying) = Default::default();
        let mut namer = Namer { function, used, variables, others, holders, taken, varying };
        for expr in body(db, function).iter().flat_map(|body| &body.exprs) {
            namer.variables.extend(if let Expr::Name(name) = expr {
                Some(name.to_string())
            } else {
                None
            });
        }
        let mut holds_own_size = FxHashSet::default();
        for ((site, role), sightings) in places {
            let is_variable = matches!(role, Role::Binding | Role::Target | Role::Parameter);
            let variable =
                Place::of(db, *site).filter(|_| is_variable).map(|it| it.text(db).to_owned());
            for value in sightings.named.iter().chain(&sightings.called) {
                match (value, &variable) {
                    (Described::Array(array), _) => {
                        let sizes = array.shapes.iter().flatten().map(Dim::to_string);
                        sizes.for_each(|size| namer.taken.extend(words(&size).map(str::to_owned)));
                        namer.others.extend(variable.clone());
                    }
                    (Described::Text(text), Some(name)) if text.trim_end_matches('\'') == name => {
                        holds_own_size.insert(name.clone());
                    }
                    (Described::Text(text), Some(name)) => {
                        namer
                            .holders
                            .push((text.split(" | ").map(str::to_owned).collect(), name.clone()));
                        namer.others.extend(sightings.named.map(|_| name.clone()));
                    }
                    _ => {}
                }
            }
            namer.variables.extend(variable);
        }
        namer.others.retain(|name| !holds_own_size.contains(name));
        namer.variables.retain(|name| !holds_own_size.contains(name));
        namer
    }

    fn show(&mut self, site: Site, role: Role, sightings: &Sightings) -> Option<Shown> {
        let known = self.known(site, role, sightings);
        let is_whole = |size: &Size| !matches!(size.dim, Dim::Unknown | Dim::Run(_));
        if known.as_ref().is_some_and(|it| !matches!(&it.value, Value::Shapes(shapes) if !shapes.iter().flatten().all(is_whole))) {
            return known;
        }
        let own = sightings.named.iter().map(|value| (value, Run::Own));
        let needed = own.chain(sightings.called.iter().map(|value| (value, Run::Script))).find_map(
            |(value, run)| {
                let Described::Array(array) = value else { return None };
                // Where a layer works with or without a batch, the first has one.
                let shapes = self.by_rank(role, array.required.get(..1)?, run)?;
                let value = Value::Needs(shapes);
                Some(Shown { site, role, value, details: String::new(), called: Vec::new() })
            },
        );
        let is_telling = |needed: &Shown| {
            let has_gap = matches!(&needed.value, Value::Needs(it) if it.iter().flatten().any(|it| it.dim == Dim::Unknown));
            matches!(role, Role::Binding | Role::Target | Role::Parameter)
                && !(has_gap && known.is_some())
        };
        needed.filter(is_telling).or(known)
    }

    fn known(&mut self, site: Site, role: Role, sightings: &Sightings) -> Option<Shown> {
        let array = |value: &&Described| {
            if let Described::Array(it) = value { Some(it.clone()) } else { None }
        };
        let (named, arrays) = (
            sightings.named.as_ref().and_then(array),
            Vec::from_iter(sightings.called.iter().filter_map(array)),
        );
        let mut called: Vec<Vec<Dim>> = Vec::new();
        for shape in arrays.iter().flat_map(|array| &array.shapes) {
            called.extend((!called.contains(shape)).then(|| shape.clone()));
        }
        // A run in which the value is unknown may have any size there.
        let is_complete = !sightings.called.iter().any(|it| matches!(it, Described::Unknown(_)))
            && called.iter().all(|shape| has_rank(shape));
        let ranked: Vec<_> = called.iter().filter(|shape| has_rank(shape)).cloned().collect();
        let own = named.as_ref().map_or(&[][..], |array| &array.shapes);
        let shapes = match (own, sightings.named) {
            ([own], _) if has_rank(own) && ranked.iter().all(|it| fits(own, it)) => {
                vec![self.with_numbers(role, own, if is_complete { &called } else { &[] })]
            }
            ([own], _) if has_rank(own) && self.used.is_stale => {
                vec![self.with_numbers(role, own, &[])]
            }
            // The function's own run has a name where a script's has lost the size.
            ([first, ..], _)
                if called.iter().flatten().any(|it| *it == Dim::Unknown)
                    && own.iter().all(|it| has_rank(it) && it.len() == first.len())
                    && ranked.iter().all(|it| own.iter().any(|own| fits(own, it))) =>
            {
                self.by_rank(role, own, Run::Own)?
            }
            _ if is_complete && !called.is_empty() => self.by_rank(role, &called, Run::Script)?,
            ([], Some(Described::Text(text))) if role == Role::Result => {
                let is_whole =
                    text.contains('[') && !text.contains(['?', '|']) && !text.contains("[...]");
                let value = is_whole
                    .then(|| Value::Text(self.renamed(role, &abbreviate(text), Run::Own)))?;
                return Some(Shown { site, role, value, details: String::new(), called });
            }
            ([], _) => self.by_rank(role, &called, Run::Script).filter(|_| ranked.is_empty())?,
            (own, _)
                if ranked
                    .iter()
                    .all(|it| own.iter().any(|own| !has_rank(own) || fits(own, it))) =>
            {
                self.by_rank(role, own, Run::Own)?
            }
            _ => return None,
        };
        let details = arrays.first().or(named.as_ref()).map(show_details).unwrap_or_default();
        let is_told = |shape: &Vec<Size>| {
            2 * shape.iter().filter(|it| it.dim == Dim::Unknown).count() <= shape.len()
        };
        shapes.iter().all(is_told).then_some(Shown {
            site,
            role,
            value: Value::Shapes(shapes),
            details,
            called,
        })
    }

    /// A number is better than no name, or than one that is not the user's. A batch keeps its own.
    fn with_numbers(&mut self, role: Role, own: &[Dim], called: &[Vec<Dim>]) -> Vec<Size> {
        let mut sizes = Vec::new();
        for (index, dim) in own.iter().enumerate() {
            let column = distinct(called.iter().map(|shape| &shape[index]));
            let number = if let [Dim::Fixed(number)] = column[..] { Some(number) } else { None };
            let is_made_up = |size: &str| {
                size != "b"
                    && words(size).any(|it| it != "b" && self.is_invented(role, it, Run::Own))
            };
            let dim = match (dim, number) {
                (Dim::Symbolic(size), Some(number))
                    if is_made_up(size)
                        || is_unwieldy(size)
                        || size.contains("min(")
                        || size.contains("max(") =>
                {
                    Dim::Fixed(number)
                }
                (Dim::Unknown, _) if !called.is_empty() => {
                    self.common(role, column, index, Run::Script)
                }
                _ => self.dim(role, dim, Run::Own),
            };
            sizes.push(Size { dim, number });
        }
        sizes
    }

    /// One shape for each rank. `None` if they would tell the reader too little.
    fn by_rank(&mut self, role: Role, shapes: &[Vec<Dim>], run: Run) -> Option<Vec<Vec<Size>>> {
        let outline =
            |shape: &[Dim]| Vec::from_iter(shape.iter().map(|it| matches!(it, Dim::Run(_))));
        let outlines =
            distinct(shapes.iter().map(|shape| outline(shape)).collect::<Vec<_>>().iter());
        // With an open rank, every size must be a real one: `[..., 16]`.
        let is_readable = |shape: &Vec<Dim>| {
            let is_known = |dim: &Dim| match dim {
                Dim::Fixed(_) => true,
                Dim::Symbolic(size) => words(size).all(|it| !self.is_invented(role, it, run)),
                Dim::Unknown | Dim::Run(_) => false,
            };
            match &shape[..] {
                _ if has_rank(shape) => outlines.len() == 1 || !shape.contains(&Dim::Unknown),
                _ if outlines.len() > 1 => false,
                [Dim::Run(_), sizes @ ..] | [sizes @ .., Dim::Run(_)] => {
                    !sizes.is_empty() && sizes.iter().all(is_known)
                }
                sizes => sizes.iter().filter(|it| !is_known(it)).count() == 1,
            }
        };
        if !(1..=2).contains(&outlines.len()) || !shapes.iter().all(is_readable) {
            return None;
        }
        let mut merged = Vec::new();
        for wanted in outlines {
            let alike: Vec<_> = shapes.iter().filter(|shape| outline(shape) == wanted).collect();
            let columns =
                (0..wanted.len()).map(|index| distinct(alike.iter().map(|shape| &shape[index])));
            let columns: Vec<_> = columns.collect();
            // A loop or a function makes several layers here.
            if role == Role::Layer && columns.iter().skip(1).any(|column| column.len() > 1) {
                return None;
            }
            let size =
                |(index, column)| Size { dim: self.common(role, column, index, run), number: None };
            merged.push(columns.into_iter().enumerate().map(size).collect());
        }
        Some(merged)
    }

    /// What stands for all the sizes that an axis has.
    fn common(&mut self, role: Role, column: Vec<Dim>, index: usize, run: Run) -> Dim {
        match &column[..] {
            [Dim::Run(_), _, ..] => return Dim::Run(String::new()),
            [only] if !matches!(only, Dim::Symbolic(size) if is_unwieldy(size)) => {
                return self.dim(role, only, run);
            }
            _ => {}
        }
        if let Some((_, known)) = self.varying.iter().find(|(sizes, _)| *sizes == column) {
            return known.clone();
        } else if column == [Dim::Unknown] {
            return Dim::Unknown;
        }
        let texts: Vec<String> = column.iter().map(Dim::to_string).collect();
        let held =
            self.holders.iter().find(|(sizes, _)| *sizes == texts).map(|(_, name)| name.clone());
        let batch = ["b", "batch"].iter().filter(|_| index == 0);
        let mut free = batch.chain(LETTERS).map(|it| (*it).to_owned());
        let name = held
            .or_else(|| free.find(|it| !self.taken.contains(it) && !self.variables.contains(it)));
        self.taken.extend(name.clone());
        let dim = name.map_or(Dim::Unknown, Dim::Symbolic);
        self.varying.push((column, dim.clone()));
        dim
    }

    fn dim(&self, role: Role, dim: &Dim, run: Run) -> Dim {
        match dim {
            Dim::Symbolic(size) if size.contains(".shape") || size.contains(".ndim") => {
                Dim::Unknown
            }
            Dim::Symbolic(size) => Dim::Symbolic(self.renamed(role, size, run)),
            Dim::Run(name) if name.contains(".shape") => Dim::Run(String::new()),
            _ => dim.clone(),
        }
    }

    fn is_invented(&self, role: Role, name: &str, run: Run) -> bool {
        let class = |body: BodyId| body.key.as_str().rsplit_once('.').map(|(class, _)| class);
        match run {
            Run::Script => self
                .used
                .invented
                .contains(&(BodyId { key: BodyKey::default(), ..self.function }, name.to_owned())),
            // A layer is made in one method, and run in another.
            Run::Own if role == Role::Layer => self.used.invented.iter().any(|(it, own)| {
                own == name && !is_top_level(*it) && class(*it) == class(self.function)
            }),
            Run::Own => self.used.invented.contains(&(self.function, name.to_owned())),
        }
    }

    /// The text without the names that mean something else in this function.
    fn renamed(&self, role: Role, text: &str, run: Run) -> String {
        let clashes = |name: &str| {
            self.others.contains(name)
                || self.variables.contains(name) && self.is_invented(role, name, run)
        };
        let is_free = |name: &String| !self.variables.contains(name) && !self.taken.contains(name);
        let rename = |piece: &str| {
            let name = piece.trim_end_matches(|it| !is_letter(it));
            // A height and a width change together.
            let pair = ["h", "w"]
                .iter()
                .filter(|_| matches!(name, "h" | "w") && self.is_invented(role, name, run));
            if !clashes(name) && !pair.into_iter().any(|it| clashes(it)) {
                return piece.to_owned();
            }
            let capital = Some(name.to_uppercase()).filter(|it| it.len() == 1 && is_free(it));
            capital.unwrap_or_else(|| format!("{name}'")) + &piece[name.len()..]
        };
        text.split_inclusive(|it| !is_letter(it)).map(rename).collect()
    }
}

/// Whose run a name comes from.
#[derive(Clone, Copy)]
enum Run {
    Own,
    Script,
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || "_'".contains(character)
}

fn words(size: &str) -> impl Iterator<Item = &str> {
    size.split(|it| !is_letter(it)).filter(|word| word.starts_with(|it: char| !it.is_ascii_digit()))
}

fn is_unwieldy(size: &str) -> bool {
    size.contains(" if ") || size.len() > 28 && size.contains(' ')
}

fn has_rank(shape: &[Dim]) -> bool {
    !shape.iter().any(|dim| matches!(dim, Dim::Run(_)))
}

fn fits(own: &[Dim], called: &[Dim]) -> bool {
    let clash = |pair| matches!(pair, (&Dim::Fixed(a), &Dim::Fixed(b)) if a != b);
    own.len() == called.len() && !own.iter().zip(called).any(clash)
}

fn distinct<'a, T: Clone + PartialEq + 'a>(items: impl Iterator<Item = &'a T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        distinct.extend((!distinct.contains(item)).then(|| item.clone()));
    }
    distinct
}
