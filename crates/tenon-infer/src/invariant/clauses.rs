//! Gathering Horn clauses.
//!
//! That a relation holds is an ordinary fact of the path: a flag, which stands for the relation
//! applied to some terms. Branches and joins thus need to know nothing of relations.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domain::Context as _;
use tenon_logic::{Facts, Int, Pred, Var};
use tenon_solver::horn::{self, Application, Premises, System};

use super::layout::Layout;
use super::names::Shown;
use crate::clients::{Clients, Prover};
use crate::report::{Finding, Site};

pub(super) struct Relation {
    /// Stand for what changes. What does not change is found later, among the variables born before
    /// `start`.
    pub parameters: Vec<Var>,
    pub start: u32,
    pub guesses: Vec<Pred>,
    pub measures: Vec<Int>,
    pub is_of_items: bool,
    pub shown: Option<Shown>,
}

impl Relation {
    pub fn new(start: u32) -> Relation {
        Relation {
            parameters: Vec::new(),
            start,
            guesses: Vec::new(),
            measures: Vec::new(),
            is_of_items: false,
            shown: None,
        }
    }
}

struct Rule {
    facts: Facts,
    /// How many of the facts were known before the loop or the recursion began.
    earlier: usize,
    /// Whether it is the way in, rather than a step inside.
    is_initial: bool,
    head: Application,
}

pub(super) struct Query {
    pub outer: Site,
    pub inner: Site,
    /// Absent where the facts alone prove it.
    pub open: Option<Open>,
}

pub(super) struct Open {
    pub goal: Pred,
    pub facts: Facts,
    pub check: Finding,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub relations: Vec<Relation>,
    applications: FxHashMap<Var, Application>,
    rules: Vec<Rule>,
    pub queries: Vec<Query>,
}

pub(crate) struct ClauseMark {
    rules: usize,
    queries: usize,
}

/// Whether a system says what the items of lists are like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Lengths,
    Items,
}

impl Clauses {
    pub fn application(&self, flag: Var) -> Option<&Application> {
        self.applications.get(&flag)
    }

    pub fn declare(&mut self, relation: Relation) -> usize {
        self.relations.push(relation);
        self.relations.len() - 1
    }

    /// Makes a flag say that a relation holds of these terms.
    pub fn apply(&mut self, flag: Var, relation: usize, arguments: Vec<Int>) {
        self.applications.insert(flag, Application { relation, arguments });
    }

    /// The variables of a fact, and of the applications that its flags stand for.
    fn mentioned(&self, fact: &Pred) -> Vec<Var> {
        let mut vars = fact.vars();
        for applied in vars.clone().into_iter().filter_map(|flag| self.application(flag)) {
            applied.arguments.iter().for_each(|term| term.visit_vars(&mut |var| vars.push(var)));
        }
        vars
    }

    pub fn has_rules_of_items(&self) -> bool {
        self.rules.iter().any(|rule| self.relations[rule.head.relation].is_of_items)
    }
}

impl Prover<'_> {
    pub(crate) fn mark_clauses(&self) -> ClauseMark {
        ClauseMark {
            rules: self.verifier().clauses.rules.len(),
            queries: self.verifier().clauses.queries.len(),
        }
    }

    pub(crate) fn rewind_clauses(&mut self, mark: &ClauseMark) {
        self.verifier_mut().clauses.rules.truncate(mark.rules);
        self.verifier_mut().clauses.queries.truncate(mark.queries);
    }

    /// Makes a copy of a flag stand for what the original does, of other terms.
    pub(crate) fn copy_application(&mut self, original: Var, copy: Var, arguments: Vec<Int>) {
        if let Some(&Application { relation, .. }) = self.verifier().clauses.application(original) {
            self.verifier_mut().clauses.apply(copy, relation, arguments);
        }
    }

    /// The terms of which a flag says that a relation holds.
    pub(crate) fn applied_terms(&self, flag: Var) -> Option<Vec<Int>> {
        Some(self.verifier().clauses.application(flag)?.arguments.clone())
    }

    pub(super) fn add_rule(
        &mut self,
        facts: Facts,
        layout: &Layout,
        relation: usize,
        arguments: Vec<Int>,
    ) {
        let (earlier, is_initial) = (layout.earlier, layout.is_initial);
        self.verifier_mut().clauses.rules.push(Rule {
            facts,
            earlier,
            is_initial,
            head: Application { relation, arguments },
        });
    }

    pub(super) fn add_query(&mut self, goal: &Pred) {
        let Some((outer, own)) = self.blamed() else { return };
        let Some(inner) = self.site(self.stack()[own].place()) else { return };
        let check = if goal.is_true() { None } else { self.plain_check(own, goal, None) };
        let open = check.map(|check| Open {
            goal: goal.clone(),
            facts: self.state().facts.clone(),
            check,
        });
        let queries = &mut self.verifier_mut().clauses.queries;
        if open.is_some()
            || queries.last().is_none_or(|last| (last.outer, last.inner) != (outer, inner))
        {
            queries.push(Query { outer, inner, open });
        }
    }

    /// For each relation, the variables that are the same throughout its loop or recursion and
    /// matter inside it.
    pub(super) fn contexts(&self) -> Vec<Vec<Var>> {
        let Clauses { relations, rules, .. } = &self.verifier().clauses;
        let (mut mentioned, mut applied) =
            (vec![FxHashSet::default(); relations.len()], FxHashSet::default());
        for Rule { facts, earlier, head, .. } in rules {
            let mut pending = Vec::new();
            facts
                .since(*earlier)
                .iter()
                .for_each(|fact| fact.visit_vars(&mut |var| pending.push(var)));
            head.arguments.iter().for_each(|term| term.visit_vars(&mut |var| pending.push(var)));
            while let Some(var) = pending.pop() {
                match self.verifier().clauses.application(var) {
                    Some(inner) => {
                        applied.insert((head.relation, inner.relation));
                        inner
                            .arguments
                            .iter()
                            .for_each(|term| term.visit_vars(&mut |var| pending.push(var)));
                    }
                    None => _ = mentioned[head.relation].insert(var),
                }
            }
        }
        let is_context = |relation: usize, var: Var| {
            self.symbols().born(&var.into()) < relations[relation].start
        };
        mentioned
            .iter_mut()
            .enumerate()
            .for_each(|(relation, vars)| vars.retain(|var| is_context(relation, *var)));
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(outer, inner) in &applied {
                for var in
                    mentioned[inner].clone().into_iter().filter(|var| is_context(outer, *var))
                {
                    grew |= mentioned[outer].insert(var);
                }
            }
        }
        let sorted = |vars: FxHashSet<Var>| {
            let mut vars: Vec<Var> = vars.into_iter().collect();
            vars.sort();
            vars
        };
        mentioned.into_iter().map(sorted).collect()
    }

    /// The clauses so far, with a query for each of these goals.
    pub(super) fn system(
        &self,
        contexts: &[Vec<Var>],
        goals: &[&Open],
        inputs: Vec<Var>,
        depth: Depth,
    ) -> System {
        let clauses = &self.verifier().clauses;
        let in_context = |applied: &Application| Application {
            relation: applied.relation,
            arguments: contexts[applied.relation]
                .iter()
                .map(|var| Int::from(*var))
                .chain(applied.arguments.clone())
                .collect(),
        };
        let premises = |facts: Vec<Pred>, earlier: usize| {
            let (mut applications, mut background): (Vec<(Var, Application)>, _) = (Vec::new(), 0);
            for (at, flag) in facts
                .iter()
                .enumerate()
                .flat_map(|(at, fact)| fact.vars().into_iter().map(move |var| (at, var)))
            {
                if let Some(applied) = clauses.application(flag)
                    && (depth == Depth::Items || !clauses.relations[applied.relation].is_of_items)
                    && applications.iter().all(|(known, _)| *known != flag)
                {
                    applications.push((flag, in_context(applied)));
                    background = if at < earlier { applications.len() } else { background };
                }
            }
            Premises { facts, applications, background }
        };
        let relation = |(own, context): (&Relation, &Vec<Var>)| horn::Relation {
            parameters: [context.as_slice(), &own.parameters].concat(),
            guesses: own.guesses.clone(),
            measures: own.measures.clone(),
        };
        let rule = |rule: &Rule| {
            let (head, mut facts) = (in_context(&rule.head), rule.facts.since(0));
            if rule.is_initial {
                return horn::Rule { body: premises(facts, 0), head };
            }
            // Of what was known outside, a step needs only what is about its own variables.
            let own = facts.split_off(rule.earlier.min(facts.len()));
            let mut vars: FxHashSet<Var> =
                own.iter().flat_map(|fact| clauses.mentioned(fact)).collect();
            head.arguments.iter().for_each(|term| term.visit_vars(&mut |var| _ = vars.insert(var)));
            facts.retain(|fact| clauses.mentioned(fact).iter().any(|var| vars.contains(var)));
            let earlier = facts.len();
            horn::Rule { body: premises([facts, own].concat(), earlier), head }
        };
        System {
            relations: clauses.relations.iter().zip(contexts).map(relation).collect(),
            rules: clauses.rules.iter().map(rule).collect(),
            queries: goals
                .iter()
                .map(|open| premises([open.facts.since(0), vec![!&open.goal]].concat(), 0))
                .collect(),
            inputs,
        }
    }
}
