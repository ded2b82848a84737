//! The migration space of a function: the typings of its tensor parameters under which it works.
//!
//! The function is called many times, in trials: on tensors of unknown rank, of known rank, and of
//! known shape. A trial yields conditions that every working input meets, so where they have no
//! solution there is no such input. A solution counts only once a trial on those very shapes has
//! passed.

mod branches;
mod improvements;
mod ledger;
mod obstacle;
mod parameters;
mod search;
mod space;
mod subject;
mod trial;

use tenon_db::Db;
use tenon_interp::Policy;

pub(crate) use self::ledger::Ledger;
use self::search::{Explorer, Found};
pub use self::space::*;
use crate::report::Detail;
pub use crate::report::Site;

/// Evaluation recurses as deeply as the code does: call this on a thread with a stack of 256 MB.
pub fn migrate(db: &dyn Db, question: &Question) -> Result<Space, BadQuestion> {
    let machine = crate::clients::machine(db, Policy::for_trials(question.file), Detail::Verdicts);
    let mut explorer = Explorer::new(machine, question)?;
    let found = explorer.search(&explorer.open_ranks());
    let ranks = explorer.ranks();
    let improvements = explorer.improvements(&found);
    let branches = explorer.branches();
    let (works, typing) = match &found {
        Found::Static(witness) if witness.typing.unchecked.is_empty() => {
            (Truth::Yes, Static::Exists(witness.typing.clone()))
        }
        Found::Static(witness) => (Truth::Unknown, Static::Exists(witness.typing.clone())),
        Found::OnSomeData => (Truth::Yes, Static::Prevented(explorer.obstacle())),
        Found::Nothing => (Truth::No, Static::Prevented(explorer.obstacle())),
        Found::Unknown => (Truth::Unknown, Static::Unknown),
    };
    let (function, receiver) = explorer.bench.definition();
    Ok(Space { function, receiver, works, ranks, typing, improvements, branches })
}
