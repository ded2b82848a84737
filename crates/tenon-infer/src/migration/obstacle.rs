//! Saying what prevents a static typing: a few needs that contradict each other, and the sizes that
//! they are about.

use tenon_interp::subject;
use tenon_logic::{Int, Pred, Var};
use tenon_solver::Answer;

use super::ledger::{Goals, Origin};
use super::search::Explorer;
use super::trial::{End, Trial, solve};
use super::{Need, Obstacle};
use crate::describe::Vocabulary;

/// Among more needs than this, the search for those that matter would take too long.
const MOST_NEEDS: usize = 256;

impl Explorer<'_> {
    /// It is told for the ranks that come nearest to working.
    pub(super) fn obstacle(&mut self) -> Obstacle {
        let nearest = self.tried().max_by_key(|(ranks, trial)| {
            let meets_constraints =
                !matches!(trial.end, End::Fails(Some((Origin::Constraint(_), _))));
            let progress =
                (matches!(trial.end, End::Returns), meets_constraints, trial.ledger.operations);
            // Of equals, the batch of rank 4 before the single image of rank 3, and neither before
            // a higher rank.
            let usual: Vec<_> =
                ranks.iter().map(|rank| rank.map(|rank| (rank <= 4, rank))).collect();
            (ranks.iter().all(Option::is_some), progress, usual)
        });
        let Some(ranks) = nearest.map(|(ranks, _)| ranks.clone()) else {
            return Obstacle::default();
        };
        let shapes = self.shapes(&ranks, Int::from);
        let lenient = self.bench.run(&shapes, Goals::SetAside);
        self.contradiction(&lenient).unwrap_or_else(|| {
            let trial = self.trial(&ranks);
            let End::Fails(Some((origin, message))) = &trial.end else {
                return Obstacle::default();
            };
            let site = origin.place().and_then(|place| self.bench.vm.site(place));
            Obstacle {
                dimensions: Vec::new(),
                needs: vec![Need { site, message: message.clone() }],
            }
        })
    }

    fn contradiction(&self, trial: &Trial) -> Option<Obstacle> {
        let on_all_data = self.bench.on_all_data(&trial.ledger);
        let mut needs: Vec<(Origin, Pred)> = Vec::new();
        for demand in &trial.ledger.demands {
            let stronger = on_all_data.iter().find(|(own, _)| std::ptr::eq(*own, demand));
            let condition =
                stronger.map_or_else(|| demand.guard.implies(&demand.goal), |(_, it)| it.clone());
            for part in condition.conjuncts().iter().filter(|part| !part.vars().is_empty()) {
                if needs.iter().all(|(_, known)| known != part) {
                    needs.push((demand.origin, part.clone()));
                }
            }
        }
        needs.truncate(MOST_NEEDS);
        let clash = |needs: &[(Origin, Pred)]| {
            solve(needs.iter().map(|(_, condition)| condition)) == Answer::No
        };
        if !clash(&needs) {
            return None;
        }
        for at in (0..needs.len()).rev() {
            let need = needs.remove(at);
            if !clash(&needs) {
                needs.insert(at, need);
            }
        }
        let mut vars: Vec<Var> = needs.iter().flat_map(|(_, condition)| condition.vars()).collect();
        vars.retain(|var| self.bench.is_of_shape(*var));
        vars.sort_by_key(|var| var.id);
        vars.dedup();
        let dimensions =
            vars.into_iter().filter_map(|var| self.bench.vm.plain_name(&var.into())).collect();
        let mut needs: Vec<Need> =
            needs.iter().map(|(origin, condition)| self.need(*origin, condition)).collect();
        needs.dedup_by(|a, b| a.site == b.site && a.message == b.message);
        Some(Obstacle { dimensions, needs })
    }

    fn need(&self, origin: Origin, condition: &Pred) -> Need {
        let vm = &self.bench.vm;
        let place = match origin {
            Origin::Constraint(index) => {
                return Need { site: None, message: self.bench.constraints[index].0.clone() };
            }
            Origin::Shapes(place) | Origin::Other(place) => place,
        };
        let operation = vm.codes().get(place.code as usize).map(|code| subject(code, place.expr));
        let words = Vocabulary::default().condition(vm, condition);
        let words =
            words.map_or("sizes that the rest rules out".to_owned(), |words| format!("`{words}`"));
        Need {
            site: vm.site(place),
            message: format!("{} needs {words}", operation.as_deref().unwrap_or("the call")),
        }
    }
}
