//! What the machine tells whoever listens.

use std::any::Any;
use std::rc::Rc;

use tenon_domain::state::{Path, State};
use tenon_domain::value::{Code, Function, Place, Value};
use tenon_hir::Name;
use tenon_logic::{Int, Pred, Var};

use crate::{Eval, Failure, Machine, Mark, Message, Mistake, Obligation, Raised, Reach, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A plain name that an assignment statement binds. The site is the name.
    Binding,
    /// Another target: of a `for`, a `with`, or an attribute store.
    Target,
    Parameter,
    /// What a function returns. The site is its name.
    Result,
    /// What a layer inside a container gives. The site is the expression that made the layer.
    Layer,
    /// Any other expression. Reported only if the policy asks. and
    /// open ones, [`Detail::Follow`].
    Expression,
}

/// One evaluation of the test of an `if`.
pub struct Test<'a> {
    pub code: &'a Code,
    pub place: Place,
    pub condition: &'a Pred,
    pub compares_sizes: bool,
    pub reads_shape: bool,
    /// False for a conditional expression.
    pub is_statement: bool,
}

/// Runs a loop's body for the pass with this number.
pub type Pass<'a, 'db> = &'a mut dyn FnMut(&mut Machine<'db>, &Int) -> Eval<()>;

/// Hears of obligations, branches, calls, loops, escapes and bindings.
///
/// A client may run more code while it handles an event, and then hears of that too. So it cannot
/// stay borrowed, and keeps what it gathers in [`Machine::notes`]. The defaults make a client that
/// only lets the program run.
#[allow(unused_variables)]
pub trait Client {
    /// Decides what becomes of an obligation. If evaluation goes on, the goal should be a fact.
    fn obligation(&self, vm: &mut Machine<'_>, obligation: Obligation<'_>) -> Eval<()> {
        let goal = vm.simplify(obligation.goal);
        if goal.is_false() {
            let failure = self.failure(vm, obligation.kind, &obligation.message);
            return Err(vm.fail(failure));
        }
        vm.assume_or_stop(&goal)
    }

    /// Explains why the running operation is sure to fail.
    fn failure(&self, vm: &mut Machine<'_>, kind: Violation, message: &Message<'_>) -> Failure {
        Failure { at: vm.user_place(), explanation: Box::new(()) }
    }

    /// The running operation works, but is very likely a mistake: by default, a broadcast.
    fn warning(&self, vm: &mut Machine<'_>, mistake: Option<Mistake>, message: Message<'_>) {}

    /// An operation of the entry's own code begins.
    fn operation_began(&self, vm: &mut Machine<'_>) {}

    /// An operation outside the stubs has ended.
    fn operation_ended(&self, vm: &mut Machine<'_>, result: &Eval) {}

    /// The running operation is given up, and will have an unknown result.
    fn recovered(&self, vm: &mut Machine<'_>, failure: Option<&Failure>) -> Eval<()> {
        Ok(())
    }

    /// The running statement is not followed to its end, for lack of fuel.
    fn gave_up(&self, vm: &mut Machine<'_>) {}

    fn tested(&self, vm: &mut Machine<'_>, test: &Test<'_>) {}

    /// One side of a fork that was made on `path` has raised. The other side is running.
    fn side_raised(&self, vm: &mut Machine<'_>, path: &Path, raised: &Raised) {}

    /// A function outside the stubs is about to be called. An outcome replaces the call.
    fn calling(
        &self,
        vm: &mut Machine<'_>,
        function: &Rc<Function>,
        code: &Rc<Code>,
        arguments: &[(Name, Value)],
    ) -> Option<Eval> {
        None
    }

    /// The call that [`Client::calling`] let through is over.
    fn called(&self, vm: &mut Machine<'_>) {}

    /// A function's body is on top of the stack, with its parameters bound.
    fn entered(&self, vm: &mut Machine<'_>, function: &Rc<Function>) {}

    /// The entry's function is done: these paths have returned, and the running one gives `last`.
    fn returning(&self, vm: &mut Machine<'_>, returns: &[(State, Value)], last: Option<&Value>) {}

    /// The fields that this class body declares are being set.
    fn fields_set(&self, vm: &mut Machine<'_>, class: &Rc<Code>) {}

    /// Under [`Loops::Delegate`](crate::Loops): a loop of `times` passes, or one that only its own
    /// exits end. An outcome replaces widening.
    fn unbounded_loop<'db>(
        &self,
        vm: &mut Machine<'db>,
        times: Option<&Int>,
        pass: Pass<'_, 'db>,
    ) -> Option<Eval<()>> {
        None
    }

    /// A recursion has no known depth. An outcome replaces widening.
    fn unbounded_recursion(
        &self,
        vm: &mut Machine<'_>,
        function: &Rc<Function>,
        code: &Rc<Code>,
        arguments: &[(Name, Value)],
    ) -> Option<Eval> {
        None
    }

    /// Code that the machine cannot see has got hold of a value.
    fn escaped(&self, vm: &mut Machine<'_>, value: &Value, reach: Reach) {}

    fn value_seen(&self, vm: &mut Machine<'_>, place: Place, role: Role, value: &Value) {}

    /// A variable or an attribute gets a value.
    fn named(&self, vm: &mut Machine<'_>, name: Name, value: &Value) {}

    /// A stub suggests names for the last sizes of a shape.
    fn axes_named(&self, vm: &mut Machine<'_>, shape: &[Value], names: &[Value]) {}

    /// Broadcasting keeps `named`, though `hidden` would stretch it if it were 1.
    fn size_kept(&self, vm: &mut Machine<'_>, named: &Int, hidden: &Int) {}

    /// The terms that the client has tied to a variable, which are copied along with it.
    fn terms_of(&self, vm: &Machine<'_>, var: Var) -> Option<Vec<Int>> {
        None
    }

    fn variable_copied(&self, vm: &mut Machine<'_>, original: Var, copy: Var, terms: Vec<Int>) {}

    /// How far the client's notes have got.
    fn mark(&self, vm: &Machine<'_>) -> Box<dyn Any> {
        Box::new(())
    }

    /// What has happened since the mark is taken back.
    fn rewind(&self, vm: &mut Machine<'_>, mark: &Mark) {}

    /// The values that were seen between two marks stand for no run by themselves.
    fn retract_values(&self, vm: &mut Machine<'_>, from: &Mark, to: &Mark) {}
}

/// For runs of which only the result matters.
pub(crate) struct Deaf;

impl Client for Deaf {}
