//! Writing an unproved goal as a Python expression that can be asserted at the user's operation.

use rustc_hash::FxHashMap;
use tenon_db::hir::{Expr, ExprId};
use tenon_db::unparse::{unparse, unparse_operand};
use tenon_logic::{Int, Names, Pred, Printer, Var};
use tenon_solver::Answer;
use tenon_syntax::Precedence;

use crate::eval::{Evaluator, Standing};
use crate::report::{Check, Finding, FindingKind, Related};
use crate::state::Label;
use crate::value::{Code, Items, Place, Source, Value, View, has_many, length};

/// One unproved goal. Those of one operation are joined into one check.
pub(crate) struct Inserted {
    place: Place,
    /// Which of the entry's operations it belongs to, counting every run.
    run: usize,
    /// With `$n` for the expression numbered `n`.
    template: String,
    sources: Vec<Source>,
    canonical: String,
    equates_axes: bool,
}

/// The expressions by which code at one place can read symbols.
#[derive(Default)]
struct Readings(FxHashMap<Int, String>);

impl Names for Readings {
    fn var(&self, var: Var) -> Option<String> {
        self.0.get(&var.into()).cloned()
    }

    fn alias(&self, term: &Int) -> Option<String> {
        self.0.get(term).cloned()
    }
}

impl Readings {
    fn add(&mut self, term: &Int, text: impl FnOnce() -> String) {
        if term.as_constant().is_none() {
            // `n + 1` as `e` gives `n` as `(e - 1)`.
            self.0.entry(term + -term.constant()).or_insert_with(|| match term.constant() {
                0 => text(),
                offset => format!("({} {} {})", text(), if offset > 0 { '-' } else { '+' }, offset.abs()),
            });
        }
    }
}

impl Evaluator<'_> {
    /// Inserts a check for a goal that is not decided, unless it is a precondition or the solver proves it. A goal that
    /// code at the entry's operation cannot state is left to the callee's own entry, or to the operator.
    pub(crate) fn insert_check(&mut self, goal: &Pred, fallback: Option<&str>) {
        let Some(own) = self.stack.iter().rposition(|activation| activation.standing == Standing::Entry) else {
            return;
        };
        let (place, depth) = (self.stack[own].place(), self.stack[own].operation_depth);
        let sources: Vec<Source> = self.sources(goal).collect();
        let is_precondition = |source: &Source| {
            matches!(source, Source::Parameter(_)) || (matches!(source, Source::Varying(_)) && !self.options.strict)
        };
        if sources.iter().all(is_precondition) || self.log.checks.len() > 2000 {
            return;
        }
        let is_recent = |var: &Var| self.symbols.born(&(*var).into()) > self.stack[own].operation_start;
        let guarded = self.state.path.condition_since(depth).implies(goal);
        let stated = if guarded.weight() > 16 || guarded.vars().iter().any(is_recent) {
            None
        } else {
            self.state_at(own, &guarded)
        };
        let Some(template) = stated.or_else(|| Some(fallback.filter(|_| own + 1 == self.stack.len())?.to_owned()))
        else {
            return;
        };
        if self.solve(&!goal) == Answer::No {
            return self.count_proved();
        }
        let is_axis = |var: &Var| {
            self.symbols.get(*var).is_some_and(|s| {
                matches!((&s.label, &s.source), (Label::Text(_), Source::Written(_))) && var.lower_bound() == Some(1)
            })
        };
        let equates = |part: &Pred| matches!(part.vars().as_slice(), [a, b] if is_axis(a) && is_axis(b) && *part == Pred::equal(&(*a).into(), &(*b).into()));
        let (equates_axes, canonical) =
            (goal.conjuncts().iter().any(equates), tenon_solver::canonical(&self.state.facts.relevant_to(goal), goal));
        self.log.checks.push(Inserted {
            place,
            run: self.log.operations.len(),
            template,
            sources,
            canonical,
            equates_axes,
        });
    }

    /// The goal in terms of the operands of an activation's operation, or failing that its variables.
    fn state_at(&mut self, activation: usize, goal: &Pred) -> Option<String> {
        let activation = &self.stack[activation];
        let (code, operands, callee) =
            (activation.code.clone(), activation.operands.clone(), activation.callee.clone());
        let (frame, at, mut readings) = (activation.scope.frame, activation.at, Readings::default());
        for (expr, value) in &operands {
            self.read(&mut readings, value, &format!("${}", expr.0), 1);
        }
        if let Some(text) = Printer(&readings).pred(goal) {
            return Some(text);
        }
        if let (Some(callee), Expr::Call(expr, _)) = (callee, &code.body[at])
            && is_path(&code, *expr)
        {
            self.read(&mut readings, &callee, &unparse(&code.body, *expr), 1);
        }
        for (name, value) in self.record(frame).map(|record| record.fields.clone()).unwrap_or_default().iter().take(64)
        {
            self.read(&mut readings, value, name, 1);
        }
        Printer(&readings).pred(goal)
    }

    /// Notes the symbols that can be read from a value, which `text` evaluates to.
    fn read(&mut self, readings: &mut Readings, value: &Value, text: &str, depth: u32) {
        self.steps += 2;
        match value {
            Value::Int(term, _) => readings.add(&self.state.facts.simplify(term), || text.to_owned()),
            Value::Bool(Pred::Flag(var, true)) => readings.add(&(*var).into(), || text.to_owned()),
            Value::Array(array) => self.read_shape(readings, &array.shape, text),
            Value::Unknown(opaque) => {
                let views = opaque.views.borrow().clone();
                for (view, seen) in views {
                    match (view, &seen) {
                        (View::Int | View::Truth, _) => self.read(readings, &seen, text, 0),
                        (View::Len, _) => self.read(readings, &seen, &format!("len({text})"), 0),
                        (View::IsNone, _) => self.read(readings, &seen, &format!("({text} is None)"), 0),
                        (View::Shape, Value::Tuple(shape)) => self.read_shape(readings, shape, text),
                        (View::Attribute(name), _) if depth > 0 => {
                            self.read(readings, &seen, &format!("{text}.{name}"), depth - 1)
                        }
                        _ => {}
                    }
                }
            }
            Value::Tuple(items) => self.read_items(readings, items, text, depth),
            Value::List(addr) => {
                let items = self.stored(*addr);
                self.read_items(readings, &items, text, depth);
            }
            Value::Object(object) if depth > 0 => {
                let fields = self.record(object.addr).map(|record| record.fields.clone()).unwrap_or_default();
                for (name, field) in fields.iter().filter(|(name, _)| !name.starts_with('_')) {
                    self.read(readings, field, &format!("{text}.{name}"), depth - 1);
                }
            }
            _ => {}
        }
    }

    fn read_items(&mut self, readings: &mut Readings, items: &[Value], text: &str, depth: u32) {
        readings.add(&self.state.facts.simplify(&length(items)), || format!("len({text})"));
        for (at, item) in items.iter().take_while(|item| !item.is_many()).take(8).enumerate().filter(|_| depth > 0) {
            self.read(readings, item, &format!("{text}[{at}]"), depth - 1);
        }
    }

    fn read_shape(&mut self, readings: &mut Readings, shape: &Items, text: &str) {
        let shape = self.current_shape(shape);
        let len = self.state.facts.simplify(&length(&shape));
        readings.add(&len, || format!("{text}.ndim"));
        let least = self.state.facts.bounds(&len).low.unwrap_or(0).min(8);
        let (front, back) = (0..least, (2..=least).map(|back| -back).filter(|_| has_many(&shape)));
        for index in (least > 0).then_some(-1).into_iter().chain(back).chain(front) {
            if let Value::Int(term, _) = self.item_at(&shape, &if index < 0 { &len + index } else { index.into() }) {
                readings.add(&term, || format!("{text}.shape[{index}]"));
            }
        }
    }

    /// One finding for each operation that needs a check.
    pub(crate) fn check_findings(&mut self) -> Vec<(Finding, Vec<Source>)> {
        let mut checks = std::mem::take(&mut self.log.checks);
        checks.sort_by_key(|check| check.place);
        let mut findings = Vec::new();
        for all in checks.chunk_by(|a, b| a.place == b.place) {
            let runs: Vec<&[Inserted]> = all.chunk_by(|a, b| a.run == b.run).collect();
            let (first, place) = (runs[0], all[0].place);
            let joined = |run: &[Inserted]| {
                let wrap = |check: &Inserted| {
                    if run.len() > 1 && check.template.contains(" or ") {
                        format!("({})", check.template)
                    } else {
                        check.template.clone()
                    }
                };
                run.iter().map(wrap).collect::<Vec<_>>().join(" and ")
            };
            let (assertion, mut template, operands) = spell_out(&self.codes[place.code as usize], &joined(first));
            // In a loop the assert runs on every pass, so every pass must ask for the same.
            let times = self.log.operations.iter().filter(|other| **other == place).count();
            if runs.len() < times || runs.iter().any(|run| joined(run) != joined(first)) {
                template.clear();
            }
            let sources: Vec<Source> = first.iter().flat_map(|check| check.sources.clone()).collect();
            let cause = sources.iter().min_by_key(|source| !matches!(source, Source::Lost(..) | Source::Written(_)));
            let reason = cause.map_or(String::new(), |source| self.why_unknown(source));
            let mut finding = match first.iter().any(|check| check.equates_axes) {
                true => self.finding(
                    FindingKind::AxesAssumedEqual,
                    place,
                    format!("this works only if differently named axes are equal: `{assertion}`"),
                ),
                false => self.finding(
                    FindingKind::RuntimeCheck,
                    place,
                    format!("`{assertion}` is checked at run time: {reason}"),
                ),
            };
            let origin = cause.and_then(|source| self.site(source.place())).filter(|site| *site != finding.site);
            finding.related.extend(origin.map(|site| Related { site, message: reason.clone() }));
            let canonical = first.iter().map(|check| check.canonical.as_str()).collect::<Vec<_>>().join("\n");
            finding.check = Some(Check { assertion, template, operands, reason, canonical });
            findings.push((finding, sources));
        }
        findings
    }
}

/// Whether evaluating an expression again is harmless.
fn is_path(code: &Code, expr: ExprId) -> bool {
    match code.body[expr] {
        Expr::Attribute(base, _) => is_path(code, base),
        ref other => matches!(other, Expr::Name(_)),
    }
}

/// The assertion with its operands written in, the same with them numbered from zero, and the operands.
fn spell_out(code: &Code, text: &str) -> (String, String, Vec<ExprId>) {
    let split = |piece: &str| -> Option<(ExprId, usize)> {
        let digits = piece.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(piece.len());
        Some((ExprId(piece[..digits].parse().ok().filter(|id| (*id as usize) < code.body.exprs.len())?), digits))
    };
    let mut operands: Vec<ExprId> = text.split('$').skip(1).filter_map(|piece| Some(split(piece)?.0)).collect();
    operands.sort();
    operands.dedup();
    let mut pieces = text.split('$');
    let mut assertion = pieces.next().unwrap_or_default().to_owned();
    let mut template = assertion.clone();
    for piece in pieces {
        let Some((expr, digits)) = split(piece) else {
            [&mut assertion, &mut template].into_iter().for_each(|text| *text += &format!("${piece}"));
            continue;
        };
        assertion += &(unparse_operand(&code.body, expr, Precedence::Primary) + &piece[digits..]);
        template += &format!("${}{}", operands.partition_point(|other| *other < expr), &piece[digits..]);
    }
    (assertion, template, operands)
}
