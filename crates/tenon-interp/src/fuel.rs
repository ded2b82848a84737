//! Fuel: counting steps, and deciding when work is no longer worth them.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::value::{Function, Place, Reason, Value};
use tenon_logic::Pred;
use tenon_solver::Answer;

use crate::{Args, Eval, FrameKind, Machine, Reach, Stop, budget};

/// How deep calls may nest.
const DEEPEST_CALL: usize = 160;

/// How many questions one function may put to the solver, and the most atoms that one may have if
/// it is linear.
const MOST_QUESTIONS: u32 = 150;
const HEAVIEST_QUESTION: u32 = 64;

/// The count of steps at which a piece of work is given up.
#[derive(Clone, Copy)]
pub struct Limit(u64);

/// How much has been spent.
#[derive(Clone, Copy)]
pub struct Reading {
    used: u64,
    questions: u32,
}

#[derive(Default)]
pub struct Fuel {
    used: u64,
    limit: u64,
    /// How many times the running function has asked the solver.
    questions: u32,
    /// The count of steps when an array was last made.
    pub(crate) last_array: u64,
    /// The count of steps when the entry's own code last began an operation.
    pub(crate) began: u64,
    /// The functions of other packages that have been given up without making an array.
    idle_functions: Vec<Place>,
    /// The decorators that have used up the fuel of an import.
    endless_decorators: Vec<Place>,
    /// The count of steps when the running call into another package began.
    dependency_began: Option<u64>,
    /// The steps of such calls that have not been charged.
    forgiven: u64,
    /// Where the running function has lost precision while approximating.
    pub(crate) imprecise: Vec<Place>,
    /// Whether an undecided branch ends the current work.
    pub(crate) needs_certainty: bool,
}

impl Fuel {
    pub fn used(&self) -> u64 {
        self.used
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.used)
    }

    /// Counts work that is done, or that is too small to refuse.
    #[inline]
    pub(crate) fn burn(&mut self, steps: u64) {
        self.used += steps;
    }

    /// Lets the work that follows take this many steps. Gives the limit that was in force.
    pub fn allow(&mut self, steps: u64) -> Limit {
        Limit(std::mem::replace(&mut self.limit, self.used + steps))
    }

    pub(crate) fn limit(&self) -> Limit {
        Limit(self.limit)
    }

    pub fn restore(&mut self, limit: Limit) {
        self.limit = limit.0;
    }

    pub fn exhaust(&mut self) {
        self.limit = 0;
    }

    /// Gives a function that is evaluated by itself a fresh allowance.
    pub fn refill(&mut self) {
        self.allow(budget::FUNCTION);
        self.questions = 0;
        self.imprecise.clear();
    }

    pub fn reading(&self) -> Reading {
        Reading { used: self.used, questions: self.questions }
    }

    /// Makes what was done since the reading free, so that it has no effect on the rest.
    pub fn refund(&mut self, reading: Reading) {
        (self.used, self.questions) = (reading.used, reading.questions);
    }

    /// Has every question to the solver answered with "unknown", until a refund or a refill.
    pub fn forbid_questions(&mut self) {
        self.questions = u32::MAX / 2;
    }
}

impl Machine<'_> {
    pub fn fuel(&self) -> &Fuel {
        &self.fuel
    }

    pub fn fuel_mut(&mut self) -> &mut Fuel {
        &mut self.fuel
    }

    /// Whether the facts allow `goal` to hold.
    pub fn solve(&mut self, goal: &Pred) -> Answer {
        self.fuel.questions += 1;
        if (self.fuel.questions > MOST_QUESTIONS && !self.policy.spares_no_effort)
            || self.is_importing()
        {
            return Answer::Unknown;
        }
        let facts = self.state.facts.relevant_to(goal);
        let weight: u32 = facts.iter().chain([goal]).map(Pred::weight).sum();
        let heaviest = if facts.iter().chain([goal]).all(Pred::is_linear) {
            HEAVIEST_QUESTION
        } else {
            HEAVIEST_QUESTION / 4
        };
        if weight > heaviest && !self.policy.spares_no_effort {
            return Answer::Unknown;
        }
        self.fuel.burn(cost::QUESTION);
        tenon_solver::satisfiable(&facts, goal)
    }

    /// Spends steps on work that is about to be done.
    pub fn spend(&mut self, steps: u64) -> Eval<()> {
        self.fuel.burn(steps + tenon_logic::take_work());
        let idle = self.fuel.used > self.fuel.last_array + self.patience() && self.is_idle();
        let too_deep = self.stack.len() > DEEPEST_CALL
            || self.stack_start.abs_diff(crate::eval::stack_position()) > budget::STACK;
        let exhausted = self.fuel.used() > self.fuel.limit
            || idle
            || too_deep
            || self.memory.size() > budget::MOST_CELLS;
        if exhausted { Err(Stop::Spent) } else { Ok(()) }
    }

    /// Whether so long has passed without an array being made that the current operation is given
    /// up.
    fn is_idle(&self) -> bool {
        let patience = self.patience() + budget::IDLE_PER_OBJECT * self.instances.len() as u64;
        let idle = self.fuel.used - self.fuel.last_array.min(self.fuel.used);
        let running = self.fuel.used.saturating_sub(self.fuel.began);
        let is_stuck = self.policy.runs_top_level
            && idle > patience + budget::FUNCTION
            && running > budget::OPERATION
            && !self.policy.spares_no_effort;
        let in_dependency = self
            .fuel
            .dependency_began
            .is_some_and(|began| idle.min(self.fuel.used.saturating_sub(began)) > patience);
        !self.is_importing() && (is_stuck || in_dependency)
    }

    fn patience(&self) -> u64 {
        if self.policy.runs_top_level { budget::IDLE } else { budget::IDLE / 4 }
    }

    /// Calls from the project's code into a package that it depends on. Such a call has fuel of its
    /// own: work that makes no array is not charged to the entry, and where it goes on too long,
    /// only what the call gives and could have changed is lost.
    pub(crate) fn call_dependency(
        &mut self,
        function: &Rc<Function>,
        args: &Args,
        call: impl FnOnce(&mut Self) -> Eval,
    ) -> Eval {
        let key = function.code.place(function.def.place);
        let (checkpoint, reading, last_array) =
            (self.checkpoint(), self.fuel.reading(), self.fuel.last_array);
        let mut result = Err(Stop::Spent);
        if !self.fuel.idle_functions.contains(&key) {
            let outer = self.fuel.dependency_began.replace(reading.used);
            result = call(self);
            self.fuel.dependency_began = outer;
        }
        let made_no_array = self.fuel.last_array == last_array;
        if made_no_array && self.fuel.forgiven < budget::SCRIPT {
            self.fuel.forgiven += self.fuel.used - reading.used;
            self.fuel.refund(reading);
        }
        if !matches!(result, Err(Stop::Spent))
            || self.fuel.used > self.fuel.limit
            || self.unrolls_all()
            || self.fuel.needs_certainty
        {
            return result;
        }
        self.fuel
            .idle_functions
            .extend((made_no_array && !self.fuel.idle_functions.contains(&key)).then_some(key));
        self.roll_back(&checkpoint);
        self.client.gave_up(self);
        self.havoc(args.values(), Reach::Objects);
        self.havoc_escaped();
        self.may_raise();
        Ok(self.lost(Reason::Budget))
    }

    /// A module may have a hundred functions under one decorator, such as a compiler's, that uses
    /// up the fuel of each import. That is found out once.
    pub(crate) fn call_decorator(&mut self, decorator: &Value, defined: &Value) -> Eval {
        let key = match decorator {
            Value::Function(it) if self.is_importing() && !self.is_registering() => {
                Some(it.code.place(it.def.place))
            }
            _ => None,
        };
        if key.is_some_and(|key| self.fuel.endless_decorators.contains(&key)) {
            return Err(Stop::Spent);
        }
        let start = self.fuel.used;
        let result = self.call(decorator, Args::of([defined.clone()]));
        if matches!(result, Err(Stop::Spent)) && self.fuel.used > start + budget::IMPORT / 2 {
            self.fuel.endless_decorators.extend(key);
        }
        result
    }

    /// Whether an entry on general arguments is in the code of a function that it calls. No assert
    /// is stated there and no shape shown, so speed counts for more than exactness.
    pub fn is_approximating(&self) -> bool {
        self.policy.approximates_callees
            && !self.is_importing()
            && self.user().is_some_and(|user| {
                matches!(user.frame_kind, FrameKind::Helper | FrameKind::Library)
            })
    }

    /// Charges for a loss of precision while approximating. A stack of layers meets the same losses
    /// again and again.
    pub fn charge_imprecision(&mut self, steps: u64) {
        if !self.is_approximating() {
            if self.policy.runs_top_level
                && !self.is_importing()
                && self.top().frame_kind == FrameKind::Library
                && !self.top().code.is_in_project
            {
                self.fuel.burn(cost::UNDECIDED_LIBRARY_BRANCH);
                self.fuel.began += cost::UNDECIDED_LIBRARY_BRANCH;
                self.fuel
                    .dependency_began
                    .iter_mut()
                    .for_each(|began| *began += cost::UNDECIDED_LIBRARY_BRANCH);
            }
            return;
        }
        let place = self.user_place();
        if self.fuel.imprecise.contains(&place) {
            self.fuel.burn(steps / 2);
        } else {
            self.fuel.imprecise.push(place);
            self.fuel.burn(if self.policy.seeks_general_shapes {
                steps
            } else {
                cost::VERDICT_FACTOR * steps
            });
        }
    }

    /// The steps taken since `start` without making an array.
    pub fn idle_since(&self, start: u64) -> u64 {
        self.fuel.used().saturating_sub(start.max(self.fuel.last_array))
    }
}
