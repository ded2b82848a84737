//! Obligations: those of operators and annotations, and those of indices, divisions and `assert`.

use std::any::Any;
use std::rc::Rc;

use tenon_domain::value::{Code, Kind, Place, Reason, Source, Value, is_shape};
use tenon_hir::{BinaryOp, CompareOp, Expr, Name};
use tenon_logic::{Int, Pred};

use crate::{Eval, Machine, Mistake, Raised, Stop};

/// What it is called when an obligation fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Violation {
    ShapeMismatch,
    InvalidArgument,
    RefinementViolated,
    IndexOutOfRange,
    DivisionByZero,
    AssertionFails,
    Stated(Mistake),
}

#[derive(Clone, Copy)]
pub struct Obligation<'a> {
    pub goal: &'a Pred,
    pub kind: Violation,
    pub message: Message<'a>,
    /// Whether it needs a check unless it is proved. Otherwise only its failure is of interest.
    pub needs_check: bool,
}

/// What to say if an obligation fails. It follows the name of the operation.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    pub template: &'a str,
    pub arguments: &'a [Value],
    /// The predicate that the goal comes from, which can be asserted where the goal cannot be
    /// written down.
    pub predicate: Option<Applied<'a>>,
    /// The edits that a stub suggests.
    pub fixes: Option<&'a Value>,
}

/// A written refinement of a value.
#[derive(Clone, Copy)]
pub struct Applied<'a> {
    /// The predicate in hand, and the part of the value that it is about.
    pub predicate: Option<&'a Value>,
    pub argument: &'a Value,
    /// The parameters or fields that it may name.
    pub others: &'a [(Name, Value)],
    /// All of the annotation and of the value, and the body that holds the annotation.
    pub whole: (&'a crate::refinement::Type, &'a Value),
    pub code: &'a Code,
    /// Whether it is a function's promise about its result.
    pub is_promise: bool,
}

impl<'a> Message<'a> {
    pub fn new(template: &'a str, arguments: &'a [Value]) -> Message<'a> {
        Message { template, arguments, predicate: None, fixes: None }
    }
}

/// A failed obligation, on its way out as an exception.
pub struct Failure {
    /// The innermost operation outside the stubs.
    pub at: Place,
    /// The client's own.
    pub explanation: Box<dyn Any>,
}

/// Whether a failure may come only from taking a symbolic size to be at least 1:
/// `np.dot(load(), np.zeros((0, 0)))`.
fn may_be_empty(arguments: &[Value]) -> bool {
    let sizes = arguments.iter().flat_map(|argument| match argument {
        Value::Tuple(sizes) => &sizes[..],
        Value::Array(array) => &array.shape[..],
        _ => &[],
    });
    let is_zero = |size: &Value| matches!(size, Value::Int(term, _) if *term == Int::ZERO);
    let is_symbolic =
        |size: &Value| !matches!(size, Value::Int(term, _) if term.as_constant().is_some());
    sizes.clone().any(is_zero) && sizes.clone().any(is_symbolic)
}

impl Machine<'_> {
    /// An obligation of an operator or an annotation. What is not proved becomes a precondition or
    /// a check.
    pub(crate) fn require(
        &mut self,
        goal: &Pred,
        kind: Violation,
        message: Message<'_>,
    ) -> Eval<()> {
        if goal.is_false()
            && self.policy.excuses_suspect_failures
            && may_be_empty(message.arguments)
        {
            return Ok(());
        }
        self.oblige(
            goal,
            kind,
            message,
            kind != Violation::IndexOutOfRange || self.policy.checks_builtins,
        )
    }

    pub(crate) fn oblige(
        &mut self,
        goal: &Pred,
        kind: Violation,
        message: Message<'_>,
        needs_check: bool,
    ) -> Eval<()> {
        // A test on the data may be what keeps an index in range: `if is_pair[i]: x[i + 1]`.
        let may_be_guarded = self.user().is_some_and(|user| user.open_tests > 0);
        if kind == Violation::IndexOutOfRange && may_be_guarded && self.refutes(goal) {
            return Err(Stop::Dead);
        }
        if self.is_in_try() && !self.proves(goal) && !self.refutes(goal) {
            self.may_raise();
        }
        self.client.obligation(self, Obligation { goal, kind, message, needs_check })
    }

    pub(crate) fn is_under_unknown_test(&self) -> bool {
        self.sources(&self.state.path.condition_since(0)).any(|it| matches!(it, Source::Lost(..)))
    }

    pub fn fail(&mut self, failure: Failure) -> Stop {
        Stop::Raise(Rc::new(Raised {
            exception: self.lost(Reason::Error),
            failure: Some(failure),
            deliberate: false,
        }))
    }

    /// Makes a goal a fact, which ends the path if it cannot hold there.
    pub fn assume_or_stop(&mut self, goal: &Pred) -> Eval<()> {
        self.assume(goal);
        if self.state.facts.is_impossible() { Err(Stop::Dead) } else { Ok(()) }
    }

    pub(crate) fn require_divisor(&mut self, divisor: &Int) -> Eval<()> {
        let body = &self.top().code.body;
        // `1 / 0` is a way to raise an exception.
        let is_idiom = matches!(body.exprs.get(self.top().at.0 as usize), Some(Expr::Binary(a, BinaryOp::Div, b))
            if matches!(body[*a], Expr::Int(_) | Expr::Float(_)) && body[*b] == Expr::Int(0));
        match divisor.as_constant() {
            Some(0)
                if (is_idiom && self.policy.excuses_suspect_failures)
                    || self.hides_arithmetic()
                    || self.merely_raises(Violation::DivisionByZero) =>
            {
                self.raise("ZeroDivisionError")
            }
            Some(value) if value != 0 && !self.policy.checks_builtins => Ok(()),
            _ => self.require_nonzero(&!&Pred::zero(divisor)),
        }
    }

    /// The same of any number.
    pub(crate) fn require_unknown_divisor(&mut self, divisor: &Value) -> Eval<()> {
        let mut is_nonzero = self.truth(divisor)?;
        // Its truth and `divisor != 0` are separate questions, where it may not be a number.
        if let Value::Unknown(unknown) = divisor
            && !crate::eval::real::is_real(divisor)
        {
            is_nonzero = is_nonzero.or(&!&Pred::zero(&self.int_view(unknown)));
            if let Some(by_order) = self.compare_reals(CompareOp::Gt, divisor, &Value::int(0)) {
                is_nonzero = is_nonzero.or(&by_order);
            }
        }
        self.require_nonzero(&is_nonzero)
    }

    fn require_nonzero(&mut self, goal: &Pred) -> Eval<()> {
        if self.hides_arithmetic() {
            return Ok(());
        }
        self.oblige(
            goal,
            Violation::DivisionByZero,
            Message::new("divides by zero", &[]),
            self.policy.checks_builtins,
        )
    }

    /// A stub's own divisions are not the user's, unless it is Python's `divmod` or the like.
    fn hides_arithmetic(&self) -> bool {
        let is_python = || {
            matches!(
                &*tenon_db::module_name(self.db, self.top().code.id.file),
                "builtins" | "operator"
            )
        };
        self.in_stub() && !(self.policy.checks_builtins && is_python())
    }

    /// Under `--strict`, requires that an index is within a value of which little is known. What a
    /// bare parameter can be indexed with is the callers' concern.
    pub(crate) fn require_unknown_index(&mut self, owner: &Value, key: &Value) -> Eval<()> {
        let is_number = matches!(key, Value::Int(..) | Value::Bool(_))
            || matches!(key, Value::Unknown(it) if !matches!(it.kind, Kind::Str | Kind::Instance(_)));
        if !self.policy.checks_builtins
            || self.in_stub()
            || self.refinements.is_evaluating()
            || !is_number
        {
            return Ok(());
        }
        let may_be_mapping = match owner {
            Value::Unknown(it) if it.kind == Kind::Str => Pred::FALSE,
            Value::Unknown(it) if it.source.is_input() => return Ok(()),
            Value::Unknown(_) => self.fresh_flag(Reason::Data),
            _ => Pred::FALSE,
        };
        let (Some(index), len) = (self.int_of(key, false), self.builtin_length(owner)?) else {
            return Ok(());
        };
        let within = Pred::at_least(&len, &-&index).and(&Pred::less(&index, &len));
        self.require_index(&within.or(&may_be_mapping), owner, &index, &len).map(drop)
    }

    /// Requires that an index is within a sequence. Gives false where it is not, but that is no
    /// sure mistake.
    pub(crate) fn require_index(
        &mut self,
        within: &Pred,
        owner: &Value,
        index: &Int,
        len: &Int,
    ) -> Eval<bool> {
        let is_shape = matches!(owner, Value::Tuple(items) if is_shape(items));
        if self.refutes(within) {
            if self.in_stub() || self.merely_raises(Violation::IndexOutOfRange) {
                self.stub_mistake(|| "an index is out of range".into());
                return self.raise("IndexError");
            }
            // A list that seems empty is often filled by code that the evaluator did not run, such
            // as a callback.
            let is_suspect = *len == Int::ZERO && (!is_shape || self.state.path.depth() > 0);
            // An unknown test may stand for one on the length: `if step > 0: losses[-2]`.
            let may_be_guarded = matches!(owner, Value::List(_)) && self.is_under_unknown_test();
            if (is_suspect || may_be_guarded) && self.policy.excuses_suspect_failures {
                return Ok(false);
            }
        }
        let given = if is_shape { owner.clone() } else { Value::int(len.clone()) };
        let template = if is_shape {
            "has index {}, but there are only the sizes {}"
        } else {
            "has index {}, but the length is {}"
        };
        let shown = self.policy.checks_builtins && !self.in_stub();
        self.oblige(
            within,
            Violation::IndexOutOfRange,
            Message::new(template, &[Value::int(index.clone()), given]),
            shown,
        )?;
        Ok(true)
    }
}
