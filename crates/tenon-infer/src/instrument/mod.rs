//! Every assert that a file could need, for instrumenting to choose from.

mod audit;
mod changes;
mod guards;
mod spelling;

pub(crate) use audit::Audit;
use tenon_db::{BodyId, Db, Name};
use tenon_interp::{Machine, Policy};

use crate::clients;
use crate::clients::{Clients, Instrumenter};
use crate::entry::Entry;
use crate::report::{Check, Detail, Site};

/// Before a parameter's name in a template, for the value that it had when the function began.
pub const INITIAL: &str = "_tenon_initial_";

/// Code that is evaluated by itself: the top level, a function, a method, a lambda, or a
/// dataclass's constructor.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The body that holds its code. The top level has none.
    pub body: Option<BodyId>,
    /// What is not proved, whoever calls it.
    pub checks: Vec<(Site, Check)>,
    /// The same with its inferred preconditions, each at the operation that needs it.
    pub with_preconditions: Vec<(Site, Check)>,
    pub guards: Vec<Guard>,
    /// For each change that may break an annotation. One is needed where no check can be placed.
    pub changes: Vec<Guard>,
    /// The operations that have a written refinement which their check leaves out.
    pub incomplete: Vec<Site>,
    /// The bodies that it runs, its own among them.
    pub calls: Vec<BodyId>,
    /// Those that it runs inside a `try` that catches an operator's failure.
    pub tolerated: Vec<BodyId>,
    /// What its asserts rely on to be as it was defined.
    pub uses: Vec<Use>,
    /// Whether all that the file's functions require is proved or checked in its calls, and none of
    /// them escapes to code that the evaluator cannot see.
    pub is_settled: bool,
}

/// An attribute or a global that code reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub name: Name,
    /// For an attribute of `self`, the class of the method.
    pub class: Option<Name>,
}

/// A written refinement, as it is enforced on entry or after a change.
#[derive(Clone, Debug)]
pub struct Guard {
    /// The name of the parameter or the field, or an expression that the function hands back.
    pub site: Site,
    pub kind: GuardKind,
}

#[derive(Clone, Debug)]
pub enum GuardKind {
    /// A Python expression over the parameters.
    Parameter(String),
    /// A Python expression over `self`.
    Field(String),
    /// The parameter is a function, whose arguments and result must meet these conditions on `$0`.
    Callable { arguments: Vec<Option<String>>, result: Option<String> },
    /// The value is an iterable, whose items must meet this condition on `$0`.
    Items(String),
    /// A Python expression that holds once the store or the call at the site is done.
    After(String),
}

/// Evaluates an entry afresh, so it needs the same stack as [`evaluate`](crate::evaluate). Code on
/// which Tenon itself fails has no units.
pub fn units(db: &dyn Db, entry: Entry) -> Vec<Unit> {
    let (body, file) = (entry.body(), entry.body().file);
    let audit = |script, run: &dyn Fn(&mut Machine<'_>)| {
        let policy =
            if script { Policy::for_script(db, file) } else { Policy::for_function(db, file) };
        let audited = tenon_interp::caught(|| {
            let mut vm = clients::machine(db, policy, Detail::Verdicts);
            *vm.audit_mut() = Some(Audit::default());
            run(&mut vm);
            vm.audit_mut().take().map(|audit| audit.units).unwrap_or_default()
        });
        audited.unwrap_or_default()
    };
    let mut units = audit(body.key.is_empty(), &|vm| {
        vm.checker_mut().run(body);
        let proved = vm.prover_mut().proved_by_invariants(body);
        for unit in vm.audit_mut().iter_mut().flat_map(|audit| &mut audit.units) {
            unit.checks.retain(|(site, _)| !proved.contains(site));
            unit.with_preconditions.retain(|(site, _)| !proved.contains(site));
            unit.changes.retain(|guard| !proved.contains(&guard.site));
        }
        vm.instrumenter_mut().audit_fields(body);
    });
    if body.key.is_empty() {
        units.extend(audit(false, &|vm| vm.checker_mut().run_top_level_lambdas(file)));
    }
    units
}

impl Instrumenter<'_> {
    fn audit_fields(&mut self, body: BodyId) {
        let own = self
            .classes()
            .iter()
            .rfind(|class| class.code.as_ref().is_some_and(|code| code.id == body));
        let Some(&class) = own.and_then(|class| class.mro.first()) else { return };
        let guards = self.field_guards(class);
        if let Some(audit) = self.audit_mut().as_mut().filter(|_| !guards.is_empty()) {
            audit.units.push(Unit { body: Some(body), guards, ..Unit::default() });
        }
    }
}
