//! Keeps the cost of a panic to the function that met it.

use std::any::Any;
use std::sync::LazyLock;

use tenon_db::{BodyId, Db};
use tenon_domain::value::Function;
use tenon_hir::FunctionCode;
use tenon_interp::{Machine, Policy, caught};

use crate::clients;
use crate::clients::{Checker, Clients};
use crate::report::{Detail, Finding, FindingKind, Report, Site};

/// Each costs another evaluation of the entry.
const MOST_SKIPPED: usize = 4;

/// After a panic, starts afresh and takes the function that was running for unknown code. Every
/// entry that reaches it blames the same place, so the user hears of it once. If no function was
/// running, the entry's `name` is blamed.
pub(crate) fn contained<'db>(
    db: &'db dyn Db,
    policy: Policy,
    detail: Detail,
    name: impl Fn() -> Site,
    run: impl Fn(&mut Machine<'db>) -> Report,
) -> Report {
    let (mut skipped, mut failures) = (Vec::new(), Vec::new());
    loop {
        let mut vm = clients::machine(db, policy, detail);
        vm.skip(&skipped);
        let panic = match caught(|| run(&mut vm)) {
            Ok(mut report) => {
                report.findings.append(&mut failures);
                return report;
            }
            Err(panic) => panic,
        };
        let Some((body, site)) =
            vm.checker().running_function().filter(|_| skipped.len() < MOST_SKIPPED)
        else {
            failures.push(failure(name(), panic.as_ref()));
            return Report { findings: failures, ..Report::default() };
        };
        skipped.push(body);
        failures.push(failure(site, panic.as_ref()));
    }
}

fn failure(site: Site, panic: &(dyn Any + Send)) -> Finding {
    let cause = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    let message = format!(
        "Tenon failed on this code and has skipped it: {}",
        cause.unwrap_or("no cause is known")
    );
    Finding::new(FindingKind::InternalError, site, message)
}

impl Checker<'_> {
    /// The innermost `def` of the entry's file, and the site of its name.
    fn running_function(&self) -> Option<(BodyId, Site)> {
        let mut own = self
            .stack()
            .iter()
            .rev()
            .filter(|activation| activation.code.id.file == self.policy().file);
        own.find_map(|activation| {
            let function = activation
                .function
                .as_ref()
                .filter(|it| matches!(it.def.code, FunctionCode::Body(_)))?;
            Some((activation.code.id, Site { body: function.code.id, expr: function.def.place }))
        })
    }
}

/// A debug build panics in the functions that `TENON_PANIC_IN` names, which is how the tests get a
/// panic.
pub(crate) fn on_request(function: &Function) {
    static NAME: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("TENON_PANIC_IN").ok());
    debug_assert!(
        NAME.as_deref() != Some(&function.def.name),
        "TENON_PANIC_IN names this function"
    );
}
