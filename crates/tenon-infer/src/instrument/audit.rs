//! What instrumenting needs beyond the findings: the preconditions as asserts, and who is seen to
//! call whom.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_db::{BodyId, FileKind};
use tenon_domain::value::{Code, Function, Source, Value};
use tenon_hir::{Expr, Name};
use tenon_interp::{FrameKind, Reach};

use crate::clients::{Clients, Instrumenter};
use crate::instrument::{Guard, Unit, Use};
use crate::report::{Finding, Site};
use crate::verdict::Inserted;

/// Gathers the units of one entry.
#[derive(Default)]
pub(crate) struct Audit {
    pub units: Vec<Unit>,
    /// The source of a goal that the running operation could not state.
    pub(crate) unstated: Option<Source>,
    /// The rest is of the unit in progress. The top level has no function.
    function: Option<Rc<Function>>,
    ran: Vec<Rc<Code>>,
    tolerated: Vec<BodyId>,
    is_unsettled: bool,
    pub(super) changes: Vec<Guard>,
    incomplete: Vec<Site>,
}

impl Instrumenter<'_> {
    /// Notes that a function begins to run.
    pub(crate) fn note_call(&mut self, function: &Rc<Function>) {
        let (code, frame_kind) = (self.top().code.clone(), self.top().frame_kind);
        if let Some(audit) = self.audit_mut().as_mut().filter(|_| frame_kind == FrameKind::Entry) {
            audit.function = Some(function.clone());
        }
        self.note_body(&code);
    }

    /// Notes that a function runs, or that a dataclass is given its fields.
    pub(crate) fn note_body(&mut self, code: &Rc<Code>) {
        let is_tolerated = self.audit().is_some() && self.failures_are_caught();
        let Some(audit) = self.audit_mut().as_mut().filter(|_| code.kind == FileKind::Source)
        else {
            return;
        };
        if audit.ran.iter().all(|known| known.id != code.id) {
            audit.ran.push(code.clone());
        }
        if is_tolerated && !audit.tolerated.contains(&code.id) {
            audit.tolerated.push(code.id);
        }
    }

    /// Notes that the file's functions may get arguments of which nothing is proved or checked.
    pub(crate) fn note_unsettled(&mut self) {
        if let Some(audit) = self.audit_mut() {
            audit.is_unsettled = true;
        }
    }

    /// Notes that the entry's running operation has no assert for a written refinement.
    pub(crate) fn note_unenforced(&mut self) {
        self.note_unsettled();
        let own = self.stack().iter().rfind(|it| it.frame_kind == FrameKind::Entry);
        let site = own.and_then(|it| self.site(it.place()));
        self.audit_mut().iter_mut().for_each(|audit| audit.incomplete.extend(site));
    }

    pub(crate) fn take_unstated(&mut self) -> Option<Source> {
        self.audit_mut().as_mut()?.unstated.take()
    }

    /// Notes that code which the evaluator cannot see has got hold of a value.
    pub(crate) fn note_escape(&mut self, value: &Value, reach: Reach) {
        let code = match value {
            _ if self.audit().is_none() => None,
            Value::Function(function) => Some(&function.code),
            Value::Bound(bound) => return self.note_escape(&bound.0, reach),
            Value::Object(object) if reach >= Reach::Objects => {
                self.class(object.class).code.as_ref()
            }
            Value::Class(class) if reach >= Reach::Objects => self.class(*class).code.as_ref(),
            _ => None,
        };
        if code.is_some_and(|code| code.id.file == self.policy().file) {
            self.note_unsettled();
        }
    }

    /// A function with no code is not evaluated, but its parameters' annotations still hold. A
    /// method or a decorated function of that kind only declares one.
    pub(crate) fn guard_placeholder(&mut self, function: &Rc<Function>) {
        if self.audit().is_some() && function.class.is_none() && function.def.decorators.is_empty()
        {
            let (body, guards) =
                (self.code_of(function).map(|it| it.id), self.parameter_guards(function));
            let units = self.audit_mut().iter_mut().map(|audit| &mut audit.units);
            units.zip(body).for_each(|(units, body)| {
                units.push(Unit { body: Some(body), guards: guards.clone(), ..Unit::default() })
            });
        }
    }

    /// Ends the unit in progress. `shown` are the findings of those checks that are no
    /// preconditions.
    pub(crate) fn close_unit(&mut self, checks: &[Inserted], shown: &[(Finding, Vec<Source>)]) {
        let Some(Audit {
            mut units,
            function,
            ran,
            tolerated,
            is_unsettled,
            changes,
            incomplete,
            ..
        }) = self.audit_mut().take()
        else {
            return;
        };
        let body = function.as_ref().and_then(|function| self.code_of(function));
        let asserts = |findings: &[(Finding, Vec<Source>)]| {
            findings
                .iter()
                .filter_map(|(finding, _)| Some((finding.site, finding.check.clone()?)))
                .collect()
        };
        units.push(Unit {
            body: body.map(|code| code.id),
            checks: asserts(shown),
            with_preconditions: asserts(&self.checker_mut().findings_of(checks, |_| true)),
            guards: function.map(|function| self.parameter_guards(&function)).unwrap_or_default(),
            calls: ran.iter().map(|code| code.id).collect(),
            tolerated,
            changes,
            incomplete,
            uses: ran
                .iter()
                .flat_map(|code| self.uses(code))
                .collect::<FxHashSet<Use>>()
                .into_iter()
                .collect(),
            is_settled: !is_unsettled,
        });
        *self.audit_mut() = Some(Audit { units, ..Audit::default() });
    }

    /// The attributes and globals that a body reads, whose values the evaluator took from their
    /// definitions.
    fn uses(&self, code: &Code) -> Vec<Use> {
        let class = code
            .id
            .key
            .rsplit('.')
            .nth(1)
            .and_then(|class| class.split('#').next())
            .map(Name::from);
        let module = self.module_code(code.module);
        let is_global = |name: &Name| {
            module.body.index.as_ref().is_some_and(|index| index.binders.contains_key(name))
        };
        let use_of = |expr: &Expr| match expr {
            Expr::Attribute(base, name) => Some(Use {
                name: *name,
                class: class.filter(|_| code.body[*base] == Expr::Name(name!("self"))),
            }),
            Expr::Name(name) if is_global(name) => Some(Use { name: *name, class: None }),
            _ => None,
        };
        code.body.exprs.iter().filter_map(use_of).collect()
    }
}
