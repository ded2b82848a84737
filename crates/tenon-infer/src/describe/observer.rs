//! Keeping the values that are seen, and the names that they go by.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domain::Context as _;
use tenon_domain::state::Addr;
use tenon_domain::value::{Place, Value, has_many};
use tenon_hir::{Expr, Name};
use tenon_interp::{FrameKind, Role};
use tenon_logic::{Facts, Op, Pred, Var};

use crate::clients::{Clients, Describer};
use crate::report::Detail;
pub(crate) struct Observed {
    pub place: Place,
    pub role: Role,
    pub value: Value,
    /// The facts there, where the path had undecided conditions, and how many of them came before
    /// those.
    pub facts: Option<(Facts, usize)>,
    /// How many facts there were.
    pub known: usize,
}

/// How many observations one evaluation keeps.
const MOST_OBSERVED: usize = 200_000;
const MOST_NAMES: usize = 512;

/// What the [`Describer`] has gathered.
pub(crate) struct Observations {
    pub detail: Detail,
    pub observed: Vec<Observed>,
    /// The places and shapes already observed where nothing is symbolic.
    seen: FxHashSet<(Place, Role, Vec<i64>)>,
    /// The user's names for values that may be sizes, and then the names that stubs suggest.
    pub(super) names: Vec<(Rc<str>, Value)>,
    pub(super) suggestions: Vec<(Rc<str>, Value)>,
    pub naming: super::naming::Naming,
    pub usage: super::usage::Usage,
    pub(super) cases: super::cases::Cases,
    /// Variables in sizes that broadcasting against a parameter of unknown rank is taken not to
    /// stretch.
    pub(super) stretched: FxHashSet<Var>,
    pub(super) layer_signatures: FxHashMap<Addr, Option<String>>,
}

impl Observations {
    pub fn new(detail: Detail) -> Observations {
        Observations {
            detail,
            observed: Vec::new(),
            seen: FxHashSet::default(),
            names: Vec::new(),
            suggestions: Vec::new(),
            naming: Default::default(),
            usage: Default::default(),
            cases: Default::default(),
            stretched: FxHashSet::default(),
            layer_signatures: FxHashMap::default(),
        }
    }

    pub fn rewind(&mut self, count: usize) {
        if self.observed.len() > count {
            self.observed.truncate(count);
            self.seen.clear();
        }
    }

    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    /// Drops the names that a function gave, now that it is done.
    pub fn keep_names(&mut self, count: usize) {
        self.names.truncate(count);
    }

    pub fn clear_suggestions(&mut self) {
        self.suggestions.clear();
    }
}

impl Describer<'_> {
    /// Whether the functions that the entry calls are observed too.
    fn follows(&self) -> bool {
        self.observations().detail == Detail::Follow
            || (self.gives_hints() && self.policy().runs_top_level)
    }

    pub(crate) fn observe(&mut self, place: Place, role: Role, value: &Value) {
        let frame_kind = || {
            if role == Role::Layer {
                self.user().map(|user| user.frame_kind)
            } else {
                self.stack().last().map(|top| top.frame_kind)
            }
        };
        // Hover shows what callers pass to a file that is open in the editor.
        let is_shown = || {
            let file = self.codes()[place.code as usize].id.file;
            file == self.policy().file || (self.follows() && file.is_open(self.db()))
        };
        let wanted = match (self.observations().detail, role) {
            (Detail::Verdicts, _) => false,
            _ if !self.follows() => frame_kind() == Some(FrameKind::Entry),
            (Detail::Follow, Role::Binding) if self.policy().runs_top_level => {
                frame_kind() != Some(FrameKind::Stub) && !self.is_importing()
            }
            _ => match frame_kind() {
                Some(FrameKind::Entry | FrameKind::Helper) => true,
                frame_kind => {
                    frame_kind == Some(FrameKind::Library) && !self.is_importing() && is_shown()
                }
            },
        };
        let wanted = wanted && (role != Role::Layer || is_shown());
        // A size that two branches set has a name only where it is read.
        if self.gives_hints()
            && role == Role::Expression
            && frame_kind() == Some(FrameKind::Entry)
            && matches!(value, Value::Int(term, _) if term.as_atom().is_some_and(|it| matches!(it.op(), Some(Op::Ite(..)))))
            && let Expr::Name(name) = self.codes()[place.code as usize].body[place.expr]
            && !self.observations().names.iter().any(|(_, known)| known.same(value))
        {
            let outer = self.observations().naming.outer;
            for (_, old) in
                self.observations_mut().names.iter_mut().skip(outer).filter(|it| *it.0 == *name)
            {
                *old = Value::None;
            }
            self.keep_name(name, value);
        }
        if wanted {
            self.keep_observation(place, role, value);
        }
    }

    /// What a caller passes to the function that has just begun.
    pub(crate) fn observe_arguments(&mut self, function: &tenon_domain::value::Function) {
        let frame = self.top().scope.frame;
        if self.follows() && matches!(self.top().frame_kind, FrameKind::Helper | FrameKind::Library)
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
        if is_dull || self.observations().observed.len() > MOST_OBSERVED {
            return;
        }
        if let (Value::Array(array), true) = (value, self.follows())
            && !has_many(&array.shape)
            && let Some(sizes) = array.shape.iter().map(|size| self.known_int(size)).collect()
            && !self.observations_mut().seen.insert((place, role, sizes))
        {
            return;
        }
        let known = self.state().facts.len();
        let first_decision = self.state().path.since(0).last();
        let facts =
            first_decision.map(|decision| (self.state().facts.clone(), decision.before.len()));
        self.observations_mut().observed.push(Observed {
            place,
            role,
            value: value.clone(),
            facts,
            known,
        });
    }

    /// Remembers the name that the user's code gives to what may be a size.
    pub(crate) fn name_size(&mut self, name: Name, value: &Value) {
        if self.top().frame_kind == FrameKind::Entry {
            self.keep_name(name, value);
        } else if self.observations().detail != Detail::Verdicts
            && matches!(value, Value::Int(term, _) if term.as_var().is_some())
            && !name.starts_with('_')
            && self.observations().naming.in_callees.len() < MOST_NAMES
            && (self.top().frame_kind == FrameKind::Helper
                || tenon_db::is_first_party(self.db(), self.top().code.id.file))
        {
            self.observations_mut().naming.in_callees.push((name.as_str().into(), value.clone()));
        }
    }

    pub(super) fn keep_name(&mut self, name: Name, value: &Value) {
        let may_be_size = match value {
            Value::Int(term, _) => term.as_constant().is_none(),
            Value::Unknown(_) | Value::Choice(_) => true,
            _ => false,
        };
        if may_be_size && name != "_" && self.observations().names.len() < MOST_NAMES {
            self.observations_mut().names.push((name.as_str().into(), value.clone()));
        }
    }

    pub(crate) fn suggest_names(&mut self, shape: &[Value], names: &[Value]) {
        if self.observations().suggestions.len() > 32
            || shape.iter().all(|size| self.known_int(size).is_some())
        {
            return;
        }
        let len = tenon_domain::value::length(shape);
        for (back, name) in (1..).zip(names.iter().rev().filter_map(Value::as_str)) {
            let facts = self.state().facts.supposing(&Pred::at_least(&len, &back.into()));
            if !facts.is_impossible() {
                let size = self.under(&facts, |vm| vm.item_at(shape, &(&len + -back)));
                if matches!(&size, Value::Int(term, _) if term.as_var().is_some()) {
                    self.observations_mut().suggestions.push((name.into(), size));
                }
            }
        }
    }
}
