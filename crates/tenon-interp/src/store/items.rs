//! What is known of every item of a sequence of unknown length, and of the items that have been
//! read.

use rustc_hash::FxHashMap;
use tenon_domain::state::Label;
use tenon_domain::value::{Many, Repeat, Source, Value, length};
use tenon_logic::{Floor, Int, Pred, Var};

use crate::{Eval, Machine};

/// A stored integer is kept apart from the other items while the term for them all has at most this
/// many atoms.
const HEAVIEST_ITEM: u32 = 24;
/// How many facts annotations may add about the items of one sequence.
const MOST_FACTS: usize = 16;

/// By the time at which a repetition's group began to be made.
#[derive(Default)]
pub(crate) struct Knowledge {
    /// That the group's index is in range, and the facts that hold of each copy of the group.
    facts: FxHashMap<u32, (Pred, Vec<Pred>)>,
    /// For each position that has been read, the copies of the group's variables.
    read: FxHashMap<(u32, Int), FxHashMap<Var, Int>>,
}

impl Machine<'_> {
    /// A sequence of `len` items like the one that `make` gives for any position. What it assumes
    /// holds of them all.
    pub fn repeat_knowing(
        &mut self,
        len: Int,
        make: impl FnOnce(&mut Self, &Int) -> Value,
    ) -> Value {
        let (start, outside) = (self.symbols.tick(), self.state.facts.clone());
        let index =
            self.symbols.fresh(Floor::Zero, Label::None, Source::Varying(self.user_place()));
        let group = vec![make(self, &index.into())];
        self.note_item_facts(start, Pred::less(&index.into(), &len), outside.len());
        self.state.facts = outside;
        let (born, index) = (start..self.symbols.tick(), Some((index, Int::ZERO)));
        Value::many(Many::Repeat(Repeat { times: len.clone(), len, group, born, index }))
    }

    /// Notes that the facts after the first `earlier` hold of the group begun at `start`, where its
    /// index is `within`.
    pub(crate) fn note_item_facts(&mut self, start: u32, within: Pred, earlier: usize) {
        let facts =
            self.state.facts.since(earlier).iter().map(|fact| within.implies(fact)).collect();
        self.items.facts.insert(start, (within, facts));
    }

    /// Has what `assume` assumes of a repetition's group hold of each item, on every path.
    pub(crate) fn assume_of_items(
        &mut self,
        repeat: &Repeat,
        assume: impl FnOnce(&mut Self) -> Eval<()>,
    ) -> Eval<()> {
        let outside = self.state.clone();
        assume(self)?;
        let assumed =
            std::mem::replace(&mut self.state, outside).facts.since(self.state.facts.len());
        if let Some((within, facts)) = self.items.facts.get_mut(&repeat.born.start) {
            for fact in assumed.iter().map(|fact| within.implies(fact)) {
                facts.extend((facts.len() < MOST_FACTS && !facts.contains(&fact)).then_some(fact));
            }
        }
        Ok(())
    }

    /// The fact that a repetition's index is in range, followed by those of its items.
    pub(crate) fn noted_facts(&self, repeat: &Repeat) -> Vec<Pred> {
        let noted = self.items.facts.get(&repeat.born.start).filter(|_| !repeat.born.is_empty());
        noted.map_or(Vec::new(), |(within, facts)| [std::slice::from_ref(within), facts].concat())
    }

    /// Gives a copy of a repetition, begun at `start`, its copy of [`Self::noted_facts`].
    pub(crate) fn note_copied_facts(&mut self, start: u32, facts: &[Pred]) {
        self.items.facts.extend(
            facts.split_first().map(|(within, facts)| (start, (within.clone(), facts.to_vec()))),
        );
    }

    /// What holds of an item of a repetition, in terms of its group. `None` if no facts were ever
    /// noted.
    pub(crate) fn item_facts(&self, repeat: &Repeat, is_positioned: bool) -> Option<Vec<Pred>> {
        let (within, facts) =
            self.items.facts.get(&repeat.born.start).filter(|_| !repeat.born.is_empty())?;
        let somewhere =
            (!is_positioned).then(|| Pred::at_least(&repeat.times, &Int::ONE).implies(within));
        Some(somewhere.into_iter().chain(facts.iter().cloned()).collect())
    }

    /// The variables of the item at this position, so that reading it again gives the same.
    pub(crate) fn item_variables(
        &mut self,
        repeat: &Repeat,
        position: &Int,
    ) -> &mut FxHashMap<Var, Int> {
        self.items.read.entry((repeat.born.start, self.state.facts.simplify(position))).or_default()
    }

    /// The items of a list of integers after one is stored at a position that is not known.
    pub(crate) fn with_stored_int(
        &mut self,
        items: &[Value],
        position: &Int,
        value: &Value,
    ) -> Option<Value> {
        let is_light =
            |item: &Value| matches!(item, Value::Int(term, _) if term.weight() <= HEAVIEST_ITEM);
        let is_of_ints = |item: &Value| match item {
            Value::Many(many) => {
                matches!(&**many, Many::Repeat(repeat) if repeat.group.iter().all(is_light))
            }
            _ => is_light(item),
        };
        (self.is_exact() && is_light(value) && items.iter().all(is_of_ints)).then(|| {
            self.repeat_knowing(length(items), |vm, index| {
                let old = vm.item_at(items, index);
                vm.either(&Pred::equal(index, position), value, &old)
            })
        })
    }
}
