//! Gathering the checks that one unknown value causes, to be shown once, where that value enters.

use tenon_db::BodyId;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Code, Many, Place, Reason, Site, Source, Value, length};
use tenon_hir::unparse::unparse;
use tenon_hir::{Expr, ExprId, effects};
use tenon_interp::{Activation, FrameKind, subject};
use tenon_logic::{Facts, Int, Pred};
use tenon_solver::Answer;

use crate::clients::{Checker, Clients};
use crate::report::{Demand, FindingKind, Origin, Unknown};

/// How many needs and bindings of one function are kept, and how many goals one assert states.
const MOST_KEPT: usize = 2000;
const MOST_GOALS: usize = 12;

/// A goal of one of the entry's operations that is left to run time.
pub(super) struct Need {
    operation: Place,
    /// The words for it.
    user: String,
    goal: Pred,
    cause: Source,
    facts: Facts,
    /// The number of undecided branches that the operation is in.
    depth: u32,
    statement: Statement,
    kind: FindingKind,
    is_indexing: bool,
}

/// Whether the goal could be written as an assert at its operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Statement {
    Written,
    Unwritten,
}

/// A variable or an attribute that has got a value from unknown code.
pub(super) struct Binding {
    target: Place,
    value: Value,
    origin: Place,
    depth: u32,
}

/// The source that tells most about why a goal is open.
pub(super) fn main_cause(sources: &[Source]) -> Option<&Source> {
    sources.iter().min_by_key(|source| {
        let is_vague = matches!(source, Source::Lost(_, Reason::Data | Reason::Branches));
        (
            !matches!(source, Source::Lost(..) | Source::Written(_)),
            source.place().known().is_none(),
            is_vague,
        )
    })
}

/// What makes the requirements of the running operation: "`self.fc`", "the change to `xs[0]`", or
/// "the annotation" where a value is only held to one.
pub(crate) fn user_of(own: &Activation) -> String {
    fn holds(code: &Code, target: ExprId, part: ExprId) -> bool {
        match &code.body[target] {
            Expr::Tuple(all) | Expr::List(all) => all.iter().any(|it| holds(code, *it, part)),
            _ => target == part,
        }
    }
    let (code, at, mut is_target) = (&own.code, own.at, false);
    if matches!(own.operands[..], [(only, _)] if only == at) {
        return "the annotation".into();
    } else if let Some(Expr::Name(_) | Expr::Attribute(..) | Expr::Subscript(..)) =
        code.body.exprs.get(at.0 as usize)
    {
        effects::visit(&code.body.block, &mut |stmt| {
            is_target |= effects::targets(stmt).iter().any(|target| holds(code, *target, at));
        });
    }
    let change = if is_target { "the change to " } else { "" };
    format!("{change}{}", subject(code, at))
}

/// Whether the user can do something about it: data enters, or an annotation is too weak.
fn is_actionable(cause: &Source) -> bool {
    matches!(
        cause,
        Source::Written(_)
            | Source::Precise(_)
            | Source::Lost(_, Reason::Stated(_) | Reason::Call | Reason::Import)
    )
}

impl Need {
    /// Needs with one key are shown as one check. Where Tenon has only lost track, no value enters,
    /// and a function gets one check for all of that.
    fn key(&self) -> (u8, Place) {
        match &self.cause {
            Source::Lost(place, _) if is_actionable(&self.cause) => (0, *place),
            Source::Lost(..) => (1, Place::NOWHERE),
            _ => (2, self.operation),
        }
    }
}

impl Checker<'_> {
    /// Notes a goal that is not proved. One that cannot be written down still counts, unless it is
    /// about what a callee has itself lost, which the callee's own entry reports.
    pub(super) fn note_need(
        &mut self,
        own: usize,
        goal: &Pred,
        kind: FindingKind,
        sources: &[Source],
        statement: Statement,
    ) {
        let activation = &self.stack()[own];
        let (operation, depth, began) =
            (activation.place(), activation.operation_depth, activation.operation_start);
        let Some(cause) = main_cause(sources)
            .cloned()
            .filter(|_| self.audit().is_none() && self.log().needs.len() < MOST_KEPT)
        else {
            return;
        };
        if statement == Statement::Unwritten {
            let is_old =
                goal.vars().into_iter().all(|var| self.symbols().born(&var.into()) <= began);
            let is_noted =
                self.log().needs.iter().rev().take(8).any(|need| need.operation == operation);
            let is_open = is_old
                && !is_noted
                && self.log().running.is_some()
                && is_actionable(&cause)
                && matches!(cause, Source::Lost(..));
            if !is_open || self.solve(&!goal) == Answer::No {
                return;
            }
        }
        let is_indexing = self.is_indexing(goal);
        let goal = self.state().path.condition_since(depth).implies(goal);
        let facts =
            self.log().running.as_ref().map_or(&self.state().facts, |start| &start.facts).clone();
        let user = user_of(&self.stack()[own]);
        let need =
            Need { operation, user, goal, cause, facts, depth, statement, kind, is_indexing };
        self.log_mut().needs.push(need);
    }

    /// Whether the goal is only that an array has the axes that are indexed, counted or iterated.
    fn is_indexing(&self, goal: &Pred) -> bool {
        let is_subscript = self.user().is_some_and(|user| {
            matches!(user.code.body.exprs.get(user.at.0 as usize), Some(Expr::Subscript(..)))
        });
        let stubs = self.stack().iter().rev().take_while(|it| it.frame_kind == FrameKind::Stub);
        let operator = stubs.last().and_then(|it| Some(it.function.as_ref()?.def.name.as_str()));
        (is_subscript || matches!(operator, Some("__len__" | "__iter__")))
            && matches!(goal, Pred::Ge(_))
            && goal.vars().len() == 1
            && self.is_about_ranks(goal)
            && goal.evaluate(&|_| Some(0)) == Some(false)
    }

    pub(crate) fn note_binding(&mut self, target: Place, value: &Value) {
        if self.top().frame_kind != FrameKind::Entry || self.log().bindings.len() >= MOST_KEPT {
            return;
        }
        if let Some(origin) = self.where_lost(value).filter(|_| !matches!(value, Value::Int(..))) {
            let depth = self.state().path.depth();
            self.log_mut().bindings.push(Binding { target, value: value.clone(), origin, depth });
        }
    }

    /// Where the unknown code is that a value, or one of its sizes, comes from.
    fn where_lost(&self, value: &Value) -> Option<Place> {
        let of_term = |term: &Int| {
            self.sources(&Pred::zero(term)).find_map(|source| match source {
                Source::Lost(place, reason) if reason != Reason::Branches => Some(place),
                _ => None,
            })
        };
        match value {
            Value::Unknown(opaque) => {
                matches!(opaque.source, Source::Lost(..)).then(|| opaque.source.place())
            }
            Value::Array(array) => array.shape.iter().find_map(|size| self.where_lost(size)),
            Value::Int(term, _) => of_term(term),
            Value::Many(many) => match &**many {
                Many::When(_, items, _) => items.iter().find_map(|item| self.where_lost(item)),
                _ => of_term(&length(std::slice::from_ref(value))),
            },
            Value::Choice(choice) => {
                self.where_lost(&choice.then).or_else(|| self.where_lost(&choice.otherwise))
            }
            _ => None,
        }
    }

    /// Describes and clears the needs so far.
    pub(crate) fn origins(&mut self) -> Vec<Origin> {
        let (mut needs, bindings) = (
            std::mem::take(&mut self.log_mut().needs),
            std::mem::take(&mut self.log_mut().bindings),
        );
        needs.sort_by_key(Need::key);
        needs
            .chunk_by(|a, b| a.key() == b.key())
            .filter_map(|needs| self.origin(needs, &bindings))
            .collect()
    }

    fn origin(&mut self, needs: &[Need], bindings: &[Binding]) -> Option<Origin> {
        let first = needs.iter().find(|need| need.statement == Statement::Written);
        let first = first.or(needs.first())?;
        let (code, place) =
            (self.codes()[first.operation.code as usize].clone(), first.cause.place());
        let is_value = first.key().0 == 0
            || matches!(first.cause, Source::Lost(_, Reason::Data | Reason::NoRule));
        let enters = is_value
            && place.code == first.operation.code
            && needs.iter().all(|need| need.cause.place() == place);
        let binding = bindings
            .iter()
            .find(|binding| enters && binding.origin == place && binding.target.code == place.code);
        let mut operations: Vec<(Site, bool)> = Vec::new();
        for need in needs {
            let (site, is_written) =
                (self.site(need.operation)?, need.statement == Statement::Written);
            match operations.iter_mut().find(|(known, _)| *known == site) {
                Some(known) => known.1 |= is_written,
                None => operations.push((site, is_written)),
            }
        }
        Some(Origin {
            site: self.site(if enters { place } else { first.operation })?,
            maker: enters.then(|| subject(&code, place.expr)),
            variable: binding.map(|binding| unparse(&code.body, binding.target.expr)),
            demand: binding.and_then(|binding| self.demand(&code, binding, needs)),
            user: first.user.clone(),
            is_about_shapes: first.kind == FindingKind::ShapeMismatch,
            reason: self.describer().why_unknown(&first.cause),
            is_actionable: is_actionable(&first.cause),
            is_indexing: !self.policy().checks_builtins && needs.iter().all(|it| it.is_indexing),
            unknown: self.unknown_of(first),
            operations,
        })
    }

    /// What the need's unknown value is to other functions that meet it too.
    fn unknown_of(&self, need: &Need) -> Option<Unknown> {
        // Each place that must meet a written refinement answers for itself.
        let is_own = need.kind == FindingKind::RefinementViolated || self.policy().checks_builtins;
        let (Source::Lost(place, reason), false) = (&need.cause, is_own) else { return None };
        let BodyId { file, key } = self.site(need.operation)?.body;
        match key.as_str().split_once('.') {
            Some((owner, _)) if *reason == Reason::Forgotten => {
                Some(Unknown::State(BodyId { file, key: owner.into() }))
            }
            _ if *reason == Reason::NoRule => {
                Some(Unknown::Unruled(subject(self.codes().get(place.code as usize)?, place.expr)))
            }
            // Data that a function brings in is another value at each call, and may be annotated
            // there.
            _ => {
                let site = self.site(*place)?;
                let is_made_once = site.body.key.is_empty() || site.body.key.ends_with(".__init__");
                (is_made_once || !is_actionable(&need.cause)).then_some(Unknown::Result(site))
            }
        }
    }

    /// What the operations that are sure to follow a binding need of it, if its own name can say
    /// that.
    fn demand(&mut self, code: &Code, binding: &Binding, needs: &[Need]) -> Option<Demand> {
        let first = needs.first()?;
        let sure = needs.iter().filter(|need| need.depth <= first.depth.max(binding.depth));
        let (name, mut facts, mut goals) =
            (unparse(&code.body, binding.target.expr), first.facts.clone(), Vec::new());
        let sure: Vec<&Need> = sure.take(MOST_GOALS).collect();
        // The later goals tend to be the stronger: `ndim == 4` after `ndim >= 1`.
        for goal in sure.iter().rev().flat_map(|need| need.goal.conjuncts().iter().rev()) {
            if !facts.simplify_pred(goal).is_true()
                && self.state_on(&binding.value, &name, goal, &first.facts).is_some()
            {
                facts.assume(goal);
                goals.insert(0, goal.clone());
            }
        }
        let is_of_first =
            first.goal.conjuncts().iter().all(|goal| facts.simplify_pred(goal).is_true());
        let goal = Some(Pred::all(goals)).filter(|goal| is_of_first && !goal.is_true())?;
        let assertion = self.state_on(&binding.value, &name, &goal, &first.facts)?;
        let is_plain = |goal: &Pred| {
            matches!(goal, Pred::Eq(_)) && goal.is_linear() && goal.vars().len() == 1
                || self.is_about_ranks(goal) && matches!(goal, Pred::Ge(_))
        };
        let shape = goal.conjuncts().iter().all(is_plain).then(|| {
            self.under(&facts, |vm| {
                let shape = vm.shape_of(&binding.value, 0).ok()?;
                Some(vm.describer_mut().in_words(&Value::Tuple(shape)))
            })
        });
        Some(Demand { assertion, shape: shape.flatten().filter(|shape| shape != "[...]") })
    }

    fn is_about_ranks(&self, goal: &Pred) -> bool {
        goal.vars().iter().all(|var| {
            self.symbols().get(*var).is_some_and(|symbol| matches!(symbol.label, Label::Rank(_)))
        })
    }
}
