//! Asking Z3's Spacer engine, which unfolds the rules and generalises from what it fails to reach.

use rustc_hash::FxHashSet;
use tenon_logic::{Facts, Int, Pred};
use z3::ast::{Ast, Bool, Dynamic, Int as Z3Int, exists_const, forall_const};
use z3::{Fixedpoint, FuncDecl, Params, SatResult, Sort};

use super::{Premises, System, Verdict, lemma};
use crate::Model;
use crate::translate::Translator;

/// In Z3's resource units: for all open queries at once, and for one alone.
const JOINT_BUDGET: u32 = 1_200_000;
const SINGLE_BUDGET: u32 = 300_000;
/// Far more than those take, even on a busy machine.
const WATCHDOG_MILLISECONDS: u32 = 30_000;
/// A clause is split no further once it has more cases than this.
const MOST_CASES: usize = 12;
/// How many times Spacer is started for one system.
const MOST_RUNS: usize = 8;
/// The relation that holds of a query's number and the inputs that make it true.
const FAILS: &str = "fails";

enum Run {
    /// By relation.
    Safe(Vec<Vec<Pred>>),
    Fails(usize, Model),
    Spent,
}

/// Gives verdicts on the queries that have none, and adds to the invariants.
pub(super) fn settle(system: &System, invariants: &mut [Vec<Pred>], verdicts: &mut [Verdict]) {
    let open: Vec<usize> =
        (0..verdicts.len()).filter(|query| verdicts[*query] == Verdict::Unknown).collect();
    let mut groups = vec![(open, JOINT_BUDGET)];
    for _ in 0..MOST_RUNS {
        let Some((mut group, budget)) = groups.pop().filter(|(group, _)| !group.is_empty()) else {
            return;
        };
        match run(system, invariants, &group, budget) {
            Run::Safe(found) => {
                group.iter().for_each(|query| verdicts[*query] = Verdict::Impossible);
                invariants.iter_mut().zip(found).for_each(|(known, found)| known.extend(found));
            }
            Run::Fails(failed, model) if group.contains(&failed) => {
                verdicts[failed] = Verdict::Possible(model);
                group.retain(|query| *query != failed);
                groups.extend((!group.is_empty()).then_some((group, budget)));
            }
            _ if group.len() > 1 => {
                groups.extend(group.iter().rev().map(|query| (vec![*query], SINGLE_BUDGET)))
            }
            _ => {}
        }
    }
}

struct Engine<'a> {
    fixedpoint: Fixedpoint,
    system: &'a System,
    invariants: &'a [Vec<Pred>],
    relations: Vec<FuncDecl>,
    fails: FuncDecl,
    /// For each relation, once it is needed, one with a flag in front: it holds of anything where
    /// that is 0.
    conditional: Vec<Option<FuncDecl>>,
}

fn run(system: &System, invariants: &[Vec<Pred>], queries: &[usize], budget: u32) -> Run {
    let mut engine = Engine::new(system, invariants, budget);
    for rule in &system.rules {
        engine.add(&rule.body, Some(rule.head.relation), &rule.head.arguments);
    }
    for &query in queries {
        let inputs = system.inputs.iter().map(|var| Int::from(*var));
        engine.add(
            &system.queries[query],
            None,
            &[(query as i64).into()].into_iter().chain(inputs).collect::<Vec<_>>(),
        );
    }
    // Z3 keeps to `rlimit` when it is asked about a formula, and not when it is asked about a
    // relation.
    let any = constants(engine.fails.arity());
    match engine.fixedpoint.query(&exists_const(&bound(&any), &[], &apply(&engine.fails, &any))) {
        SatResult::Unsat => Run::Safe(engine.lemmas()),
        SatResult::Sat => {
            let answer = engine.fixedpoint.get_answer().map(|proof| Dynamic::from_ast(&proof));
            match answer.and_then(|proof| failure(&proof, &mut FxHashSet::default())).as_deref() {
                Some([query, values @ ..]) => Run::Fails(
                    *query as usize,
                    Model(system.inputs.iter().copied().zip(values.to_vec()).collect()),
                ),
                _ => Run::Spent,
            }
        }
        SatResult::Unknown => Run::Spent,
    }
}

impl<'a> Engine<'a> {
    fn new(system: &'a System, invariants: &'a [Vec<Pred>], budget: u32) -> Engine<'a> {
        let (fixedpoint, mut params) = (Fixedpoint::new(), Params::new());
        params.set_symbol("engine", "spacer");
        params.set_u32("rlimit", budget);
        params.set_u32("timeout", WATCHDOG_MILLISECONDS);
        params.set_bool("ctrl_c", false);
        // These would rewrite the relations away, and their invariants with them.
        for transformation in ["xform.slice", "xform.inline_eager", "xform.inline_linear"] {
            params.set_bool(transformation, false);
        }
        fixedpoint.set_params(&params);
        let conditional = system.relations.iter().map(|_| None).collect();
        let relations = system.relations.iter().enumerate();
        let relations = relations
            .map(|(at, own)| declare(&fixedpoint, &format!("r{at}"), own.parameters.len()))
            .collect();
        let fails = declare(&fixedpoint, FAILS, 1 + system.inputs.len());
        Engine { fixedpoint, system, invariants, relations, fails, conditional }
    }

    /// Adds a clause. With no relation for its head, it is a query.
    fn add(&mut self, body: &Premises, relation: Option<usize>, arguments: &[Int]) {
        for case in cases(body) {
            let mut translator = Translator::linear();
            let mut known = translator.premises(self.system, self.invariants, &case);
            for (flag, applied) in &case.applications[case.background..] {
                let mut arguments = translator.arguments(&applied.arguments);
                known.push(if case.facts.contains(&Pred::Flag(*flag, true)) {
                    apply(&self.relations[applied.relation], &arguments)
                } else {
                    arguments.insert(0, translator.var(*flag));
                    apply(self.conditional(applied.relation), &arguments)
                });
            }
            let head = apply(
                relation.map_or(&self.fails, |at| &self.relations[at]),
                &translator.arguments(arguments),
            );
            known.append(&mut translator.definitions);
            self.rule(&translator.constants, &Bool::and(&known), &head);
        }
    }

    fn rule(&self, variables: &[Z3Int], body: &Bool, head: &Bool) {
        self.fixedpoint.add_rule(&forall_const(&bound(variables), &[], &body.implies(head)), None);
    }

    fn conditional(&mut self, relation: usize) -> &FuncDecl {
        let known = self.conditional[relation].take().unwrap_or_else(|| {
            let variables = constants(self.relations[relation].arity() + 1);
            let conditional = declare(&self.fixedpoint, &format!("c{relation}"), variables.len());
            let head = apply(&conditional, &variables);
            self.rule(&variables, &variables[0].le(0), &head);
            self.rule(&variables, &apply(&self.relations[relation], &variables[1..]), &head);
            conditional
        });
        self.conditional[relation].insert(known)
    }

    fn lemmas(&self) -> Vec<Vec<Pred>> {
        let read = |(at, declared): (usize, &FuncDecl)| {
            let has_rules = self.system.rules.iter().any(|rule| rule.head.relation == at);
            let formula =
                has_rules.then(|| self.fixedpoint.get_cover_delta(-1, declared)).flatten();
            formula.map_or(Vec::new(), |formula| {
                lemma::read(&formula, &self.system.relations[at].parameters)
            })
        };
        self.relations.iter().enumerate().map(read).collect()
    }
}

/// Splits premises by which of their conditional applications are needed, as far as the cases stay
/// few.
fn cases(body: &Premises) -> Vec<Premises> {
    let mut cases = vec![body.clone()];
    for (flag, _) in &body.applications[body.background..] {
        if cases.len() > MOST_CASES {
            break;
        }
        let split = |case: Premises| {
            let without =
                |fact: &Pred| fact.substitute(&mut |var| (var == *flag).then_some(Int::ZERO));
            let is_needless =
                Pred::all(case.facts.iter().filter(|fact| fact.vars().contains(flag)).map(without));
            let (mut needed, mut needless) = (case.clone(), case);
            needed.facts.extend([Pred::Flag(*flag, true), !&is_needless]);
            needless.facts = needless.facts.iter().map(without).collect();
            needless.applications.retain(|(other, _)| other != flag);
            [needed, needless]
        };
        let is_possible = |case: &Premises| {
            let mut facts = Facts::default();
            case.facts.iter().for_each(|fact| facts.assume(fact));
            !facts.is_impossible()
        };
        cases = cases.into_iter().flat_map(split).filter(is_possible).collect();
    }
    cases
}

fn declare(fixedpoint: &Fixedpoint, name: &str, arity: usize) -> FuncDecl {
    let relation = FuncDecl::new(name, &vec![&Sort::int(); arity], &Sort::bool());
    fixedpoint.register_relation(&relation);
    relation
}

fn constants(count: usize) -> Vec<Z3Int> {
    (0..count as u32).map(Z3Int::new_const).collect()
}

fn bound(variables: &[Z3Int]) -> Vec<&dyn Ast> {
    variables.iter().map(|variable| variable as &dyn Ast).collect()
}

fn apply(relation: &FuncDecl, arguments: &[Z3Int]) -> Bool {
    relation.apply(&bound(arguments)).as_bool().expect("relations are declared to be boolean")
}

/// The numbers of which a refutation concludes [`FAILS`].
fn failure(proof: &Dynamic, seen: &mut FxHashSet<Dynamic>) -> Option<Vec<i64>> {
    let operator = proof.safe_decl().ok().filter(|_| seen.insert(proof.clone()))?;
    match operator.name() == FAILS {
        true => proof.children().iter().map(|child| child.as_int()?.as_i64()).collect(),
        false => proof.children().iter().rev().find_map(|child| failure(child, seen)),
    }
}
