//! A function's migration space: the shapes of its tensors, and the types of its other parameters.

use tenon_db::{Db, Name, lowered};
pub use tenon_infer::migration::*;
pub use tenon_typing::Space as Types;
use tenon_typing::{Program, definition_at};

/// The space of the parameters that are no tensors, if there are any. In a function with no
/// tensor, it also answers whether the annotations can be improved.
pub fn add_types(db: &dyn Db, space: &mut Space) -> Option<Types> {
    let Site { body, expr } = space.function?;
    let file = lowered(db, body.file);
    let outer = file.bodies.get(&body.key)?;
    let tensors = space.ranks.iter().map(|ranks| Name::from(&ranks.parameter));
    let objects: Vec<Name> = tensors.chain(space.receiver).collect();
    let types = Program::of(file, outer, definition_at(&outer.block, expr)?, &objects).space()?;
    if space.ranks.is_empty() && space.works != Truth::No {
        space.improvements = Improvements {
            possible: types.singleton.map(|is_single| !is_single).into(),
            finite: types.finite.into(),
            best: types.top.into(),
            count: space.improvements.count.filter(|_| types.singleton == Some(true)),
        };
    }
    Some(types)
}
