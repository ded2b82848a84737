//! Deciding when work is no longer worth its steps.

use super::{Eval, Evaluator, Standing, Stop};
use crate::budget;
use crate::report::Detail;
use crate::value::Place;

/// How deep calls may nest.
const DEEPEST_CALL: usize = 160;

#[derive(Default)]
pub(crate) struct Effort {
    /// The count of steps when an array was last made.
    pub fruitful: u64,
    /// The count of steps when the entry's own code last began an operation.
    pub began: u64,
    /// The functions that a script has called, and that spent their budget without making an array.
    pub fruitless: Vec<u32>,
    /// Where the running function has lost precision while sketching.
    pub doubted: Vec<Place>,
    /// Whether an undecided branch ends the current work.
    pub needs_certainty: bool,
}

impl Evaluator<'_> {
    /// Spends steps on work that is about to be done.
    pub fn spend(&mut self, steps: u64) -> Eval<()> {
        self.steps += steps + tenon_logic::take_work();
        let barren = self.options.script
            && self.steps > self.effort.fruitful + budget::BARREN
            && self.is_barren();
        let too_deep = self.stack.len() > DEEPEST_CALL
            || self.stack_start.abs_diff(super::bounds::stack_position()) > budget::STACK;
        let exhausted =
            self.steps > self.limit || barren || too_deep || self.memory.is_nearly_full();
        if exhausted { Err(Stop::Spent) } else { Ok(()) }
    }

    /// Whether a script has gone on for so long without making an array that its current operation
    /// is given up.
    fn is_barren(&self) -> bool {
        let patience = budget::BARREN + budget::VISIT * self.instances.len() as u64;
        let (idle, running) =
            (self.steps - self.effort.fruitful, self.steps.saturating_sub(self.effort.began));
        let in_library = self.user().is_some_and(|user| user.standing == Standing::Library);
        let is_idle = idle > patience + budget::FUNCTION
            && running > budget::OPERATION
            && !self.options.strict;
        !self.is_importing() && (is_idle || (in_library && idle.min(running) > patience))
    }

    /// Whether an entry on general arguments is in the code of a function that it calls. No assert
    /// is stated there and no shape shown, so speed counts for more than exactness.
    pub fn is_sketching(&self) -> bool {
        self.options.sketches
            && !self.is_importing()
            && self
                .user()
                .is_some_and(|user| matches!(user.standing, Standing::Helper | Standing::Library))
    }

    /// Charges for a loss of precision while sketching. A stack of layers meets the same doubts
    /// again and again.
    pub fn doubt(&mut self, steps: u64) {
        if !self.is_sketching() {
            if self.options.script
                && !self.is_importing()
                && self.top().standing == Standing::Library
            {
                self.steps += budget::SCRIPT_DOUBT;
                self.effort.began += budget::SCRIPT_DOUBT;
            }
            return;
        }
        let place = self.user_place();
        if self.effort.doubted.contains(&place) {
            self.steps += steps / 2;
        } else {
            self.effort.doubted.push(place);
            self.steps +=
                if self.options.detail == Detail::General { steps } else { budget::HASTE * steps };
        }
    }

    /// The steps taken since `start` without making an array.
    pub fn idle_since(&self, start: u64) -> u64 {
        self.steps.saturating_sub(start.max(self.effort.fruitful))
    }
}
