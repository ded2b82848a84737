//! Trying something, and taking it back.

use std::any::Any;

use tenon_domain::state::State;

use crate::Machine;

/// A point to go back to, dropping what a pass that turned out too narrow has left behind.
pub struct Mark {
    client: Box<dyn Any>,
    returns: usize,
    breaks: usize,
    raised: usize,
}

impl Mark {
    /// What [`Client::mark`](crate::Client::mark) gave.
    pub fn of_client<Own: Any>(&self) -> Option<&Own> {
        self.client.downcast_ref()
    }
}

/// A state to go back to, with the mark for all that has been gathered since.
pub struct Checkpoint {
    pub state: State,
    pub mark: Mark,
}

impl Machine<'_> {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { state: self.state.clone(), mark: self.mark() }
    }

    /// Undoes all that has happened since the checkpoint, but for the fuel that it took.
    pub fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.state = checkpoint.state.clone();
        self.rewind(&checkpoint.mark);
    }

    pub fn mark(&self) -> Mark {
        let activation = self.top();
        Mark {
            client: self.client.mark(self),
            returns: activation.returns.len(),
            breaks: activation.loops.last().map_or(0, |exits| exits.breaks.len()),
            raised: self.handlers.last().map_or(0, |handlers| handlers.raised.len()),
        }
    }

    /// Whether a path has left for a place where it will be joined with others.
    pub fn has_left_since(&self, mark: &Mark) -> bool {
        let now = self.mark();
        (now.returns, now.breaks, now.raised) != (mark.returns, mark.breaks, mark.raised)
    }

    pub fn rewind(&mut self, mark: &Mark) {
        self.client.rewind(self, mark);
        if let Some(handlers) = self.handlers.last_mut() {
            handlers.raised.truncate(mark.raised);
        }
        let activation = self.top_mut();
        activation.returns.truncate(mark.returns);
        if let Some(exits) = activation.loops.last_mut() {
            exits.breaks.truncate(mark.breaks);
        }
    }
}
