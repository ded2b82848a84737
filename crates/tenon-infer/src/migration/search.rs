//! Looking for ranks and sizes that work, one tensor parameter after another.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::Place;
use tenon_interp::Machine;
use tenon_logic::{Int, Pred, Var};
use tenon_solver::Answer;

use super::ledger::Goals;
use super::trial::{Bench, End, Trial, solve};
use super::{BadQuestion, Question, Ranks, Typing};
use crate::describe::Vocabulary;

/// How many ranks of one tensor are tried, from the lowest that is possible.
const MOST_RANKS: usize = 7;
/// Neither library allows more dimensions.
const HIGHEST_RANK: usize = 64;
/// The ranks that make the most natural examples, best first.
const USUAL_RANKS: [usize; 5] = [2, 4, 3, 1, 5];
/// How many solutions of a trial's conditions may turn out not to work before the search gives up.
const MOST_MISSES: usize = 12;

/// The rank of each tensor parameter, or `None` where it is open.
pub(super) type RankChoice = Vec<Option<usize>>;

#[derive(Clone)]
pub(super) enum Found {
    Static(Rc<Witness>),
    /// Some shapes work, but none whichever way the tests on data go.
    OnSomeData,
    Nothing,
    Unknown,
}

impl Found {
    /// What is found in two parts of the space together.
    fn or(self, other: Found) -> Found {
        let weight = |found: &Found| match found {
            Found::Nothing => 0,
            Found::OnSomeData => 1,
            Found::Unknown => 2,
            Found::Static(_) => 3,
        };
        if weight(&other) > weight(&self) { other } else { self }
    }
}

/// Shapes on which a trial has passed.
pub(super) struct Witness {
    pub typing: Typing,
    pub ranks: RankChoice,
    /// The variable for each size of each tensor, with its value.
    pub sizes: Vec<(Var, i64)>,
    /// The values of the other inputs.
    pub others: Vec<(Var, i64)>,
    pub unchecked: Vec<Place>,
}

/// That some size differs from these.
pub(super) fn differs(sizes: &[(Var, i64)]) -> Pred {
    Pred::any(sizes.iter().map(|(var, size)| !&Pred::equal(&(*var).into(), &(*size).into())))
}

pub(super) fn substituted(condition: &Pred, values: &[(Var, i64)]) -> Pred {
    condition.substitute(&mut |var| {
        values.iter().find(|(own, _)| *own == var).map(|(_, value)| (*value).into())
    })
}

fn solve_preferring(conditions: &[Pred], preferences: &[Pred]) -> Answer {
    match solve(conditions.iter().chain(preferences)) {
        Answer::No | Answer::Unknown if !preferences.is_empty() => solve(conditions),
        answer => answer,
    }
}

fn has_flag(pred: &Pred, var: Var) -> bool {
    match pred {
        Pred::Flag(own, _) => *own == var,
        Pred::And(parts) | Pred::Or(parts) => parts.iter().any(|part| has_flag(part, var)),
        _ => false,
    }
}

pub(super) struct Explorer<'db> {
    pub bench: Bench<'db>,
    trials: FxHashMap<RankChoice, Rc<Trial>>,
    found: FxHashMap<RankChoice, Found>,
}

impl<'db> Explorer<'db> {
    pub fn new(vm: Machine<'db>, question: &Question) -> Result<Explorer<'db>, BadQuestion> {
        Ok(Explorer {
            bench: Bench::new(vm, question)?,
            trials: FxHashMap::default(),
            found: FxHashMap::default(),
        })
    }

    pub fn open_ranks(&self) -> RankChoice {
        self.bench.tensors().map(|_| None).collect()
    }

    pub fn tried(&self) -> impl Iterator<Item = (&RankChoice, &Trial)> {
        self.trials.iter().map(|(ranks, trial)| (ranks, &**trial))
    }

    /// The shapes of these ranks, with `size` for each variable.
    pub fn shapes(
        &mut self,
        ranks: &RankChoice,
        size: impl Fn(Var) -> Int,
    ) -> Vec<Option<Vec<Int>>> {
        let shape = |(tensor, rank): (usize, &Option<usize>)| {
            Some(self.bench.sizes(tensor, (*rank)?).into_iter().map(&size).collect())
        };
        ranks.iter().enumerate().map(shape).collect()
    }

    /// The trial on any sizes of these ranks.
    pub fn trial(&mut self, ranks: &RankChoice) -> Rc<Trial> {
        if let Some(known) = self.trials.get(ranks) {
            return known.clone();
        }
        let shapes = self.shapes(ranks, Int::from);
        let trial = Rc::new(self.bench.run(&shapes, Goals::Assumed));
        self.trials.insert(ranks.clone(), trial.clone());
        trial
    }

    /// The lowest ranks of a tensor that the trial does not rule out, and the next one if there are
    /// more.
    pub fn possible_ranks(&self, trial: &Trial, tensor: usize) -> (Vec<usize>, Option<usize>) {
        let is_rank = |var: &Var| {
            matches!(self.bench.vm.symbols().get(*var).map(|it| &it.label), Some(Label::Rank(_)))
        };
        let usable = matches!(trial.end, End::Returns) && !trial.ledger.is_too_strong;
        let on_ranks: Vec<&Pred> =
            trial.necessary.iter().filter(|it| usable && it.vars().iter().all(is_rank)).collect();
        let allows = |condition: Pred| {
            !(usable && trial.facts.simplify_pred(&condition).is_false())
                && solve(on_ranks.iter().copied().chain([&condition])) != Answer::No
        };
        let (own, number) = (&trial.ranks[tensor], |rank: usize| Int::from(rank as i64));
        let ranks =
            (0..=HIGHEST_RANK).take_while(|rank| allows(Pred::at_least(own, &number(*rank))));
        let mut ranks = ranks.filter(|rank| allows(Pred::equal(own, &number(*rank))));
        (ranks.by_ref().take(MOST_RANKS).collect(), ranks.next())
    }

    /// Looks among the inputs of these ranks.
    pub fn search(&mut self, ranks: &RankChoice) -> Found {
        if let Some(known) = self.found.get(ranks) {
            return known.clone();
        }
        let found = match ranks.iter().position(Option::is_none) {
            Some(open) => self.search_ranks(ranks, open),
            None => self.search_sizes(ranks, &[]),
        };
        self.found.insert(ranks.clone(), found.clone());
        found
    }

    fn search_ranks(&mut self, ranks: &RankChoice, open: usize) -> Found {
        let trial = self.trial(ranks);
        let is_refuted = || {
            !trial.ledger.is_too_strong
                && match trial.end {
                    End::Returns => solve(&trial.necessary) == Answer::No,
                    End::Fails(_) => true,
                    End::Unknown => false,
                }
        };
        // Trials on known ranks are the more exact, and tell why, so they are made wherever they
        // are few.
        let is_wide = ranks.iter().filter(|rank| rank.is_none()).count() > 2;
        if is_wide && is_refuted() {
            return Found::Nothing;
        } else if self.bench.is_spent() {
            return Found::Unknown;
        }
        let (mut candidates, more) = self.possible_ranks(&trial, open);
        let preferred: Vec<usize> = ranks.iter().flatten().copied().chain(USUAL_RANKS).collect();
        candidates.sort_by_key(|rank| {
            preferred.iter().position(|usual| usual == rank).unwrap_or(usize::MAX)
        });
        let mut found = Found::Nothing;
        for rank in candidates {
            let mut chosen = ranks.clone();
            chosen[open] = Some(rank);
            found = found.or(self.search(&chosen));
            if let Found::Static(_) = found {
                return found;
            }
        }
        let is_prevented = || {
            !trial.on_all_data.is_empty()
                && solve(trial.necessary.iter().chain(&trial.on_all_data)) == Answer::No
        };
        match found {
            _ if more.is_none() => found,
            Found::Nothing if is_refuted() => found,
            Found::OnSomeData if is_prevented() => found,
            _ => Found::Unknown,
        }
    }

    /// Looks for sizes, all ranks being chosen, that also meet `wanted`.
    pub fn search_sizes(&mut self, ranks: &RankChoice, wanted: &[Pred]) -> Found {
        let trial = self.trial(ranks);
        let mut conditions = match trial.end {
            End::Returns => [&trial.necessary[..], wanted].concat(),
            End::Fails(_) if !trial.ledger.is_too_strong => return Found::Nothing,
            End::Fails(_) | End::Unknown => return Found::Unknown,
        };
        let vars: Vec<Var> = self
            .shapes(ranks, Int::from)
            .iter()
            .flatten()
            .flatten()
            .filter_map(Int::as_var)
            .collect();
        // A size of 1 broadcasts and squeezes, so it makes a poor example.
        let above_one = vars.iter().map(|var| Pred::at_least(&(*var).into(), &2.into()));
        let above_one = above_one.filter(|it| !trial.facts.simplify_pred(it).is_false());
        let usual: Vec<Pred> = above_one.chain(self.usual_choices(&trial)).collect();
        let mut otherwise =
            if trial.ledger.is_too_strong { Found::Unknown } else { Found::Nothing };
        for _ in 0..MOST_MISSES {
            let answer = solve_preferring(&[&conditions[..], &trial.on_all_data].concat(), &usual);
            let (model, is_last) = match answer {
                Answer::Yes(model) => (model, false),
                Answer::No if trial.on_all_data.is_empty() => return otherwise,
                Answer::No => match solve(&conditions) {
                    Answer::Yes(model) => (model, true),
                    Answer::No => return otherwise,
                    Answer::Unknown => break,
                },
                Answer::Unknown => break,
            };
            let sizes: Vec<(Var, i64)> =
                vars.iter().map(|var| (*var, model.get(*var).unwrap_or(2))).collect();
            conditions.push(differs(&sizes));
            otherwise = otherwise.or(self.confirm(ranks, sizes));
            if matches!(otherwise, Found::Static(_))
                || (is_last && matches!(otherwise, Found::OnSomeData))
            {
                return otherwise;
            }
        }
        Found::Unknown
    }

    /// That the inputs which are no tensors are not `None`, and positive if they are integers.
    fn usual_choices(&self, trial: &Trial) -> Vec<Pred> {
        let choice = |var: Var| match self
            .bench
            .vm
            .symbols()
            .get(var)
            .filter(|it| it.source.is_input())?
            .label
        {
            Label::Test(..) => Some(Pred::Flag(var, false)),
            Label::Text(_) if !trial.necessary.iter().any(|pred| has_flag(pred, var)) => {
                Some(Pred::at_least(&var.into(), &Int::ONE))
            }
            _ => None,
        };
        let choices =
            Pred::all(trial.necessary.iter().cloned()).vars().into_iter().filter_map(choice);
        choices.filter(|it| !trial.facts.simplify_pred(it).is_false()).collect()
    }

    /// Makes a trial on these very sizes.
    fn confirm(&mut self, ranks: &RankChoice, sizes: Vec<(Var, i64)>) -> Found {
        let value = |var| {
            sizes.iter().find(|(own, _)| *own == var).map_or(Int::ONE, |(_, size)| (*size).into())
        };
        let shapes = self.shapes(ranks, value);
        let trial = self.bench.run(&shapes, Goals::Assumed);
        let usual = self.usual_choices(&trial);
        let model = match trial.end {
            End::Returns => {
                match solve_preferring(&[&trial.necessary[..], &trial.on_all_data].concat(), &usual)
                {
                    Answer::Yes(model) => model,
                    Answer::No if matches!(solve(&trial.necessary), Answer::Yes(_)) => {
                        return Found::OnSomeData;
                    }
                    Answer::No => return Found::Nothing,
                    Answer::Unknown => return Found::Unknown,
                }
            }
            End::Fails(_) => return Found::Nothing,
            End::Unknown => return Found::Unknown,
        };
        let is_flag = |var: Var| trial.necessary.iter().any(|pred| has_flag(pred, var));
        // A size that is computed from an input in some unknown way cannot be chosen.
        let is_chosen = |var: Var| {
            self.bench.is_input(var)
                && (is_flag(var) || self.bench.vm.plain_name(&var.into()).is_some())
        };
        let mut others: Vec<(Var, i64)> = model.iter().filter(|(var, _)| is_chosen(*var)).collect();
        others.sort_by_key(|(var, _)| var.id);
        let undecided = trial
            .ledger
            .demands
            .iter()
            .filter(|it| !substituted(&it.guard.implies(&it.goal), &others).is_true());
        let mut unchecked: Vec<Place> = undecided
            .filter_map(|demand| demand.origin.place())
            .chain(trial.ledger.unseen.iter().copied())
            .collect();
        unchecked.sort();
        unchecked.dedup();
        let numbers = shapes
            .iter()
            .flatten()
            .map(|shape| shape.iter().filter_map(Int::as_constant).collect());
        let typing = Typing {
            shapes: self
                .bench
                .tensors()
                .map(|tensor| tensor.name.to_string())
                .zip(numbers)
                .collect(),
            given: self.choices(&others, is_flag),
            unchecked: unchecked.iter().filter_map(|place| self.bench.vm.site(*place)).collect(),
        };
        Found::Static(Rc::new(Witness { typing, ranks: ranks.clone(), sizes, others, unchecked }))
    }

    /// The values that a solution gives to the inputs that are no tensors, in words.
    fn choices(&self, values: &[(Var, i64)], is_flag: impl Fn(Var) -> bool) -> Vec<String> {
        let words = |&(var, value): &(Var, i64)| match is_flag(var) {
            true => Vocabulary::default().condition(&self.bench.vm, &Pred::Flag(var, value != 0)),
            false => Some(format!("{} == {value}", self.bench.vm.plain_name(&var.into())?)),
        };
        let all: Vec<String> = values.iter().filter_map(words).collect();
        let goes_without_saying = |choice: &str| {
            let name = choice.strip_suffix(" is not None");
            let is_none = format!("{} is None", choice.trim_start_matches("not "));
            all.contains(&is_none)
                || all
                    .iter()
                    .any(|other| other.trim_start_matches("not ").split(" == ").next() == name)
        };
        all.iter().filter(|choice| !goes_without_saying(choice)).cloned().collect()
    }

    /// Which ranks of each tensor parameter work, with some shapes of the others.
    pub fn ranks(&mut self) -> Vec<Ranks> {
        let (open, names) =
            (self.open_ranks(), self.bench.tensors().map(|it| it.name).collect::<Vec<_>>());
        let (general, is_empty) = (self.trial(&open), matches!(self.search(&open), Found::Nothing));
        let mut all = Vec::new();
        for (tensor, name) in names.into_iter().enumerate() {
            let (candidates, untried_from) =
                if is_empty { (Vec::new(), None) } else { self.possible_ranks(&general, tensor) };
            let mut ranks = Ranks {
                parameter: name.to_string(),
                working: vec![],
                undecided: vec![],
                untried_from,
            };
            for rank in candidates {
                let mut chosen = open.clone();
                chosen[tensor] = Some(rank);
                match self.search(&chosen) {
                    Found::Static(_) | Found::OnSomeData => {
                        ranks.working.push(self.shared_sizes(&chosen, tensor, rank))
                    }
                    Found::Unknown => ranks.undecided.push(rank),
                    Found::Nothing => {}
                }
            }
            all.push(ranks);
        }
        all
    }

    fn shared_sizes(&mut self, ranks: &RankChoice, tensor: usize, rank: usize) -> Vec<Option<i64>> {
        let trial = self.trial(ranks);
        let model = match solve(&trial.necessary) {
            Answer::Yes(model)
                if matches!(trial.end, End::Returns) && !trial.ledger.is_too_strong =>
            {
                model
            }
            _ => return vec![None; rank],
        };
        let is_forced = |var: Var, size: i64| {
            let other = differs(&[(var, size)]);
            trial.facts.simplify_pred(&other).is_false()
                || tenon_solver::satisfiable(&trial.necessary, &other) == Answer::No
        };
        let sizes = self.bench.sizes(tensor, rank);
        sizes.into_iter().map(|var| model.get(var).filter(|size| is_forced(var, *size))).collect()
    }
}
