//! Turning goals that are not proved into asserts at the entry's operations.

use tenon_domain::Context as _;
use tenon_domain::state::{Addr, Label, State};
use tenon_domain::value::{Code, Place, Source, Value};
use tenon_hir::unparse::unparse_operand;
use tenon_hir::{ExprId, Name};
use tenon_interp::{Eval, FrameKind, Operands, budget};
use tenon_logic::{Pred, Var};
use tenon_solver::Answer;
use tenon_syntax::Precedence;

use super::origin::{Statement, main_cause};
use crate::clients::{Checker, Clients};
use crate::report::{Check, Finding, FindingKind, Related};

const MOST_CHECKS: usize = 2000;
/// The most atoms that a goal may have to be looked at, and the most characters to be asserted.
const HEAVIEST_CHECK: u32 = 200;
const LONGEST_CHECK: usize = 300;
/// How many runs of operations keep the state that they began in.
const MOST_MOMENTS: usize = 20_000;

/// One run of one of the entry's own operations.
pub(crate) struct Operation {
    step: Step,
    /// Kept only for instrumenting.
    moment: Option<Box<Moment>>,
}

/// An expression can be the place of several operations, as in `return x @ w` under an annotation.
/// They differ in their first operand.
type Step = (Place, Option<ExprId>);

struct Moment {
    state: State,
    frame: Addr,
    operands: Operands,
}

/// What bears on the check of a goal, besides the goal itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Circumstances<'a> {
    /// The annotation as a condition, for where the goal itself cannot be written down.
    pub fallback: Option<&'a str>,
    /// Whether it is a predicate on the function's own result, which is not the callers' to meet.
    pub is_promise: bool,
    /// Whether the program catches its failure.
    pub is_handled: bool,
}

/// One unproved goal. Those of one operation are joined into one check.
pub(crate) struct Inserted {
    /// Its position among the log's operations.
    run: usize,
    /// With the conditions inside the operation under which it is required.
    guarded: Pred,
    /// With `$n` for the expression numbered `n`.
    template: String,
    inputs: Vec<ExprId>,
    sources: Vec<Source>,
    canonical: String,
    equates_axes: bool,
    is_written: bool,
    /// Whether it is the callers' to meet. Only instrumenting keeps such goals.
    pub is_precondition: bool,
}

impl Checker<'_> {
    /// Notes that an operation of the entry's own code begins.
    pub(crate) fn begin_operation(&mut self) {
        let own = self.top();
        let step = (own.place(), own.operands.first().map(|(expr, _)| *expr));
        let moment =
            (self.audit().is_some() && self.log().operations.len() < MOST_MOMENTS).then(|| {
                Box::new(Moment {
                    state: self.state().clone(),
                    frame: own.scope.frame,
                    operands: own.operands.clone(),
                })
            });
        self.log_mut().operations.push(Operation { step, moment });
        self.log_mut().running = Some(self.state().clone());
    }

    pub(crate) fn end_operation(&mut self, result: &Eval) {
        if self.top().frame_kind == FrameKind::Entry {
            if let Some(source) = self.instrumenter_mut().take_unstated().filter(|_| result.is_ok())
            {
                self.probe(&source);
                self.instrumenter_mut().take_unstated();
            }
            self.log_mut().running = None;
        }
        if result.is_err() {
            self.instrumenter_mut().note_unsettled();
        }
    }

    pub(super) fn is_precondition(&self, goal: &Pred, circumstances: Circumstances<'_>) -> bool {
        let is_own_promise = circumstances.is_promise
            && self.user().is_some_and(|user| user.frame_kind == FrameKind::Entry);
        !is_own_promise
            && self.sources(goal).all(|source| {
                matches!(source, Source::Parameter(_))
                    || (matches!(source, Source::Varying(_)) && !self.policy().checks_builtins)
            })
    }

    /// Inserts a check for a goal that is not decided, unless it is a precondition or the solver
    /// proves it. A goal that code at the entry's operation cannot state is left to the callee's
    /// own entry, or to the operator.
    pub(crate) fn insert_check(
        &mut self,
        goal: &Pred,
        kind: FindingKind,
        circumstances: Circumstances<'_>,
    ) {
        let Some(own) =
            self.stack().iter().rposition(|activation| activation.frame_kind == FrameKind::Entry)
        else {
            return;
        };
        let sources: Vec<Source> = self.sources(goal).collect();
        let is_precondition = self.is_precondition(goal, circumstances);
        let (is_written, callees) =
            (kind == FindingKind::RefinementViolated, &self.stack()[own + 1..]);
        let is_direct = callees.iter().all(|callee| callee.frame_kind == FrameKind::Stub);
        let is_wanted = match self.audit() {
            None => !is_precondition,
            // An `assert` checks itself, and a program that catches an operator's failure must get
            // to see it.
            Some(_) if kind == FindingKind::AssertionFails && callees.is_empty() => return,
            Some(_) if self.failures_are_caught() && !is_written => return,
            Some(_) => !is_precondition || is_direct,
        };
        let reading = self.fuel().reading();
        let fallback = circumstances.fallback.filter(|_| is_direct);
        let stated = is_wanted.then(|| self.state_goal(own, goal, fallback)).flatten();
        if let (None, Pred::And(parts), true) = (&stated, goal, is_wanted) {
            let facts = self.state().facts.clone();
            for part in parts.iter() {
                self.insert_check(part, kind, Circumstances { fallback: None, ..circumstances });
                self.assume(part);
            }
            self.state_mut().facts = facts;
            self.fuel_mut().refund(reading);
            return;
        }
        let is_proved = stated.is_some() && self.solve(&!goal) == Answer::No;
        if is_precondition {
            // The rest of the evaluation must go as it does without instrumenting.
            self.fuel_mut().refund(reading);
        }
        if is_wanted && !is_proved {
            let statement =
                if stated.is_some() { Statement::Written } else { Statement::Unwritten };
            self.note_need(own, goal, kind, &sources, statement);
        }
        match stated {
            None if is_written => self.instrumenter_mut().note_unenforced(),
            None if !is_direct => self.instrumenter_mut().note_unsettled(),
            None => {
                let cause = sources.iter().min_by_key(|source| {
                    matches!(source, Source::Parameter(_) | Source::Varying(_))
                });
                if let Some(audit) = self.audit_mut() {
                    audit.unstated = cause.cloned();
                }
            }
            Some(_) if is_proved => self.count_proved(),
            Some((guarded, template)) => {
                let mut canonical =
                    tenon_solver::canonical(&self.state().facts.relevant_to(goal), goal);
                // To the solver, every predicate that it cannot read is the same flag.
                if let Some(fallback) = fallback.filter(|fallback| template.contains(fallback)) {
                    canonical += &format!(" by {}", spell_out(&self.stack()[own].code, fallback).1);
                }
                let check = Inserted {
                    run: self.log().operations.len() - 1,
                    guarded,
                    template,
                    inputs: self.stack()[own].operands.iter().map(|(expr, _)| *expr).collect(),
                    sources,
                    canonical,
                    equates_axes: goal.conjuncts().iter().any(|part| self.equates_axes(part)),
                    is_written,
                    is_precondition,
                };
                self.log_mut().checks.push(check);
            }
        }
    }

    /// Whether a goal that is not shown is asserted all the same: that an operator's axis is there.
    /// PyTorch lets an array with no axis pass for one with a single axis.
    pub(super) fn is_audited(&self, goal: &Pred) -> bool {
        let is_rank = |var: &Var| {
            self.symbols().get(*var).is_some_and(|symbol| matches!(symbol.label, Label::Rank(_)))
        };
        self.audit().is_some()
            && self.in_stub()
            && goal.vars().iter().all(is_rank)
            && goal.evaluate(&|_| Some(1)) == Some(false)
    }

    /// Inserts a check for the first decision after `depth`, whose other side has failed.
    pub(crate) fn check_decision(&mut self, depth: u32) {
        let Some(decision) = self.state().path.since(depth).last().cloned() else { return };
        if self.top().frame_kind != FrameKind::Entry {
            let before = State {
                facts: decision.before.clone(),
                path: decision.earlier.clone(),
                ..self.state().clone()
            };
            let after = std::mem::replace(self.state_mut(), before);
            self.insert_check(
                &decision.condition,
                FindingKind::ShapeMismatch,
                Circumstances::default(),
            );
            *self.state_mut() = after;
        }
    }

    fn equates_axes(&self, goal: &Pred) -> bool {
        let is_axis = |var: &Var| {
            self.symbols().get(*var).is_some_and(|s| {
                matches!((&s.label, &s.source), (Label::Text(_), Source::Written(_)))
                    && var.lower_bound() == Some(1)
            })
        };
        matches!(goal.vars().as_slice(), [a, b] if is_axis(a) && is_axis(b) && *goal == Pred::equal(&(*a).into(), &(*b).into()))
    }

    /// The goal under the decisions that the operation has made, as a predicate and as Python.
    fn state_goal(
        &mut self,
        own: usize,
        goal: &Pred,
        fallback: Option<&str>,
    ) -> Option<(Pred, String)> {
        let start = self.log().running.clone().filter(|_| self.log().checks.len() < MOST_CHECKS)?;
        let (depth, began) = (self.stack()[own].operation_depth, self.stack()[own].operation_start);
        let guarded = self.state().path.condition_since(depth).implies(goal);
        let mut guards: Vec<_> =
            self.state().path.since(depth).map(|it| (!&it.condition, it.before.clone())).collect();
        guards.reverse();
        // The assert runs before the operation has changed anything.
        let now = std::mem::replace(self.state_mut(), start);
        let mut doubts = Vec::new();
        let mut state = |vm: &mut Self, pred: &Pred, facts| {
            let is_recent = |var: &Var| vm.symbols().born(&(*var).into()) > began;
            if guarded.weight() > HEAVIEST_CHECK
                || pred.is_false()
                || pred.vars().iter().any(is_recent)
            {
                return None;
            }
            vm.state_at(own, pred, facts, &mut doubts)
                .filter(|phrase| phrase.len() <= LONGEST_CHECK)
        };
        let guards: Option<Vec<String>> =
            guards.iter().map(|(guard, facts)| state(self, guard, facts)).collect();
        let last = guards
            .as_ref()
            .and_then(|_| state(self, goal, &now.facts).or(fallback.map(str::to_owned)));
        *self.state_mut() = now;
        let mut parts: Vec<String> = Vec::new();
        for part in doubts.into_iter().chain(guards?).chain([last?]) {
            parts.extend((!parts.contains(&part)).then_some(part));
        }
        Some((guarded, parts.join(" or ")))
    }

    /// One finding for each operation that needs a check.
    pub(crate) fn check_findings(&mut self) -> Vec<(Finding, Vec<Source>)> {
        let mut checks = std::mem::take(&mut self.log_mut().checks);
        checks.retain(|check| check.run < self.log().operations.len());
        checks.sort_by_key(|check| self.log().operations[check.run].step);
        let findings = self.findings_of(&checks, |check| !check.is_precondition);
        self.instrumenter_mut().close_unit(&checks, &findings);
        findings
    }

    /// `checks` are in the order of their steps.
    pub(crate) fn findings_of(
        &mut self,
        checks: &[Inserted],
        wanted: fn(&Inserted) -> bool,
    ) -> Vec<(Finding, Vec<Source>)> {
        let step = |check: &Inserted| self.log().operations[check.run].step;
        let groups: Vec<&[Inserted]> = checks.chunk_by(|a, b| step(a) == step(b)).collect();
        groups.into_iter().filter_map(|all| self.finding_of(all, wanted)).collect()
    }

    fn finding_of(
        &mut self,
        all: &[Inserted],
        wanted: fn(&Inserted) -> bool,
    ) -> Option<(Finding, Vec<Source>)> {
        let mut distinct: Vec<&Inserted> = Vec::new();
        for check in all.iter().filter(|check| wanted(check)) {
            if distinct.iter().all(|known| known.template != check.template) {
                distinct.push(check);
            }
        }
        let first_run = distinct.first()?.run;
        let step = self.log().operations[first_run].step;
        let (place, code) = (step.0, self.codes()[step.0.code as usize].clone());
        // In a loop the assert runs on every pass, so it may say only what every pass needs or has.
        let runs: Vec<usize> = (0..self.log().operations.len())
            .filter(|run| self.log().operations[*run].step == step)
            .collect();
        let mut stated = distinct.clone();
        stated.truncate(16);
        stated.retain(|check| {
            runs.iter().all(|run| self.holds_in_run(&code, &check.template, *run, all))
        });
        let is_assertable = !stated.is_empty();
        if !is_assertable {
            stated = distinct.into_iter().filter(|check| check.run == first_run).collect();
        }
        let all_stated = stated.clone();
        stated.retain(|check| !all_stated.iter().any(|other| self.supersedes(other, check)));
        let templates: Vec<&str> = stated.iter().map(|check| check.template.as_str()).collect();
        let (assertion, template, operands) = spell_out(&code, &conjunction(&templates));
        let sources: Vec<Source> = stated.iter().flat_map(|check| check.sources.clone()).collect();
        let cause = main_cause(&sources);
        let reason = cause.map_or(String::new(), |source| self.describer().why_unknown(source));
        let (kind, message) = match stated.iter().any(|check| check.equates_axes) {
            true => (
                FindingKind::AxesAssumedEqual,
                format!("this works only if differently named axes are equal: `{assertion}`"),
            ),
            false => (
                FindingKind::RuntimeCheck,
                format!("`{assertion}` is checked at run time: {reason}"),
            ),
        };
        let mut finding = self.finding(kind, place, message);
        let origin =
            cause.and_then(|source| self.site(source.place())).filter(|site| *site != finding.site);
        finding.related.extend(origin.map(|site| Related { site, message: reason.clone() }));
        finding.check = Some(Check {
            assertion,
            template: if is_assertable { template } else { String::new() },
            operands,
            inputs: all[0].inputs.clone(),
            is_written: stated.iter().any(|check| check.is_written),
            is_unstated: false,
            reason,
            canonical: stated
                .iter()
                .map(|check| check.canonical.as_str())
                .collect::<Vec<_>>()
                .join("\n"),
        });
        Some((finding, sources))
    }

    /// Whether one bound on a size makes another needless, as each layer of a stack of convolutions
    /// does to the last. A bound on a rank stays, since it makes the sizes safe to read.
    fn supersedes(&self, later: &Inserted, earlier: &Inserted) -> bool {
        let (strong, weak) = (&later.guarded, &earlier.guarded);
        let is_size = |var: &Var| {
            self.symbols().get(*var).is_some_and(|symbol| !matches!(symbol.label, Label::Rank(_)))
        };
        let implies = |a: &Pred, b: &Pred| {
            tenon_solver::satisfiable(std::slice::from_ref(a), &!b) == Answer::No
        };
        matches!((strong, weak), (Pred::Ge(_), Pred::Ge(_)))
            && later.run == earlier.run
            && strong.vars() == weak.vars()
            && matches!(weak.vars().as_slice(), [var] if is_size(var))
            && strong != weak
            && !implies(weak, strong)
            && implies(strong, weak)
    }

    /// Whether an assert is true whenever this run of its operation succeeds.
    fn holds_in_run(&mut self, code: &Code, template: &str, run: usize, all: &[Inserted]) -> bool {
        let required = || all.iter().filter(|check| check.run == run);
        if required().any(|check| check.template == template) {
            return true;
        }
        let Some(moment) = &self.log().operations[run].moment else { return false };
        let (frame, operands, state) =
            (moment.frame, moment.operands.clone(), moment.state.clone());
        let now = std::mem::replace(self.state_mut(), state);
        let limit = self.fuel_mut().allow(budget::OPERATION);
        required().for_each(|check| self.assume(&check.guarded));
        let mut parts = Vec::new();
        operands
            .into_iter()
            .for_each(|(expr, value)| self.add_parts(code, expr, value, &mut parts));
        let mut variables =
            self.record(frame).map(|record| record.fields.clone()).unwrap_or_default();
        variables.extend(
            parts
                .into_iter()
                .map(|(expr, value)| (Name::from(&format!("_operand_{}", expr.0)), value)),
        );
        let value = self.evaluate_text(code, None, variables, &template.replace('$', "_operand_"));
        let holds = value
            .is_some_and(|value: Value| self.truth(&value).is_ok_and(|truth| self.proves(&truth)));
        *self.state_mut() = now;
        self.fuel_mut().restore(limit);
        holds
    }
}

/// All the conditions at once, with a test of a value's kind that each of them starts with said
/// only once.
fn conjunction(conditions: &[&str]) -> String {
    const TEST_END: &str = "\") or ";
    let is_test = |test: &&str| {
        test.ends_with(TEST_END) && test.contains("hasattr(") && !test.starts_with('(')
    };
    let first_test = conditions[0].split_inclusive(TEST_END).next().filter(is_test);
    let rests =
        |test: &str| conditions.iter().map(|it| it.strip_prefix(test)).collect::<Option<Vec<_>>>();
    match (conditions, first_test.and_then(|test| Some((test, rests(test)?)))) {
        ([only], _) => only.to_string(),
        (_, Some((test, rests))) => format!("{test}({})", conjunction(&rests)),
        _ => {
            let wrap =
                |it: &&str| if it.contains(" or ") { format!("({it})") } else { it.to_string() };
            conditions.iter().map(wrap).collect::<Vec<_>>().join(" and ")
        }
    }
}

/// The assertion with its operands written in, the same with them numbered from zero, and the
/// operands.
fn spell_out(code: &Code, text: &str) -> (String, String, Vec<ExprId>) {
    let split = |piece: &str| -> Option<(ExprId, usize)> {
        let digits = piece.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(piece.len());
        Some((
            ExprId(
                piece[..digits].parse().ok().filter(|id| (*id as usize) < code.body.exprs.len())?,
            ),
            digits,
        ))
    };
    let mut operands: Vec<ExprId> =
        text.split('$').skip(1).filter_map(|piece| Some(split(piece)?.0)).collect();
    operands.sort();
    operands.dedup();
    let mut pieces = text.split('$');
    let mut assertion = pieces.next().unwrap_or_default().to_owned();
    let mut template = assertion.clone();
    for (expr, rest) in
        pieces.filter_map(|piece| split(piece).map(|(expr, digits)| (expr, &piece[digits..])))
    {
        assertion += &(unparse_operand(&code.body, expr, Precedence::Primary) + rest);
        template += &format!("${}{rest}", operands.partition_point(|other| *other < expr));
    }
    (assertion.replace(crate::instrument::INITIAL, "initial_"), template, operands)
}
