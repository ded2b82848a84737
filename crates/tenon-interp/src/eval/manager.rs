//! `with` statements.

use tenon_domain::value::{Builtin, Code, Kind, Reason, Source, Value};
use tenon_hir::{Block, Body, Expr, ExprId, Stmt, WithItem, effects};
use tenon_logic::Pred;

use super::Args;
use super::exceptions::Failures;
use super::generator::hidden;
use crate::{Eval, Machine, Operands, Raised, Role};

impl Machine<'_> {
    pub(super) fn with_statement(
        &mut self,
        code: &Code,
        items: &[WithItem],
        body: &Block,
    ) -> Eval<()> {
        let Some((item, inner)) = items.split_first() else { return self.block(code, body) };
        let manager = if self.resuming().is_some() {
            self.load(code, hidden(item.manager), item.manager)?
        } else {
            self.enter(code, item)?
        };
        let failures = match self.may_suppress(&manager) {
            true => Some(Failures::Expected),
            false if matches!(manager, Value::Unknown(_)) => {
                return self.with_statement(code, inner, body);
            }
            false => {
                let names_classes = matches!(&manager, Value::Object(object) if matches!(self.field(object.addr, name!("_catches_")), Some(Value::Tuple(_))));
                (names_classes || self.is_in_try()).then_some(Failures::Mistakes)
            }
        };
        self.unwinding(
            failures,
            &mut |vm| vm.with_statement(code, inner, body),
            &mut |vm, raised| vm.exit(item.manager, &manager, raised),
        )
    }

    fn enter(&mut self, code: &Code, item: &WithItem) -> Eval {
        let manager = self.eval(code, item.manager)?;
        let operands = || [(item.manager, manager.clone())].into_iter().collect();
        let entered = self.operation(item.manager, operands, |vm| {
            vm.call_attribute(&manager, name!("__enter__"), Args::default())
        })?;
        if let Some(target) = item.target {
            self.assign(code, target, entered, Role::Target)?;
        }
        if self.top().generator.is_some() {
            self.bind(code, hidden(item.manager), manager.clone());
        }
        Ok(manager)
    }

    /// Gives the condition under which the exception goes no further.
    fn exit(&mut self, at: ExprId, manager: &Value, raised: Option<&Raised>) -> Eval<Pred> {
        if let Value::Unknown(_) = manager {
            // It may be there to catch what goes wrong.
            return Ok(Pred::Const(
                raised.is_some_and(|it| !it.is_unseen() || !self.policy.trusts_managers),
            ));
        }
        let exception = raised.map_or(Value::None, |raised| match &raised.exception {
            Value::Unknown(opaque) => {
                self.opaque(Kind::Instance(Builtin::Object.class()), None, opaque.source.clone())
            }
            known => known.clone(),
        });
        let class = if let Value::Object(object) = &exception {
            Value::Class(object.class)
        } else {
            exception.clone()
        };
        let args = Args::of([class, exception, Value::None]);
        let result = self.operation(at, Operands::new, |vm| {
            vm.call_attribute(manager, name!("__exit__"), args)
        })?;
        match raised {
            // The class of what a library raises is not known, so the manager cannot be asked.
            Some(raised) if raised.failure.is_some() => Ok(Pred::Const(self.may_suppress(manager))),
            Some(_) => self.truth(&result),
            None => Ok(Pred::FALSE),
        }
    }

    /// Whether a failure inside the block may be what the manager is there for, as with
    /// `pytest.raises`. A stub can say so in `_catches_`, with a truth or with classes of
    /// exceptions.
    pub(super) fn may_suppress(&mut self, manager: &Value) -> bool {
        match manager {
            Value::Unknown(opaque) => {
                !matches!(opaque.source, Source::Lost(_, Reason::NoRule | Reason::Stated(_)))
            }
            Value::Choice(choice) => {
                self.may_suppress(&choice.then) || self.may_suppress(&choice.otherwise)
            }
            Value::Object(object) => match (
                self.field(object.addr, name!("_catches_")).cloned(),
                self.inherited(object.class, 0, name!("__exit__")),
            ) {
                (Some(Value::Bool(catches)), _) => !self.refutes(&catches),
                (Some(classes), _) => self.catches_failures(&classes),
                (None, Value::Function(exit)) => {
                    self.code_of(&exit).is_none_or(|code| may_return_true(&code.body))
                }
                (None, _) => self.class(object.class).open,
            },
            _ => false,
        }
    }
}

fn may_return_true(body: &Body) -> bool {
    let mut found = false;
    effects::visit(
        &body.block,
        &mut |stmt| found |= matches!(stmt, Stmt::Return(value) if !matches!(body[*value], Expr::None | Expr::Bool(false))),
    );
    found
}
