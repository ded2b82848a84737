//! Putting a failed obligation into the user's words, with where each size came from.

use tenon_db::hir::{Expr, ExprId};
use tenon_db::unparse::unparse;
use tenon_solver::{Answer, Model};

use crate::eval::{Activation, Eval, Evaluator, Standing, Stop, identity};
use crate::report::{Finding, FindingKind, Fix, Related};
use crate::value::{Code, Place, Value};

/// What to say if an obligation fails. It follows the name of the operation.
#[derive(Clone, Copy)]
pub(crate) struct Message<'a> {
    template: &'a str,
    arguments: &'a [Value],
    /// The assert to insert where the goal itself cannot be written down, with `$n` for the operand
    /// numbered `n`.
    pub assertion: Option<&'a str>,
}

impl<'a> Message<'a> {
    pub fn new(template: &'a str, arguments: &'a [Value]) -> Message<'a> {
        Message { template, arguments, assertion: None }
    }
}

pub(crate) struct Failure {
    kind: FindingKind,
    /// The operations in progress outside stubs, outermost first, each with the name of its
    /// function.
    calls: Vec<(Place, Option<&'static str>)>,
    message: String,
    notes: Vec<(Place, String)>,
    replacement: Option<(Place, String)>,
}

impl Failure {
    /// The innermost operation, and what is wrong with it.
    pub fn summary(&self) -> (Place, &str) {
        (self.calls.last().map_or(Place::NOWHERE, |(place, _)| *place), &self.message)
    }

    pub fn is_at(&self, place: Place) -> bool {
        self.calls.last().is_some_and(|(innermost, _)| *innermost == place)
    }
}

/// The source of an expression, cut short if it is long.
pub(crate) fn quote(code: &Code, expr: ExprId) -> String {
    let text = if code.body.exprs.len() > expr.0 as usize {
        unparse(&code.body, expr)
    } else {
        String::new()
    };
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The name of an operation: what it calls, or all of it.
pub(crate) fn subject(code: &Code, expr: ExprId) -> String {
    match code.body.exprs.get(expr.0 as usize) {
        Some(Expr::Call(callee, _)) => match code.body[*callee] {
            Expr::Attribute(base, method)
                if matches!(code.body[base], Expr::Call(..) | Expr::Binary(..)) =>
            {
                format!("`{method}`")
            }
            _ => quote(code, *callee),
        },
        Some(Expr::Missing) | None => "this".into(),
        _ => quote(code, expr),
    }
}

impl Evaluator<'_> {
    pub(super) fn describe_failure(
        &mut self,
        kind: FindingKind,
        message: &Message<'_>,
        model: Option<&Model>,
    ) -> Failure {
        let users = self
            .stack
            .iter()
            .filter(|activation| activation.standing != Standing::Stub && !activation.is_root);
        let name = |activation: &Activation| {
            activation.function.as_ref().map(|_| activation.code.id.key.as_str())
        };
        let calls = users.map(|activation| (activation.place(), name(activation))).collect();
        let mut failure =
            Failure { kind, calls, message: String::new(), notes: Vec::new(), replacement: None };
        failure.message = self.name_operation(&mut failure.notes);
        let mut pieces = message.template.split("{}");
        failure.message += pieces.next().unwrap_or_default();
        for (piece, argument) in
            pieces.zip(message.arguments.iter().chain(std::iter::repeat(&Value::Ellipsis)))
        {
            let words = self.describe_argument(argument, &mut failure.notes);
            failure.message += &(words + piece);
        }
        if let Some(model) = model {
            let values: Vec<String> = model
                .iter()
                .filter_map(|(var, value)| {
                    Some(format!("{} = {value}", self.plain_name(&var.into())?))
                })
                .collect();
            failure.message += &format!(" when {}", values.join(", "));
        }
        if let Some((a, b)) = self
            .log
            .mismatch
            .take()
            .filter(|_| kind == FindingKind::ShapeMismatch && self.in_stub())
        {
            self.explain_mismatch(&mut failure, message, [(&a, &b), (&b, &a)]);
        }
        failure
    }

    /// The operation, and the layer inside it that objects, if that is another.
    fn name_operation(&self, notes: &mut Vec<(Place, String)>) -> String {
        let Some(user) = self.user() else { return String::new() };
        let operation = subject(&user.code, user.at);
        let stubs =
            self.stack.iter().rev().take_while(|activation| activation.standing == Standing::Stub);
        let mut layers = stubs.filter_map(|activation| {
            if let Some(Value::Object(layer)) = &activation.receiver { Some(layer) } else { None }
        });
        match (layers.find(|layer| layer.made != user.place()), &user.callee) {
            (Some(layer), callee) if !matches!(callee, Some(Value::Object(called)) if called.addr == layer.addr || called.made == layer.made) =>
            {
                let class = self.class(layer.class).name;
                notes.push((layer.made, format!("the `{class}` is made here")));
                format!("the `{class}` in {operation} ")
            }
            _ => operation + " ",
        }
    }

    fn describe_argument(&mut self, argument: &Value, notes: &mut Vec<(Place, String)>) -> String {
        let words = self.in_words(argument);
        match argument {
            Value::Int(_, from) => notes.push((*from, format!("{words} comes from here"))),
            Value::Array(array) => {
                if let Some((place, before)) = &array.reshaped {
                    notes.push((
                        *place,
                        format!("{} becomes {words}", self.in_words(&Value::Tuple(before.clone()))),
                    ));
                }
                let is_it = |value: &Value| match value {
                    Value::Array(other) => other.id == array.id,
                    Value::Unknown(opaque) => identity(opaque) == array.id,
                    _ => false,
                };
                let operand = self.user().and_then(|user| {
                    Some(quote(&user.code, user.operands.iter().find(|(_, value)| is_it(value))?.0))
                });
                return operand.unwrap_or_else(|| "its input".into());
            }
            _ => {}
        }
        words
    }

    /// Says where the two sizes came from, and offers to correct one that the user wrote as a
    /// number.
    fn explain_mismatch(
        &mut self,
        failure: &mut Failure,
        message: &Message<'_>,
        pairs: [(&Value, &Value); 2],
    ) {
        let is_stated = |size: &Value| message.arguments.iter().any(|argument| argument.same(size));
        let Some((wanted, actual)) = pairs.into_iter().find(|(wanted, _)| is_stated(wanted)) else {
            return;
        };
        self.describe_argument(actual, &mut failure.notes);
        if let (Value::Int(size, from), Some(actual)) = (wanted, self.known_int(actual))
            && let Some(code) =
                self.codes.get(from.code as usize).filter(|code| code.id.file == self.options.file)
            && *from != self.user_place()
            && matches!(code.body[from.expr], Expr::Int(_) | Expr::Binary(..))
            && size.as_constant().is_some()
            && self.user().is_some_and(|user| matches!(user.callee, Some(Value::Object(_))))
        {
            failure.replacement = Some((*from, actual.to_string()));
        }
    }

    /// Reports a failure that has reached an operation of the checked file, unless no input leads
    /// there.
    pub(crate) fn report_failure(&mut self, failure: &Failure) -> Eval<()> {
        let conditions = self.state.path.condition_since(0);
        if !conditions.is_true() {
            match tenon_solver::satisfiable(&self.state.facts.relevant_to(&conditions), &conditions)
            {
                Answer::Yes(_) => {}
                Answer::No => return Err(Stop::Dead),
                Answer::Unknown => return Ok(()),
            }
        }
        let finding = self.finding_for(failure);
        self.log.findings.extend(finding);
        Ok(())
    }

    pub(crate) fn finding_for(&self, failure: &Failure) -> Option<Finding> {
        let is_own = |place: &Place| {
            self.site(*place).is_some_and(|site| site.body.file == self.options.file)
        };
        let own = failure.calls.iter().rposition(|(place, _)| is_own(place))?;
        let (inner, place) = (&failure.calls[own + 1..], failure.calls[own].0);
        let message = match inner.last() {
            Some((_, Some(function))) => format!("in `{function}`, {}", failure.message),
            _ => failure.message.clone(),
        };
        let mut finding = self.finding(failure.kind, place, message);
        let inside = inner.iter().rev().enumerate().map(|(depth, (place, _))| {
            (*place, if depth == 0 { "it fails here" } else { "by way of this call" })
        });
        let outside =
            failure.calls[..own].iter().rev().map(|(place, _)| (*place, "called from here"));
        let calls = inside.take(4).chain(outside).map(|(place, words)| (place, words.to_owned()));
        let mut noted = vec![place];
        for (place, message) in calls.chain(failure.notes.iter().cloned()) {
            if let Some(site) = self.site(place).filter(|_| !noted.contains(&place)) {
                noted.push(place);
                finding.related.push(Related { site, message });
            }
        }
        let replacement = failure.replacement.as_ref().and_then(|(place, text)| {
            Some(Fix::Replace { site: self.site(*place)?, text: text.clone() })
        });
        finding.fixes.extend(replacement);
        Some(finding)
    }

    /// Reports a silent mistake that the checked file's own code makes.
    pub(crate) fn warn(&mut self, message: Message<'_>) {
        if !self.state.path.is_tentative()
            && self
                .user()
                .is_some_and(|user| matches!(user.standing, Standing::Entry | Standing::Helper))
        {
            let failure = self.describe_failure(FindingKind::SilentBroadcast, &message, None);
            let finding = self.finding_for(&failure);
            self.log.findings.extend(finding);
        }
    }
}
