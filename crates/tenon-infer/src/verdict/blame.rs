//! Putting a failed obligation into the user's words, with where each size came from.

use tenon_domain::Context as _;
use tenon_domain::value::{Instance, Place, Value};
use tenon_hir::Expr;
use tenon_interp::{Activation, Eval, Failure, FrameKind, Message, Mistake, Stop, quote, subject};
use tenon_logic::Pred;
use tenon_solver::{Answer, Model};

use super::remedy::Replacements;
use crate::clients::{Checker, Clients};
use crate::report::{Finding, FindingKind, Fix, Related, Suspect};
use crate::scenario::is_same;

/// Where the facts of a path have more atoms than this, only its tests are asked to be possible.
const HEAVIEST_PATH: u32 = 2000;

pub(crate) struct Explanation {
    kind: FindingKind,
    /// The operations in progress outside stubs, outermost first, each with the name of its
    /// function.
    calls: Vec<(Place, Option<&'static str>)>,
    message: String,
    notes: Vec<(Place, String)>,
    replacement: Option<Replacements>,
    suspect: Option<(Place, Option<usize>)>,
}

impl Explanation {
    /// The innermost operation, and what is wrong with it.
    pub fn summary(&self) -> (Place, &str) {
        (self.calls.last().map_or(Place::NOWHERE, |(place, _)| *place), &self.message)
    }

    pub fn of(failure: &Failure) -> Option<&Explanation> {
        failure.explanation.downcast_ref()
    }
}

impl Checker<'_> {
    pub(super) fn describe_failure(
        &mut self,
        kind: FindingKind,
        message: &Message<'_>,
        model: Option<&Model>,
    ) -> Explanation {
        let replacement = self.remedy(message.fixes);
        let users = self
            .stack()
            .iter()
            .filter(|activation| activation.frame_kind != FrameKind::Stub && !activation.is_root);
        let name = |activation: &Activation| {
            activation.function.as_ref().map(|_| activation.code.id.key.as_str())
        };
        let calls = users.map(|activation| (activation.place(), name(activation))).collect();
        let operands = self.user().into_iter().flat_map(|user| &user.operands);
        let arrays = operands.filter_map(|(_, value)| {
            if let Value::Array(array) = value { Some(array.id) } else { None }
        });
        let mut failure = Explanation {
            kind,
            calls,
            message: String::new(),
            notes: Vec::new(),
            replacement,
            suspect: self.refinements().suspect(arrays),
        };
        failure.message = self.name_operation(&mut failure.notes);
        let mut pieces = message.template.split("{}");
        failure.message += pieces.next().unwrap_or_default();
        for (piece, argument) in
            pieces.zip(message.arguments.iter().chain(std::iter::repeat(&Value::Ellipsis)))
        {
            let words = match argument {
                Value::Object(_) if kind == FindingKind::RefinementViolated => {
                    self.prover_mut().python_text(argument, 0)
                }
                _ => self.describe_argument(argument, &mut failure.notes),
            };
            failure.message += &(words + piece);
        }
        if let Some(model) = model {
            let values: Vec<String> = model
                .iter()
                .filter_map(|(var, value)| {
                    self.real_example(var, value)
                        .or_else(|| Some(format!("{} = {value}", self.plain_name(&var.into())?)))
                })
                .collect();
            if !values.is_empty() {
                failure.message += &format!(" when {}", values.join(", "));
            }
        }
        if let Some((a, b)) =
            self.take_mismatch().filter(|_| kind == FindingKind::ShapeMismatch && self.in_stub())
        {
            self.explain_mismatch(&mut failure, message, [(&a, &b), (&b, &a)]);
        }
        failure
    }

    /// The operation, and the layer inside it that objects, if that is another.
    fn name_operation(&self, notes: &mut Vec<(Place, String)>) -> String {
        let Some(user) = self.user() else { return String::new() };
        let operation = subject(&user.code, user.at);
        let stubs = self
            .stack()
            .iter()
            .rev()
            .take_while(|activation| activation.frame_kind == FrameKind::Stub);
        let mut layers = stubs.filter_map(|activation| {
            if let Some(Value::Object(layer)) = &activation.receiver { Some(layer) } else { None }
        });
        let is_public = |layer: &Instance| self.describer().public_name(layer.class).is_some();
        let inner = layers.find(|layer| layer.made != user.place() && is_public(layer));
        match (inner, &user.callee) {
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
        let words = self.describer_mut().in_words(argument);
        match argument {
            Value::Int(_, from) => notes.push((*from, format!("{words} comes from here"))),
            Value::Array(array) => {
                if let Some((place, before)) = &array.reshaped {
                    notes.push((
                        *place,
                        format!(
                            "{} becomes {words}",
                            self.describer_mut().in_words(&Value::Tuple(before.clone()))
                        ),
                    ));
                }
                let operand = self
                    .user()
                    .and_then(|user| Some(quote(&user.code, user.operand_for(argument)?)));
                return operand.unwrap_or_else(|| "its input".into());
            }
            Value::List(_) | Value::Object(_) if words == "?" => {
                let operand = self
                    .user()
                    .and_then(|user| Some(quote(&user.code, user.operand_for(argument)?)));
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
        failure: &mut Explanation,
        message: &Message<'_>,
        pairs: [(&Value, &Value); 2],
    ) {
        let is_stated = |size: &Value| message.arguments.iter().any(|argument| argument.same(size));
        let Some((wanted, actual)) = pairs.into_iter().find(|(wanted, _)| is_stated(wanted)) else {
            return;
        };
        self.describe_argument(actual, &mut failure.notes);
        if let (Value::Int(size, from), Some(actual)) = (wanted, self.known_int(actual))
            && let Some(code) = self
                .codes()
                .get(from.code as usize)
                .filter(|code| code.id.file == self.policy().file)
            && *from != self.user_place()
            && matches!(code.body[from.expr], Expr::Int(_) | Expr::Binary(..))
            && let Some(size) = size.as_constant()
            && !message.arguments.iter().any(|input| self.is_laid_out_wrongly(input, size, actual))
            && self.user().is_some_and(|user| matches!(user.callee, Some(Value::Object(_))))
        {
            failure.replacement = Some(vec![(*from, actual.to_string())]);
        }
    }

    /// Whether an input's layout is a likelier mistake than the size that a layer wants of it.
    ///
    /// ```python
    /// nn.Linear(784, 10)(torch.rand(32, 1, 28, 28))  # not flattened
    /// nn.Conv2d(3, 16, 3)(torch.rand(8, 32, 48, 3))  # channels last
    /// ```
    fn is_laid_out_wrongly(&self, input: &Value, wanted: i64, actual: i64) -> bool {
        let Value::Array(array) = input else { return false };
        let sizes: Vec<_> = array.shape.iter().skip(1).map(|size| self.known_int(size)).collect();
        let product = sizes.iter().try_fold(1i64, |product, size| product.checked_mul((*size)?));
        let is_image_row =
            matches!(sizes[..], [first, .., _, last] if last == Some(actual) && first != last);
        sizes.contains(&Some(wanted)) || product == Some(wanted) || is_image_row
    }

    /// Reports a failure that has reached an operation of the checked file, unless no input leads
    /// there.
    pub(crate) fn report_failure(&mut self, failure: &Explanation) -> Eval<()> {
        let mut finding = self.finding_for(failure);
        if finding.as_ref().is_none_or(|new| self.log().findings.iter().any(|it| is_same(it, new)))
        {
            return Ok(());
        }
        let conditions = self.state().path.condition_since(0);
        if !conditions.is_true() {
            let mut facts = self.state().facts.relevant_to(&conditions);
            if facts.iter().map(Pred::weight).sum::<u32>() > HEAVIEST_PATH {
                facts.clear();
            }
            match tenon_solver::satisfiable(&facts, &conditions) {
                Answer::Yes(_) => {}
                Answer::No => return Err(Stop::Dead),
                Answer::Unknown => return Ok(()),
            }
        }
        if let Some(finding) = finding.as_mut().filter(|_| self.is_avoidable()) {
            finding.kind = FindingKind::FailingBranch;
            finding.message =
                format!("this fails whenever its branch is taken: {}", finding.message);
        }
        self.log_mut().findings.extend(finding);
        Ok(())
    }

    pub(crate) fn finding_for(&self, failure: &Explanation) -> Option<Finding> {
        let is_own = |place: &Place| {
            self.site(*place).is_some_and(|site| site.body.file == self.policy().file)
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
        let replacement = failure.replacement.as_ref().and_then(|all| {
            all.iter().map(|(place, text)| Some((self.site(*place)?, text.clone()))).collect()
        });
        finding.fixes.extend(replacement.map(Fix::Replace));
        finding.suspect = failure
            .suspect
            .and_then(|(place, rank)| Some(Suspect { annotation: self.site(place)?, rank }));
        Some(finding)
    }

    /// Reports a silent mistake that the checked file's own code makes.
    pub(crate) fn warn(&mut self, mistake: Option<Mistake>, message: Message<'_>) {
        // Code for any number of classes has a branch for one. Entering a loop is no such choice.
        //
        //     softmax(scores) if len(labels.unique()) > 2 else sigmoid(scores)
        let enters_loop = |test: &Pred| matches!(test, Pred::Ge(term) if term.constant() == -1);
        if mistake == Some(Mistake::SingleScore)
            && !self.state().path.since(0).all(|decision| enters_loop(&decision.condition))
        {
            return;
        }
        if !self.state().path.is_tentative()
            && self
                .user()
                .is_some_and(|user| matches!(user.frame_kind, FrameKind::Entry | FrameKind::Helper))
        {
            let kind = mistake.map_or(FindingKind::SilentBroadcast, FindingKind::Stated);
            let failure = self.describe_failure(kind, &message, None);
            let finding = self.finding_for(&failure);
            self.log_mut().findings.extend(finding);
        }
    }
}
