//! Asserts that run after a change, where none before it can tell whether an annotation will hold.
//!
//! ```python
//! self.low, self.high = json.loads(text)
//! assert self.high >= self.low
//! ```

use std::rc::Rc;

use tenon_domain::value::{Builtin, Code, Value};
use tenon_hir::unparse::unparse;
use tenon_hir::{Expr, ExprId, Name};
use tenon_interp::refinement::{Changed, Type};
use tenon_interp::{Applied, FrameKind, Machine};
use tenon_logic::Pred;
use tenon_solver::Answer;

use super::guards::{Context, alone};
use super::spelling::Audience;
use super::{Guard, GuardKind};
use crate::clients::{Clients, Instrumenter};

/// A target such as `xs[i]`, if reading it again after its statement gives what was stored.
fn stored_item(code: &Code, target: ExprId) -> Option<String> {
    let body = &code.body;
    let Expr::Subscript(base, index) = body[target] else { return None };
    let is_name = |expr: &ExprId| matches!(body[*expr], Expr::Name(_));
    let rebinds = |it: &Expr| matches!(it, Expr::Tuple(all) if all.contains(&target) && all.iter().any(is_name));
    let is_plain = (is_name(&base) || matches!(body[base], Expr::Attribute(it, _) if is_name(&it)))
        && (is_name(&index) || matches!(body[index], Expr::Int(_) | Expr::Str(_)));
    (is_plain && !body.exprs.iter().any(rebinds)).then(|| unparse(body, target))
}

impl Instrumenter<'_> {
    /// Notes the assert for a goal that a change in the entry's own code has put in doubt.
    pub(crate) fn note_change(&mut self, goal: &Pred, applied: &Applied<'_>) -> Option<()> {
        self.audit().as_ref()?;
        let changed = self.refinements().changed()?.clone();
        let own = self.stack().iter().rposition(|it| it.frame_kind != FrameKind::Stub)?;
        if self.stack()[own].frame_kind != FrameKind::Entry {
            return None;
        }
        let reading = self.fuel().reading();
        let is_open = self.solve(&!goal) != Answer::No;
        let condition = is_open.then(|| self.condition_after(own, &changed, applied));
        self.fuel_mut().refund(reading);
        let (site, condition) = (self.site(self.stack()[own].place())?, condition??);
        let guards = &mut self.audit_mut().as_mut()?.changes;
        let is_it = |it: &Guard| matches!(&it.kind, GuardKind::After(known) if *known == condition);
        if !guards.iter().any(|it| it.site == site && is_it(it)) {
            guards.push(Guard { site, kind: GuardKind::After(condition) });
        }
        Some(())
    }

    /// The first variable of an activation, or attribute of one, whose value is wanted.
    fn path_to(&mut self, own: usize, is_wanted: impl Fn(&Value) -> bool) -> Option<String> {
        let variables = self.variables(own);
        let direct = variables.iter().find(|(_, it)| is_wanted(it)).map(|(it, _)| it.to_string());
        direct.or_else(|| {
            variables.iter().find_map(|(name, value)| {
                let Value::Object(object) = value else { return None };
                let fields = &self.record(object.addr)?.fields;
                Some(format!("{name}.{}", fields.iter().find(|(_, it)| is_wanted(it))?.0))
            })
        })
    }

    fn condition_after(
        &mut self,
        own: usize,
        changed: &Changed,
        applied: &Applied<'_>,
    ) -> Option<String> {
        let (code, at) = (self.stack()[own].code.clone(), self.stack()[own].at);
        let (mut owner, mut container) = (None, None);
        let subject = match changed {
            Changed::Variable(name) => name.to_string(),
            Changed::Attribute(addr, name) => {
                let is_it =
                    |it: &Value| matches!(it, Value::Object(object) if object.addr == *addr);
                format!("{}.{name}", owner.insert(self.path_to(own, is_it)?))
            }
            Changed::Items(..) if let Some(item) = stored_item(&code, at) => item,
            Changed::Items(items, item) => {
                let item = Rc::clone(item);
                container = Some(match items {
                    Value::Dict(_) => Type::Mapping(item),
                    Value::List(_) | Value::Set(_) => Type::Sequence(Builtin::List, item),
                    _ => return None,
                });
                self.path_to(own, |it| it.same(items))?
            }
        };
        let variables = self.variables(own);
        let named = |name: Name| {
            let (_, value) = applied.others.iter().find(|(known, _)| *known == name)?;
            let is_kept = variables.iter().any(|(own, it)| *own == name && it.same(value));
            owner.as_ref().map(|it| format!("{it}.{name}")).or(is_kept.then(|| name.to_string()))
        };
        let hides = |vm: &Machine<'_>, name| vm.checker().is_local_at(own, name);
        let audience = Audience { hides: &hides, named: &named };
        let mut context = Context::new(&audience, applied.code);
        alone(self.conditions(
            &mut context,
            container.as_ref().unwrap_or(applied.whole.0),
            &subject,
        ))
    }
}
