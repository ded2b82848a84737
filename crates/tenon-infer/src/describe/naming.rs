//! The names of sizes in hints, where each needs a short one.
//!
//! In order: the function's variables, those of its constructor or of the function around it, the
//! attribute that a size was read from, a shape comment or a caller's name, a callee's variable,
//! the number that all callers agree on, a stub's suggestion, and a customary letter.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Array, DTypeKind, Library, Many, Reason, Source, Value};
use tenon_logic::{Int, Op, Pred, Var};

use super::annotation::is_identifier;
use crate::clients::{Clients, Describer};
use crate::report::Dim;
use crate::usage::Axis;

/// A longer formula gets a name, unless it is in the user's own words.
const LONGEST_FORMULA: usize = 14;
/// The names for sizes that nothing else names.
const LETTERS: &[&str] = &["n", "m", "k", "p", "q", "r", "s"];

#[derive(Default)]
pub(crate) struct Naming {
    /// How many of the user's names were given before the running function began.
    pub(super) outer: usize,
    /// The axes of its arguments.
    pub(super) axes: Vec<(Int, Axis)>,
    /// The integer parameters for which all callers pass one number.
    pub(super) numbers: Vec<(Var, i64)>,
    pub(super) in_callees: Vec<(Rc<str>, Value)>,
    /// For the sizes that no variable names.
    pub(super) settled: Vec<(Rc<str>, Value)>,
    /// Those of `settled` that are not the user's.
    pub invented: Vec<Rc<str>>,
}

impl Naming {
    pub(super) fn is_invented(&self, name: &str) -> bool {
        self.invented.iter().any(|invented| **invented == *name)
    }
}

/// Whether it is customary for the library's arrays to begin with a batch.
pub(super) fn has_batches(library: Library) -> bool {
    library.package != "numpy"
}

/// The customary name of an axis, in a shape of this rank.
fn letter(array: &Array, index: usize, rank: usize) -> Option<&'static str> {
    let letters: &[&str] = match rank {
        _ if !has_batches(array.library) => &[],
        2 if array.dtype.is_some_and(|it| it.kind() == DTypeKind::Signed) => &["b", "t"],
        2 => &["b", "d"],
        3 => &["b", "t", "d"],
        _ => &["b"],
    };
    letters.get(index).copied()
}

impl Describer<'_> {
    pub(super) fn begin_naming(&mut self) {
        let outer = self.observations().names.len();
        let numbers = std::mem::take(&mut self.observations_mut().naming.numbers);
        self.observations_mut().naming = Naming { outer, numbers, ..Naming::default() };
    }

    /// Names the sizes that the function's variables do not, once it has run.
    pub(crate) fn settle_names(&mut self, arguments: &[Value]) {
        if !self.gives_hints() {
            return;
        }
        // Values are described under these facts, so a size is named as it is under them.
        let ending = self.state().facts.clone();
        let lasting = self.without_counters(&ending);
        self.state_mut().facts = lasting.clone();
        self.name_sizes(arguments);
        let assumed = std::mem::replace(&mut self.state_mut().facts, ending).since(lasting.len());
        assumed.iter().for_each(|fact| self.assume(fact));
    }

    fn name_sizes(&mut self, arguments: &[Value]) {
        arguments.iter().for_each(|argument| self.assume_ends_apart(argument));
        let observed = self.observations().observed.iter().map(|seen| seen.value.clone());
        let (mut sizes, mut seen) = (Vec::<(Int, _)>::new(), FxHashSet::default());
        let values: Vec<_> = arguments.iter().cloned().chain(observed).collect();
        let mut batch = None;
        for argument in arguments {
            self.find_sizes(argument, None, &mut |size, letter| {
                batch = batch.take().or((letter == Some("b")).then_some(size))
            });
        }
        for value in values {
            self.find_sizes(&value, batch.as_ref(), &mut |size, letter| {
                // Tokens are `[b, t]`, as their embeddings show.
                if let Some((_, first @ Some("d"))) =
                    sizes.iter_mut().find(|(it, _)| letter == Some("t") && *it == size)
                {
                    *first = letter;
                }
                sizes.extend(seen.insert(size.clone()).then_some((size, letter)))
            });
        }
        sizes.iter().for_each(|(size, _)| self.assume_even_split(size));
        sizes.iter_mut().for_each(|(size, _)| *size = self.state().facts.simplify(size));
        let given = self.vocabulary();
        let mut taken: FxHashSet<Rc<str>> = self
            .observations()
            .names
            .iter()
            .map(|(name, _)| name.clone())
            .filter(|it| given.has_name(it))
            .collect();
        sizes.retain(|(size, _)| size.as_constant().is_none() && !given.has_term(size));
        let mut unnamed: Vec<_> =
            sizes.iter().filter_map(|(size, letter)| Some((size.as_var()?, *letter))).collect();
        for (size, _) in &sizes {
            size.visit_vars(&mut |var| {
                let is_told = self
                    .symbols()
                    .get(var)
                    .is_some_and(|it| it.source.is_input() || matches!(it.label, Label::Text(_)));
                if is_told
                    && !given.has_term(&var.into())
                    && unnamed.iter().all(|(it, _)| *it != var)
                {
                    unnamed.push((var, None));
                }
            });
        }
        unnamed.retain(|(var, _)| self.can_be_named(*var));
        let axes = self.observations().naming.axes.clone();
        let written = axes.iter().filter_map(|(size, axis)| {
            Some((axis.name.as_deref()?.into(), Value::int(size.clone())))
        });
        let others: Vec<_> = written.chain(self.observations().naming.in_callees.clone()).collect();
        let labels = unnamed.iter().filter_map(|(var, _)| self.label_of(*var, &taken)).collect();
        for (name, var) in [labels, self.named_vars(&others)].concat() {
            self.settle(&mut unnamed, &mut taken, name, var);
        }
        for (size, number) in axes.iter().filter_map(|(size, axis)| Some((size, axis.number?))) {
            let var = self.state().facts.simplify(size).as_var();
            let is_number = Pred::equal(size, &number.into());
            if let Some(at) = unnamed.iter().position(|(it, _)| Some(*it) == var)
                && !self.refutes(&is_number)
            {
                self.assume(&is_number);
                unnamed.remove(at);
            }
        }
        let users = self.observations().naming.settled.len();
        for (name, var) in self.named_vars(&self.observations().suggestions.clone()) {
            self.settle(&mut unnamed, &mut taken, name, var);
        }
        for (var, customary) in unnamed.clone() {
            if self.state().facts.simplify(&var.into()).as_var() == Some(var)
                && let Some(name) =
                    customary.iter().chain(LETTERS).find(|name| !taken.contains(**name))
            {
                self.settle(&mut unnamed, &mut taken, (*name).into(), var);
            }
        }
        let naming = &mut self.observations_mut().naming;
        naming.invented = naming.settled[users..].iter().map(|(name, _)| name.clone()).collect();
        self.name_formulas(sizes, &mut taken);
    }

    /// `h'` for `(h + 2 * padding - kernel_size) // stride + 1`.
    fn name_formulas(&mut self, sizes: Vec<(Int, Option<&str>)>, taken: &mut FxHashSet<Rc<str>>) {
        let mut vocabulary = self.vocabulary();
        for (size, customary) in sizes {
            let (size, mut stems, mut is_nameable) =
                (self.state().facts.simplify(&size), Vec::new(), true);
            size.visit_vars(&mut |var| {
                is_nameable &= self.can_be_named(var);
                let name = vocabulary.size(self, &var.into());
                stems.extend(name.filter(|it| it.len() == 1 && !stems.contains(it)));
            });
            let is_readable = match self.dim(&vocabulary, &size) {
                Dim::Symbolic(text) if text.contains(" if ") || text.contains(".shape") => false,
                Dim::Symbolic(text) if text.contains(" min(") || text.contains(" max(") => false,
                Dim::Symbolic(text) => {
                    text.len() <= LONGEST_FORMULA * if stems.is_empty() { 3 } else { 1 }
                        || !text.contains('(')
                }
                dim => dim != Dim::Unknown,
            };
            if stems.len() > 1 {
                stems.retain(|name| self.observations().naming.is_invented(name));
            }
            let stem = stems.first().filter(|_| stems.len() == 1);
            let primed =
                stem.into_iter().flat_map(|stem| [format!("{stem}'"), format!("{stem}''")]);
            let customary = customary.filter(|it| *it != "d");
            let mut names =
                primed.chain(customary.iter().chain(LETTERS).map(|it| (*it).to_owned()));
            if !is_readable
                && is_nameable
                && size.as_var().is_none()
                && let Some(name) = names.find(|name| taken.insert(name.as_str().into()))
            {
                let naming = &mut self.observations_mut().naming;
                naming.invented.push(name.as_str().into());
                naming.settled.push((name.into(), Value::int(size)));
                vocabulary = self.vocabulary();
            }
        }
    }

    /// `x.size(0)` and `x.size(-1)` are taken for two axes.
    fn assume_ends_apart(&mut self, argument: &Value) {
        let Value::Array(array) = self.final_value(argument) else { return };
        for item in array.shape.iter() {
            let Value::Many(many) = item else { continue };
            let Many::Run { base, .. } = &**many else { continue };
            let used: Vec<i64> =
                base.sizes.borrow().iter().filter_map(|(it, _)| it.as_constant()).collect();
            if used.contains(&0) && used.contains(&-1) {
                self.assume_if_possible(&Pred::at_least(&base.rank.into(), &2.into()));
            }
        }
    }

    /// An axis of `d // heads` is taken to leave nothing over, so that `-1` beside it is plain.
    fn assume_even_split(&mut self, size: &Int) {
        if let Some(Op::Div(whole, parts)) = size.as_atom().and_then(|atom| atom.op())
            && whole.as_var().is_some()
            && parts.as_var().is_some()
        {
            self.assume_if_possible(&Pred::equal(whole, &(parts * size)));
        }
    }

    fn assume_if_possible(&mut self, fact: &Pred) {
        if !self.policy().runs_top_level && !self.state().facts.supposing(fact).is_impossible() {
            self.assume(fact);
        }
    }

    fn settle(
        &mut self,
        unnamed: &mut Vec<(Var, Option<&str>)>,
        taken: &mut FxHashSet<Rc<str>>,
        name: Rc<str>,
        var: Var,
    ) {
        if let Some(at) = unnamed.iter().position(|(it, _)| *it == var)
            && taken.insert(name.clone())
        {
            unnamed.remove(at);
            self.observations_mut().naming.settled.push((name, Value::int(var)));
        }
    }

    /// `n_embd` for `config.n_embd`, unless that means another size.
    fn label_of(&self, var: Var, taken: &FxHashSet<Rc<str>>) -> Option<(Rc<str>, Var)> {
        let Label::Text(text) = &self.symbols().get(var)?.label else { return None };
        let last = text.rsplit('.').next().filter(|it| is_identifier(it) && !taken.contains(*it));
        let name = match last {
            _ if text.contains(".shape") || text.len() > 32 => return None,
            Some(last)
                if text.split('.').all(|part| is_identifier(part) || part.ends_with(']')) =>
            {
                last.to_owned()
            }
            _ if taken.contains(text) => format!("{text}'"),
            _ => self.label_name(var)?,
        };
        Some((name.into(), var))
    }

    pub(super) fn named_vars(&mut self, names: &[(Rc<str>, Value)]) -> Vec<(Rc<str>, Var)> {
        let var =
            |(name, value): &(Rc<str>, Value)| Some((name.clone(), self.size_of(value)?.as_var()?));
        names.iter().filter_map(var).collect()
    }

    /// Gives each size in the value's shape, with the customary name of its axis. Where the
    /// function has a `batch`, only arrays that begin with it follow the custom.
    fn find_sizes(
        &mut self,
        value: &Value,
        batch: Option<&Int>,
        found: &mut dyn FnMut(Int, Option<&'static str>),
    ) {
        match self.final_value(value) {
            Value::Choice(choice) => [&choice.then, &choice.otherwise]
                .into_iter()
                .for_each(|it| self.find_sizes(it, batch, found)),
            Value::Tuple(items) => {
                let arrays = items.iter().filter(|item| matches!(item, Value::Array(_)));
                arrays.for_each(|item| self.find_sizes(item, batch, found))
            }
            Value::Array(array) => {
                let mut shape = Vec::new();
                for item in self.exposed(&array.shape) {
                    match &item {
                        Value::Many(many) if let Many::When(_, items, _) = &**many => {
                            shape.extend(items.clone())
                        }
                        _ => shape.push(item),
                    }
                }
                let has_rank = !shape.iter().any(Value::is_many);
                let is_batch = |size: &Value| matches!(size, Value::Int(term, _) if Some(&self.state().facts.simplify(term)) == batch);
                let is_customary = batch.is_none() || shape.first().is_some_and(is_batch);
                for (index, item) in shape.iter().enumerate() {
                    let Value::Int(term, _) = item else { continue };
                    let customary = letter(&array, index, if has_rank { shape.len() } else { 0 });
                    found(self.state().facts.simplify(term), customary.filter(|_| is_customary));
                }
            }
            _ => {}
        }
    }

    /// A name would pass off as knowledge a size that an error or a gap in Tenon has lost.
    fn can_be_named(&self, var: Var) -> bool {
        self.symbols().get(var).is_some_and(|symbol| {
            !matches!(symbol.label, Label::Rank(_) | Label::Test(..))
                && !matches!(symbol.source, Source::Lost(_, Reason::Error | Reason::Budget))
        })
    }
}
