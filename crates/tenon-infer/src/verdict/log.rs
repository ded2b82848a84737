//! What an evaluation gathers on its way, before it is put into words.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::hir::Name;
use tenon_logic::{Facts, Pred, Var};

use super::Audit;
use super::assertion::{Inserted, Operation};
use crate::eval::{Evaluator, Standing};
use crate::report::{Detail, Finding, FindingKind, Role, Site};
use crate::state::State;
use crate::value::{Place, Value, has_many};

pub(crate) struct Observed {
    pub place: Place,
    pub role: Role,
    pub value: Value,
    /// The facts there, where the path had undecided conditions, and how many of them came before
    /// those.
    pub facts: Option<(Facts, usize)>,
}

#[derive(Default)]
pub(crate) struct Log {
    pub findings: Vec<Finding>,
    /// Mistakes in annotations and stubs, which hold on every path.
    pub faults: Vec<Finding>,
    pub checks: Vec<Inserted>,
    pub observed: Vec<Observed>,
    /// The places and shapes already observed where nothing is symbolic.
    seen: FxHashSet<(Place, Role, Vec<i64>)>,
    /// The operations that had an obligation proved.
    pub proved: Vec<Place>,
    /// The entry's own operations, each time that they ran.
    pub operations: Vec<Operation>,
    /// The state in which the running one began.
    pub running: Option<State>,
    /// Present while a file is instrumented.
    pub audit: Option<Audit>,
    /// The value that each test on shapes has always had, or `None`.
    pub branches: FxHashMap<Place, Option<bool>>,
    /// The user's names for values that may be sizes, and then the names that stubs suggest.
    pub names: Vec<(Rc<str>, Value)>,
    pub suggestions: Vec<(Rc<str>, Value)>,
    /// The variables that count the passes of loops.
    pub counters: Vec<Var>,
    /// The flags that mark the paths past a loop whose every pass fails.
    pub past_failing_loops: Vec<Pred>,
    /// The sides of the last equality that a stub found false.
    pub mismatch: Option<(Value, Value)>,
    pub size_comparisons: u32,
    pub shape_reads: u32,
    pub questions: u32,
    /// Present while a migration space is explored.
    pub ledger: Option<crate::migration::Ledger>,
    pub cases: crate::describe::Cases,
    /// Variables in sizes that broadcasting against a parameter of unknown rank is taken not to
    /// stretch.
    pub stretched: FxHashSet<Var>,
}

pub(crate) struct LogMark {
    findings: usize,
    checks: usize,
    observed: usize,
    operations: usize,
    demands: usize,
}

impl Log {
    pub fn mark(&self) -> LogMark {
        LogMark {
            findings: self.findings.len(),
            checks: self.checks.len(),
            observed: self.observed.len(),
            operations: self.operations.len(),
            demands: self.ledger.as_ref().map_or(0, |ledger| ledger.demands.len()),
        }
    }

    pub fn rewind(&mut self, mark: &LogMark) {
        self.findings.truncate(mark.findings);
        self.checks.truncate(mark.checks);
        self.operations.truncate(mark.operations);
        self.ledger.iter_mut().for_each(|ledger| ledger.demands.truncate(mark.demands));
        if self.observed.len() > mark.observed {
            self.observed.truncate(mark.observed);
            self.seen.clear();
        }
    }

    pub fn drop_observations(&mut self, from: &LogMark, to: &LogMark) {
        self.observed.drain(from.observed..to.observed);
    }
}

/// How many observations one evaluation keeps.
const MOST_OBSERVED: usize = 200_000;

impl Evaluator<'_> {
    pub(crate) fn site(&self, place: Place) -> Option<Site> {
        let code = self
            .codes
            .get(place.code as usize)
            .filter(|code| (place.expr.0 as usize) < code.body.exprs.len())?;
        Some(Site { body: code.id, expr: place.expr })
    }

    /// A finding at a place of code that has been loaded.
    pub(crate) fn finding(&self, kind: FindingKind, place: Place, message: String) -> Finding {
        let site = Site { body: self.codes[place.code as usize].id, expr: place.expr };
        Finding { kind, site, message, related: Vec::new(), check: None, fixes: Vec::new() }
    }

    pub(crate) fn observe(&mut self, place: Place, role: Role, value: &Value) {
        let standing = || {
            if role == Role::Layer {
                self.user().map(|user| user.standing)
            } else {
                self.stack.last().map(|top| top.standing)
            }
        };
        // Hover shows what callers pass to a file that is open in the editor.
        let is_shown = || {
            let file = self.codes[place.code as usize].id.file;
            file == self.options.file
                || (self.options.detail == Detail::Follow && file.is_open(self.db))
        };
        let wanted = match (self.options.detail, role) {
            (Detail::Verdicts, _) => false,
            (Detail::General, _) => standing() == Some(Standing::Entry),
            (Detail::Follow, Role::Binding) if self.options.script => {
                standing() != Some(Standing::Stub) && !self.is_importing()
            }
            (Detail::Follow, _) => match standing() {
                Some(Standing::Entry | Standing::Helper) => true,
                standing => {
                    standing == Some(Standing::Library) && !self.is_importing() && is_shown()
                }
            },
        };
        if wanted && (role != Role::Layer || is_shown()) {
            self.keep_observation(place, role, value);
        }
    }

    /// What a caller passes to the function that has just begun.
    pub(crate) fn observe_arguments(
        &mut self,
        function: &crate::value::Function,
        frame: crate::state::Addr,
    ) {
        if self.options.detail == Detail::Follow
            && matches!(self.top().standing, Standing::Helper | Standing::Library)
        {
            for param in function.def.params.iter() {
                if let Some(value) = self
                    .field(frame, param.name)
                    .filter(|it| !matches!(it, Value::Object(_)))
                    .cloned()
                {
                    self.observe(function.code.place(param.place), Role::Parameter, &value);
                }
            }
        }
    }

    pub(crate) fn keep_observation(&mut self, place: Place, role: Role, value: &Value) {
        let is_dull = match value {
            Value::None
            | Value::Bool(_)
            | Value::Float(_)
            | Value::Str(_)
            | Value::Module(_)
            | Value::Native(_)
            | Value::Slice(_) => true,
            Value::Int(term, from) => term.as_constant().is_some() && *from == place,
            _ => false,
        };
        if is_dull || self.log.observed.len() > MOST_OBSERVED {
            return;
        }
        if let (Value::Array(array), Detail::Follow) = (value, self.options.detail)
            && !has_many(&array.shape)
            && let Some(sizes) = array.shape.iter().map(|size| self.known_int(size)).collect()
            && !self.log.seen.insert((place, role, sizes))
        {
            return;
        }
        let first_decision = self.state.path.since(0).last();
        let facts =
            first_decision.map(|decision| (self.state.facts.clone(), decision.before.len()));
        self.log.observed.push(Observed { place, role, value: value.clone(), facts });
    }

    /// Remembers the name that the entry's code gives to what may be a size.
    pub(crate) fn name_size(&mut self, name: Name, value: &Value) {
        let may_be_size = match value {
            Value::Int(term, _) => term.as_constant().is_none(),
            Value::Unknown(_) | Value::Choice(_) => true,
            _ => false,
        };
        if may_be_size
            && self.top().standing == Standing::Entry
            && name != "_"
            && self.log.names.len() < 512
        {
            self.log.names.push((name.as_str().into(), value.clone()));
        }
    }

    pub(crate) fn suggest_names(&mut self, shape: &[Value], names: &[Value]) {
        if self.log.suggestions.len() > 32
            || shape.iter().all(|size| self.known_int(size).is_some())
        {
            return;
        }
        let len = crate::value::length(shape);
        for (back, name) in (1..).zip(names.iter().rev().filter_map(Value::as_str)) {
            let facts = self.state.facts.supposing(&Pred::at_least(&len, &back.into()));
            if !facts.is_impossible() {
                let size = self.under(&facts, |ev| ev.item_at(shape, &(&len + -back)));
                if matches!(&size, Value::Int(term, _) if term.as_var().is_some()) {
                    self.log.suggestions.push((name.into(), size));
                }
            }
        }
    }

    pub(crate) fn note_branch(&mut self, place: Place, condition: &Pred, on_shapes: bool) {
        if self.top().standing == Standing::Entry {
            let value = condition.as_constant().filter(|_| on_shapes);
            self.log
                .branches
                .entry(place)
                .and_modify(|known| *known = known.filter(|_| *known == value))
                .or_insert(value);
        }
    }
}
