//! Learning the facts of one branch after another, on top of those of a whole run.

use tenon_domain::Context as _;
use tenon_interp::Machine;
use tenon_logic::{Facts, Pred};

/// Values that are seen in turn mostly share their branch's facts, so only the rest are learned.
pub(super) struct Replay {
    base: Facts,
    /// The facts of the last branch, each with what was known after it.
    trail: Vec<(Pred, Facts)>,
}

impl Replay {
    pub fn new(base: Facts) -> Replay {
        Replay { base, trail: Vec::new() }
    }

    /// Makes the machine's facts the base and these.
    pub fn enter(&mut self, vm: &mut Machine<'_>, branch: &[Pred]) {
        let shared = self.trail.iter().zip(branch).take_while(|((a, _), b)| a == *b).count();
        self.trail.truncate(shared);
        vm.state_mut().facts = self.trail.last().map_or(&self.base, |(_, facts)| facts).clone();
        for fact in &branch[shared..] {
            vm.assume(fact);
            self.trail.push((fact.clone(), vm.state().facts.clone()));
        }
    }
}
