//! Statements.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::value::{Code, Reason, Value};
use tenon_hir::unparse::unparse;
use tenon_hir::{Block, Expr, ExprId, Stmt, UnaryOp};
use tenon_logic::Pred;

use super::Raised;
use super::imports::bound_imports;
use super::loops::Jump;
use crate::{Eval, FrameKind, Machine, Reach, Role, Stop, Test};

#[derive(PartialEq)]
pub(super) enum If {
    Statement,
    Expression,
}

/// Whether the test only reads variables and attributes.
fn tests_flags(code: &Code, test: ExprId) -> bool {
    match code.body[test] {
        Expr::And(left, right) | Expr::Or(left, right) => {
            tests_flags(code, left) && tests_flags(code, right)
        }
        Expr::Unary(UnaryOp::Not, inner) | Expr::Attribute(inner, _) => tests_flags(code, inner),
        ref other => matches!(other, Expr::Name(_)),
    }
}

impl Machine<'_> {
    pub(crate) fn block(&mut self, code: &Code, block: &[Stmt]) -> Eval<()> {
        if let Some(target) = self.resuming() {
            return self.resume_block(code, block, target);
        }
        block.iter().try_for_each(|stmt| self.statement(code, stmt))
    }

    pub(crate) fn statement(&mut self, code: &Code, stmt: &Stmt) -> Eval<()> {
        match stmt {
            Stmt::Expr(expr) => _ = self.eval(code, *expr)?,
            Stmt::Assign { targets, value: source } => {
                let is_unpacked = targets
                    .iter()
                    .any(|target| matches!(code.body[*target], Expr::Tuple(_) | Expr::List(_)))
                    && !matches!(code.body[*source], Expr::Tuple(_));
                let mut value = if is_unpacked {
                    self.eval(code, *source)
                } else {
                    self.eval_lazily(code, *source)
                }?;
                for target in targets {
                    value = self.check_assignment(code, *target, *source, value)?;
                }
                targets.iter().try_for_each(|target| {
                    self.assign(code, *target, value.clone(), Role::Binding)
                })?;
            }
            Stmt::AugAssign { target, op, value } => {
                self.assign_augmented(code, *target, *op, *value)?
            }
            Stmt::AnnAssign { target, annotation, value: Some(source) } => {
                let value = self.eval(code, *source)?;
                let value = self.check_variable(code, *annotation, *source, value)?;
                self.assign(code, *target, value, Role::Binding)?;
            }
            Stmt::AnnAssign { value: None, .. } => {}
            Stmt::Return(expr) => {
                let value = self.eval_lazily(code, *expr)?;
                let value = self.check_result(*expr, value)?;
                return self.leave_function(value);
            }
            Stmt::Raise(expr) => return self.raise_statement(code, *expr),
            Stmt::Assert { test, .. } => self.assert_statement(code, *test)?,
            Stmt::Delete(targets) => {
                targets.iter().try_for_each(|target| self.delete(code, *target))?
            }
            Stmt::If { test, then, orelse } => self.if_statement(code, *test, then, orelse)?,
            Stmt::While { test, body, orelse } => self.while_loop(code, *test, body, orelse)?,
            Stmt::For { target, iterable, body, orelse } => {
                self.for_loop(code, *target, *iterable, body, orelse)?
            }
            Stmt::With { items, body } => self.with_statement(code, items, body)?,
            Stmt::Try(stmt) => self.try_statement(code, stmt)?,
            Stmt::Match { subject, cases } => {
                let subject = self.eval(code, *subject)?;
                self.match_cases(code, &subject, cases)?;
            }
            Stmt::Function(def) => {
                let decorators = self.eval_all(code, &def.decorators)?;
                let function = self.define_function(code, def)?;
                let function = self.decorate(def.place, &decorators, function)?;
                self.bind(code, def.name, function);
            }
            Stmt::Class(def) => {
                let decorators = self.eval_all(code, &def.decorators)?;
                let class = self.define_class(code, def)?;
                let class = self.decorate(def.place, &decorators, class)?;
                self.bind(code, def.name, class);
            }
            Stmt::Import(_) | Stmt::ImportFrom { .. } => self.import_statement(code, stmt),
            Stmt::Break => return self.leave_pass(Jump::Break),
            Stmt::Continue => return self.leave_pass(Jump::Continue),
            Stmt::Broken(names) => {
                for name in names {
                    let old = self.load(code, *name, self.top().at)?;
                    if !matches!(
                        old,
                        Value::Module(_) | Value::Class(_) | Value::Function(_) | Value::Object(_)
                    ) {
                        self.havoc([&old], Reach::Containers);
                        let unknown = self.lost(Reason::Unsupported);
                        self.bind(code, *name, unknown);
                    }
                }
            }
        }
        Ok(())
    }

    fn import_statement(&mut self, code: &Code, stmt: &Stmt) {
        for (name, import) in bound_imports(code.id.file, stmt).into_iter().flatten() {
            let mut value = Value::Import(Rc::new(import));
            if self.is_rebound_later(&value) {
                value = self.force(value);
            }
            if !self.handlers.is_empty() {
                value = self.force(value);
                if matches!(value, Value::Unknown(_)) {
                    self.may_raise();
                }
            }
            self.bind(code, name, value);
        }
        if let Stmt::ImportFrom { names, .. } = stmt
            && names.iter().any(|alias| alias.name == "*")
        {
            self.rebind_starred(code, stmt);
        }
    }

    pub(super) fn leave_function(&mut self, value: Value) -> Eval<()> {
        let state = std::mem::take(&mut self.state);
        self.top_mut().returns.push((state, value));
        Err(Stop::Left)
    }

    fn if_statement(
        &mut self,
        code: &Code,
        test: ExprId,
        then: &Block,
        orelse: &Block,
    ) -> Eval<()> {
        let assumptions = self.assumptions_used;
        let (mut condition, on_sizes) = self.branch_test(code, test, If::Statement)?;
        if self.policy.doubts_flags
            && self.top().frame_kind == FrameKind::Entry
            && condition.as_constant().is_some()
            && tests_flags(code, test)
        {
            condition = self.doubted(code, test);
        }
        if self.top().frame_kind != FrameKind::Stub
            && let Some(holds) = condition.as_constant()
            && let [Stmt::Raise(exception)] = &**(if holds { then } else { orelse })
            && on_sizes
            && self.assumptions_used == assumptions
            && self.handlers.is_empty()
        {
            self.guard_raises(code, test, *exception, holds)?;
        }
        let depth = self.state.path.depth();
        let run = &mut |vm: &mut Self, holds| {
            vm.doubt_unless_taken(code, (test, holds), depth);
            vm.block(code, if holds { then } else { orelse }).map(|()| Value::None)
        };
        let skips = matches!(then.last(), Some(Stmt::Break | Stmt::Continue | Stmt::Raise(_)));
        if skips && orelse.is_empty() {
            self.branch(&condition, run)
        } else {
            self.dispatch(&condition, run)
        }
        .map(drop)
    }

    /// A test that may go either way, but the same way wherever it is written.
    fn doubted(&mut self, code: &Code, test: ExprId) -> Pred {
        if let Expr::Unary(UnaryOp::Not, inner) = code.body[test] {
            return !&self.doubted(code, inner);
        }
        let flag = self.fresh_flag(Reason::Branches);
        self.doubted_flags.entry(unparse(&code.body, test)).or_insert(flag).clone()
    }

    /// The truth of the test of an `if`, and whether it compares numbers.
    pub(super) fn branch_test(
        &mut self,
        code: &Code,
        test: ExprId,
        form: If,
    ) -> Eval<(Pred, bool)> {
        let (comparisons, reads) = (self.size_comparisons, self.shape_reads);
        let condition = self.condition(code, test)?;
        let (compares_sizes, reads_shape) =
            (self.size_comparisons != comparisons, self.shape_reads != reads);
        if !code.is_stub() {
            let (place, is_statement) = (code.place(test), form == If::Statement);
            self.client.tested(
                self,
                &Test {
                    code,
                    place,
                    condition: &condition,
                    compares_sizes,
                    reads_shape,
                    is_statement,
                },
            );
        }
        Ok((condition, compares_sizes))
    }

    /// The truth of a test, simplified.
    pub(crate) fn condition(&mut self, code: &Code, test: ExprId) -> Eval<Pred> {
        self.fuel.burn(cost::STEP);
        let condition = match code.body[test] {
            Expr::And(left, right) | Expr::Or(left, right) => {
                let goes_on = matches!(code.body[test], Expr::And(..));
                let first = self.condition(code, left)?;
                if let Some(holds) = first.as_constant() {
                    return if holds == goes_on { self.condition(code, right) } else { Ok(first) };
                }
                let joined = self.branch(&first, &mut |vm, holds| {
                    Ok(Value::Bool(if holds == goes_on {
                        vm.condition(code, right)?
                    } else {
                        Pred::Const(holds)
                    }))
                })?;
                self.truth(&joined)?
            }
            _ => {
                let mut value = self.eval(code, test)?;
                // Asking an array may fail.
                if matches!(value, Value::Array(_)) && !code.is_stub() {
                    let operands = || [(test, value.clone())].into_iter().collect();
                    value =
                        self.operation(test, operands, |vm| vm.truth(&value).map(Value::Bool))?;
                }
                self.truth(&value)?
            }
        };
        Ok(self.simplify(&condition))
    }

    fn raise_statement(&mut self, code: &Code, expr: ExprId) -> Eval<()> {
        self.top_mut().at = expr;
        self.trace(&"raise");
        if let (Expr::Missing, Some(handled)) = (&code.body[expr], self.top().handling.last()) {
            return self.reraise(handled.clone());
        }
        // With no handler only the class matters, and a message can be costly to build.
        let class = match code.body[expr] {
            Expr::Call(class, _) if !self.may_be_handled() => class,
            _ => expr,
        };
        let exception = match self.eval(code, class)? {
            known @ (Value::Class(_) | Value::Object(_)) => known,
            _ => self.lost(Reason::Call),
        };
        let abstract_method = {
            let class = if let Value::Class(class) = exception {
                Some(class)
            } else {
                self.class_of(&exception)
            };
            class.is_some_and(|class| self.class(class).name == "NotImplementedError")
        };
        Err(Stop::Raise(Rc::new(Raised { exception, failure: None, deliberate: !abstract_method })))
    }
}
