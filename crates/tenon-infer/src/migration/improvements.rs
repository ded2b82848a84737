//! How many typings say more than the written annotations.
//!
//! A typing belongs to the space if some working input has it. So the space is finite if the
//! working shapes are, and it has a greatest member if only one choice of shapes works.

use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Place, Source};
use tenon_logic::{Floor, Int, Pred, Var};
use tenon_solver::Answer;

use super::ledger::Goals;
use super::search::{Explorer, Found, RankChoice, Witness, differs, substituted};
use super::trial::{End, solve};
use super::{Improvements, Truth};

/// How many static typings are counted, and among how many choices of ranks.
const MOST_TYPINGS: usize = 32;
const MOST_CHOICES: usize = 64;
/// If no size can exceed this, there are finitely many.
const HUGE: i64 = 1 << 40;

impl Explorer<'_> {
    pub(super) fn improvements(&mut self, found: &Found) -> Improvements {
        use Truth::{No, Unknown, Yes};
        let possible = if self.bench.tensors().all(|tensor| tensor.is_static()) { No } else { Yes };
        let answers =
            |possible, finite, best, count| Improvements { possible, finite, best, count };
        match found {
            Found::Nothing => answers(No, Yes, No, Some(0)),
            Found::OnSomeData => answers(possible, Unknown, Unknown, Some(0)),
            Found::Unknown if possible == Yes => answers(Unknown, Unknown, Unknown, None),
            Found::Unknown => answers(No, Yes, Unknown, None),
            Found::Static(_) if possible == No => answers(No, Yes, Yes, Some(1)),
            Found::Static(witness) if self.grows_without_end(witness) => answers(Yes, No, No, None),
            Found::Static(_) => self.count_typings(),
        }
    }

    fn count_typings(&mut self) -> Improvements {
        let mut choices = Vec::new();
        let mut is_finite = self.complete_ranks(self.open_ranks(), &mut choices);
        let (mut count, mut is_counted) = (0, is_finite);
        for ranks in &choices {
            let mut others = Vec::new();
            let last = loop {
                match self.search_sizes(ranks, &others) {
                    Found::Static(witness)
                        if others.is_empty() && self.grows_without_end(&witness) =>
                    {
                        return Improvements {
                            possible: Truth::Yes,
                            finite: Truth::No,
                            best: Truth::No,
                            count: None,
                        };
                    }
                    Found::Static(witness) if count < MOST_TYPINGS => {
                        others.push(differs(&witness.sizes))
                    }
                    last => break last,
                }
                count += 1;
            };
            if !matches!(last, Found::Nothing) {
                is_counted = false;
                is_finite = is_finite && self.is_bounded(ranks);
            }
        }
        let best = match count {
            2.. => Truth::No,
            1 if is_counted => Truth::Yes,
            _ => Truth::Unknown,
        };
        let finite = if is_finite { Truth::Yes } else { Truth::Unknown };
        Improvements { possible: Truth::Yes, finite, best, count: is_counted.then_some(count) }
    }

    /// Lists the ways to choose the open ranks that are not ruled out. Tells whether that is all of
    /// them.
    fn complete_ranks(&mut self, ranks: RankChoice, choices: &mut Vec<RankChoice>) -> bool {
        if matches!(self.search(&ranks), Found::Nothing) {
            return true;
        } else if choices.len() == MOST_CHOICES {
            return false;
        }
        let Some(open) = ranks.iter().position(Option::is_none) else {
            choices.push(ranks);
            return true;
        };
        let trial = self.trial(&ranks);
        let (candidates, more) = self.possible_ranks(&trial, open);
        let mut is_all = more.is_none();
        for rank in candidates {
            let mut chosen = ranks.clone();
            chosen[open] = Some(rank);
            is_all &= self.complete_ranks(chosen, choices);
        }
        is_all
    }

    fn is_bounded(&mut self, ranks: &RankChoice) -> bool {
        let (trial, shapes) = (self.trial(ranks), self.shapes(ranks, Int::from));
        let is_bounded = |size: &Int| {
            tenon_solver::satisfiable(&trial.necessary, &Pred::less(&HUGE.into(), size))
                == Answer::No
        };
        matches!(trial.end, End::Returns)
            && !trial.ledger.is_too_strong
            && shapes.iter().flatten().flatten().all(is_bounded)
    }

    /// Whether there is a step such that the witness's sizes, plus any multiple of it, are proved
    /// to work.
    fn grows_without_end(&mut self, witness: &Witness) -> bool {
        let trial = self.trial(&witness.ranks);
        let conditions: Vec<Pred> =
            trial.necessary.iter().map(|it| substituted(it, &witness.others)).collect();
        let at_least = |(var, size): &(Var, i64), more: i64| {
            Pred::at_least(&(*var).into(), &(size + more).into())
        };
        let no_smaller: Vec<Pred> = witness.sizes.iter().map(|size| at_least(size, 0)).collect();
        let alone = witness
            .sizes
            .iter()
            .map(|(own, _)| witness.sizes.iter().map(|(var, _)| i64::from(var == own)).collect());
        let together = witness.sizes.iter().filter_map(|size| {
            let Answer::Yes(model) =
                solve(conditions.iter().chain(&no_smaller).chain([&at_least(size, 1)]))
            else {
                return None;
            };
            Some(
                witness
                    .sizes
                    .iter()
                    .map(|(var, size)| model.get(*var).unwrap_or(*size) - size)
                    .collect::<Vec<_>>(),
            )
        });
        let is_promising = |step: &Vec<i64>| {
            let far =
                witness.sizes.iter().zip(step).map(|((var, size), step)| {
                    (*var, size.saturating_add(step.saturating_mul(1009)))
                });
            let far: Vec<(Var, i64)> = far.collect();
            matches!(
                solve(&conditions.iter().map(|it| substituted(it, &far)).collect::<Vec<_>>()),
                Answer::Yes(_)
            )
        };
        alone
            .chain(together)
            .filter(is_promising)
            .take(4)
            .any(|step| self.works_along(witness, &step))
    }

    fn works_along(&mut self, witness: &Witness, step: &[i64]) -> bool {
        let times = self.bench.vm.symbols_mut().fresh(
            Floor::Zero,
            Label::None,
            Source::Parameter(Place::NOWHERE),
        );
        let size = |var: Var| {
            let found = witness.sizes.iter().zip(step).find(|((own, _), _)| *own == var);
            found.map_or(Int::ONE, |((_, size), step)| {
                &(&Int::from(times) * &Int::from(*step)) + *size
            })
        };
        let shapes = self.shapes(&witness.ranks, size);
        let trial = self.bench.run(&shapes, Goals::Assumed);
        let always_holds =
            |condition: &Pred| solve([&!&substituted(condition, &witness.others)]) == Answer::No;
        let is_unchecked =
            |place: Option<Place>| place.is_some_and(|place| witness.unchecked.contains(&place));
        let mut facts = trial.facts.since(0);
        facts.retain(|fact| fact.vars() == [times]);
        matches!(trial.end, End::Returns)
            && facts.iter().all(always_holds)
            && trial.ledger.unseen.iter().all(|place| is_unchecked(Some(*place)))
            && (trial.ledger.demands.iter()).all(|demand| {
                is_unchecked(demand.origin.place())
                    || always_holds(&demand.guard.implies(&demand.goal))
            })
    }
}
