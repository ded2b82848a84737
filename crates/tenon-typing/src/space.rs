//! The migration space: the typings that say at least what is written, and still pass.
//!
//! Every typing is the combination of its *spines*, which each improve one `Any` of the written
//! typing along one path, as `Callable[[Any], Callable[[int], Any]]` does. The space is closed
//! downwards, so it is finite exactly if its spines are, and has a top exactly if their combination
//! passes.

use std::cell::Cell;

use crate::program::{Program, Rule, Term, Typing};
use crate::types::{Outlook, Type};

/// How many terms and rules may be looked at for one question.
const FUEL: usize = 1_500_000;

/// The answers. `None` is unknown: a search gave up, or it depends on types that are not read.
#[derive(Debug)]
pub struct Space {
    /// Whether nothing can be improved.
    pub singleton: Option<bool>,
    /// Whether one typing is at least as precise as every other.
    pub top: Option<bool>,
    pub finite: Option<bool>,
    /// Whether some typing cannot be improved.
    pub maximal: Option<bool>,
    /// Such a typing, by the parameters' names. A name that comes again gets `#2`, `#3` and so on.
    pub typing: Option<Vec<(String, Type)>>,
}

/// An `Any` in a typing: the parameter, and the path through its type's parts.
type Hole = (usize, Vec<usize>);

struct OutOfFuel;

struct Explorer<'a> {
    program: &'a Program,
    outlook: Outlook,
    /// Those that hold as the code is written. The others are no matter of migration.
    rules: Vec<&'a Rule>,
    /// What an `Any` can become in one step.
    steps: Vec<Type>,
    /// No rule looks deeper into a type, so a spine that gets this far can go on for ever.
    horizon: usize,
    fuel: Cell<usize>,
}

impl Program {
    /// `None` if there is no parameter whose type could be chosen.
    pub fn space(&self) -> Option<Space> {
        self.parameters.first()?;
        let [least, most] = [Outlook::Wary, Outlook::Hopeful].map(|it| Explorer::new(self, it));
        let [least_spines, most_spines] = [&least, &most].map(|it| it.refuel().spines().ok());
        let finite = match (&least_spines, &most_spines) {
            (_, Some(Some(_))) => Some(true),
            (Some(None), _) => Some(false),
            _ => None,
        };
        let is_stuck = |explorer: &Explorer<'_>, typing: &Typing| {
            explorer.refuel().improvements(typing).ok().map(|found| found.is_empty())
        };
        let singleton = is_stuck(&least, &self.written())
            .filter(|stuck| !stuck || is_stuck(&most, &self.written()) == Some(true));
        let top = match (least_spines, most_spines) {
            (Some(None), _) => Some(false),
            (Some(Some(spines)), _) if most.refuel().combine(&spines) == Some(false) => Some(false),
            (Some(Some(spines)), Some(Some(all))) if spines == all => {
                least.refuel().combine(&spines)
            }
            _ => None,
        };
        let found = least.refuel().maximal(self.written(), &mut Vec::new()).ok().flatten();
        let found = found.filter(|typing| is_stuck(&most, typing) == Some(true));
        let maximal = (found.is_some() || finite == Some(true)).then_some(true);
        Some(Space { singleton, top, finite, maximal, typing: found.map(|it| self.named(it)) })
    }

    fn named(&self, typing: Typing) -> Vec<(String, Type)> {
        let names = self.parameters.iter().enumerate().map(|(position, own)| {
            match self.parameters[..position].iter().filter(|it| it.name == own.name).count() {
                0 => own.name.to_string(),
                earlier => format!("{}#{}", own.name, earlier + 1),
            }
        });
        names.zip(typing).collect()
    }
}

fn add_holes(within: &Type, hole: Hole, holes: &mut Vec<Hole>) {
    for (index, part) in within.parts().iter().enumerate() {
        add_holes(part, (hole.0, [&hole.1[..], &[index]].concat()), holes);
    }
    holes.extend((*within == Type::Any).then_some(hole));
}

fn holes(typing: &Typing) -> Vec<Hole> {
    let mut holes = Vec::new();
    for (parameter, whole) in typing.iter().enumerate() {
        add_holes(whole, (parameter, Vec::new()), &mut holes);
    }
    holes
}

fn add_arities(within: &Type, arities: &mut Vec<usize>) {
    arities.extend(within.signature().map(|(parameters, _)| parameters.len()));
    within.parts().iter().for_each(|part| add_arities(part, arities));
}

fn filled(typing: &Typing, (parameter, path): &Hole, step: &Type) -> Typing {
    let mut typing = typing.clone();
    typing[*parameter] = typing[*parameter].with(path, step);
    typing
}

impl<'a> Explorer<'a> {
    fn new(program: &'a Program, outlook: Outlook) -> Explorer<'a> {
        let types = program.types(&program.written());
        let rules = program.rules.iter().filter(|rule| rule.holds(&types, outlook)).collect();
        // One number of parameters that the code never uses stands for all such, where it matters:
        // an `Any` that can take it can also take any other.
        let (mut arities, mut calls) = (vec![1], 0);
        types.iter().for_each(|known| add_arities(known, &mut arities));
        for term in &program.terms {
            if let Term::Part { arity, index, .. } = term {
                arities.push(*arity);
                calls += usize::from(arity == index);
            }
        }
        arities.sort_unstable();
        arities.dedup();
        let functions = arities.into_iter().map(Type::any_callable);
        let steps = [Type::Int, Type::Bool].into_iter().chain(functions).collect();
        let horizon = 2 * (calls + types.iter().map(Type::depth).max().unwrap_or(0)) + 1;
        Explorer { program, outlook, rules, steps, horizon, fuel: Cell::new(0) }
    }

    fn refuel(&self) -> &Self {
        self.fuel.set(FUEL);
        self
    }

    fn passes(&self, typing: &Typing) -> Result<bool, OutOfFuel> {
        let cost = self.program.terms.len() + self.rules.len();
        self.fuel.set(self.fuel.get().checked_sub(cost).ok_or(OutOfFuel)?);
        let types = self.program.types(typing);
        Ok(self.rules.iter().all(|rule| rule.holds(&types, self.outlook)))
    }

    /// The steps from a typing that pass.
    fn improvements(&self, typing: &Typing) -> Result<Vec<(Hole, &Type)>, OutOfFuel> {
        let mut found = Vec::new();
        for hole in holes(typing) {
            for step in &self.steps {
                if self.passes(&filled(typing, &hole, step))? {
                    found.push((hole.clone(), step));
                }
            }
        }
        Ok(found)
    }

    /// Every spine that passes, or `None` if they never end.
    fn spines(&self) -> Result<Option<Vec<Typing>>, OutOfFuel> {
        let written = self.program.written();
        let mut pending: Vec<_> =
            holes(&written).into_iter().map(|it| (written.clone(), it)).collect();
        let mut spines = Vec::new();
        while let Some((spine, hole)) = pending.pop() {
            if hole.1.len() > self.horizon {
                return Ok(None);
            }
            for step in &self.steps {
                let longer = filled(&spine, &hole, step);
                if self.passes(&longer)? {
                    let mut tips = Vec::new();
                    add_holes(step, hole.clone(), &mut tips);
                    pending.extend(tips.into_iter().map(|tip| (longer.clone(), tip)));
                    spines.push(longer);
                }
            }
        }
        Ok(Some(spines))
    }

    /// Whether one typing that passes says all that these do.
    fn combine(&self, spines: &[Typing]) -> Option<bool> {
        let combined = spines.iter().try_fold(self.program.written(), |all, spine| {
            all.iter().zip(spine).map(|(a, b)| a.combined(b)).collect::<Option<Typing>>()
        });
        combined.map_or(Some(false), |typing| self.passes(&typing).ok())
    }

    /// A typing above this one that cannot be improved, and leaves the holes in `kept` as they are.
    /// `int` and `bool` are tried first, since they end a path and may close others.
    fn maximal(&self, typing: Typing, kept: &mut Vec<Hole>) -> Result<Option<Typing>, OutOfFuel> {
        let mut steps = self.improvements(&typing)?;
        if steps.is_empty() {
            return Ok(Some(typing));
        }
        steps.retain(|(hole, _)| !kept.contains(hole) && hole.1.len() <= self.horizon);
        steps.sort_by_key(|(hole, step)| (step.depth(), hole.1.len()));
        let before = kept.len();
        while let Some((hole, _)) = steps.first().cloned() {
            for (_, step) in steps.iter().filter(|(other, _)| *other == hole) {
                if let Some(found) = self.maximal(filled(&typing, &hole, step), kept)? {
                    return Ok(Some(found));
                }
            }
            steps.retain(|(other, _)| *other != hole);
            kept.push(hole);
        }
        kept.truncate(before);
        Ok(None)
    }
}
