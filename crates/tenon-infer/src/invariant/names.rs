//! Putting invariants and unproved goals in terms of a function's variables.

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::value::{Function, Place, Source, Value, View, has_many, length};
use tenon_hir::Name;
use tenon_hir::unparse::{unparse, unparse_operand};
use tenon_logic::{Int, Names, Pred, Printer, Var};
use tenon_syntax::Precedence;

use super::layout::Layout;
use crate::clients::{Clients, Prover};
use crate::report::{Check, Finding, FindingKind, Invariants, Site};
use crate::verdict::user_of;

#[derive(Clone, Default)]
pub(super) struct Glossary {
    terms: FxHashMap<Int, String>,
    /// What says that a flag is true, and that it is false.
    flags: FxHashMap<Var, [String; 2]>,
    /// A loop's counter, and what it is once its variable is taken to be the loop's target.
    counter: Option<(Var, Int)>,
}

/// How a relation's invariants are shown.
pub(super) struct Shown {
    function: Site,
    /// The loop, or the function itself for the start and the end of a recursion.
    point: (Place, bool),
    glossary: Glossary,
    /// An invariant is worth showing if it is about one of these.
    subjects: Vec<Var>,
}

impl Names for Glossary {
    fn var(&self, var: Var) -> Option<String> {
        self.alias(&var.into())
    }

    fn flag(&self, var: Var, value: bool) -> Option<String> {
        Some(self.flags.get(&var)?[usize::from(!value)].clone())
    }

    fn alias(&self, term: &Int) -> Option<String> {
        self.terms.get(term).cloned()
    }
}

impl Glossary {
    fn add(&mut self, term: &Int, text: String) {
        if term.as_constant().is_none() {
            self.terms.entry(term.clone()).or_insert(text);
        }
    }

    /// Has invariants speak of a loop's target, which is `value`, in place of its counter.
    pub fn name_counter(&mut self, counter: Var, target: Name, value: &Int) {
        let [origin, second] = [0, 1]
            .map(|pass: i64| value.substitute(&mut |var| (var == counter).then(|| pass.into())));
        self.terms.retain(|_, text| *text != target.as_str());
        self.terms.extend((target != "_").then(|| (counter.into(), target.to_string())));
        self.counter = Some((counter, &(&second - &origin) * &(&Int::from(counter) - &origin)));
    }

    /// The solver compares flags as numbers.
    fn with_flags(&self, pred: &Pred) -> Pred {
        match (pred, pred.vars().as_slice()) {
            (Pred::And(parts), _) => Pred::all(parts.iter().map(|part| self.with_flags(part))),
            (Pred::Or(parts), _) => Pred::any(parts.iter().map(|part| self.with_flags(part))),
            (_, &[var]) if self.flags.contains_key(&var) => {
                let at = |value: i64| pred.substitute(&mut |_| Some(value.into()));
                Pred::ite(&Pred::Flag(var, true), &at(1), &at(0))
            }
            _ => pred.clone(),
        }
    }
}

impl Shown {
    /// `lo: 0 <= lo`.
    fn line(&self, invariant: &Pred) -> Option<String> {
        let Shown { glossary, subjects, .. } = self;
        let in_target = |var| {
            glossary
                .counter
                .as_ref()
                .filter(|(counter, _)| *counter == var)
                .map(|(_, term)| term.clone())
        };
        let invariant = glossary.with_flags(&invariant.substitute(&mut { in_target }));
        let vars = invariant.vars();
        let words = subjects
            .iter()
            .filter(|var| vars.contains(var))
            .find_map(|var| glossary.var(*var).or_else(|| glossary.flag(*var, true)))?;
        let mut names = words
            .trim_start_matches("len(")
            .split(|letter: char| letter != '_' && !letter.is_alphanumeric());
        Some(format!(
            "{}: {}",
            names.next()?,
            Printer(glossary).pred(&invariant).filter(|text| text.len() <= 100)?
        ))
    }
}

impl Prover<'_> {
    pub(super) fn visible_variables(&self, activation: usize) -> Vec<(Name, Value)> {
        let scopes = std::iter::successors(Some(&self.stack()[activation].scope), |scope| {
            scope.parent.as_ref()
        });
        scopes
            .filter_map(|scope| self.record(scope.frame))
            .flat_map(|record| record.fields.clone())
            .take(64)
            .collect()
    }

    pub(super) fn glossary(&mut self, activation: usize) -> Glossary {
        self.glossary_of(&self.visible_variables(activation))
    }

    pub(super) fn glossary_of(&mut self, variables: &[(Name, Value)]) -> Glossary {
        let mut glossary = Glossary::default();
        // A length goes by `len(xs)` even where a variable holds it too.
        for is_number in [false, true] {
            for (name, value) in
                variables.iter().filter(|(_, value)| matches!(value, Value::Int(..)) == is_number)
            {
                self.add_words(&mut glossary, value, name, 2);
            }
        }
        glossary
    }

    pub(super) fn add_words(
        &mut self,
        glossary: &mut Glossary,
        value: &Value,
        text: &str,
        depth: u32,
    ) {
        let mut parts: Vec<(String, Value)> = Vec::new();
        match value {
            Value::Int(term, _) => {
                glossary.add(&self.state().facts.simplify(term), text.to_owned())
            }
            Value::Bool(Pred::Flag(var, true)) => {
                _ = glossary.flags.entry(*var).or_insert([text.to_owned(), format!("not {text}")])
            }
            Value::Choice(choice)
                if let (Pred::Flag(var, true), Value::None) = (&choice.guard, &choice.then) =>
            {
                glossary
                    .flags
                    .entry(*var)
                    .or_insert([format!("{text} is None"), format!("{text} is not None")]);
                self.add_words(glossary, &choice.otherwise, text, depth);
            }
            Value::List(addr) => {
                parts.push((format!("len({text})"), Value::int(length(&self.stored(*addr)))))
            }
            Value::Tuple(items) if has_many(items) => {
                parts.push((format!("len({text})"), Value::int(length(items))))
            }
            Value::Tuple(items) => parts.extend(
                items
                    .iter()
                    .enumerate()
                    .take(8)
                    .map(|(at, item)| (format!("{text}[{at}]"), item.clone())),
            ),
            Value::Array(array) if !has_many(&array.shape) => {
                parts.push((format!("{text}.shape"), Value::Tuple(array.shape.clone())))
            }
            Value::Object(object) => {
                let fields =
                    self.record(object.addr).into_iter().flat_map(|record| &record.fields).take(32);
                parts.extend(fields.map(|(name, field)| (format!("{text}.{name}"), field.clone())));
            }
            Value::Unknown(opaque) => {
                parts.extend(opaque.views.borrow().iter().filter_map(|(view, seen)| match view {
                    View::Int => Some((text.to_owned(), seen.clone())),
                    View::Len => Some((format!("len({text})"), seen.clone())),
                    View::Attribute(name) => Some((format!("{text}.{name}"), seen.clone())),
                    _ => None,
                }))
            }
            _ => {}
        }
        for (text, part) in parts.iter().filter(|_| depth > 0) {
            self.add_words(glossary, part, text, depth - 1);
        }
    }

    pub(super) fn show_relation(
        &mut self,
        layout: &Layout,
        function: Option<&Function>,
        glossary: Glossary,
        subjects: Vec<Var>,
    ) {
        let Some(place) = function.map(|function| function.code.place(function.def.place)) else {
            return;
        };
        let is_loop = layout.values.is_empty();
        let point = (if is_loop { layout.source.place() } else { place }, layout.prefix.is_empty());
        let shown = self.site(place).map(|function| Shown { function, point, glossary, subjects });
        self.verifier_mut().clauses.relations[layout.relation].shown = shown;
    }

    /// By function. A loop or a recursion that is reached in several ways keeps what is true of
    /// them all.
    pub(super) fn describe_invariants(&self, invariants: &[Vec<Pred>]) -> Vec<Invariants> {
        let mut points: Vec<(&Shown, Vec<String>)> = Vec::new();
        for (relation, invariants) in self.verifier().clauses.relations.iter().zip(invariants) {
            let Some(shown) =
                relation.shown.as_ref().filter(|_| !invariants.contains(&Pred::FALSE))
            else {
                continue;
            };
            let lines: Vec<String> =
                invariants.iter().filter_map(|invariant| shown.line(invariant)).collect();
            match points.iter_mut().find(|(other, _)| other.point == shown.point) {
                Some((_, known)) => known.retain(|line| lines.contains(line)),
                None => points.push((shown, lines)),
            }
        }
        let mut functions: Vec<Invariants> = Vec::new();
        for (shown, lines) in points {
            match functions.iter_mut().find(|known| known.function == shown.function) {
                Some(known) => known.lines.extend(
                    lines
                        .into_iter()
                        .filter(|line| !known.lines.contains(line))
                        .collect::<Vec<_>>(),
                ),
                None => functions.push(Invariants { function: shown.function, lines }),
            }
        }
        functions
    }

    /// A check at an activation's operation. It is for people: other calls may need another assert
    /// there.
    pub(crate) fn plain_check(
        &mut self,
        activation: usize,
        goal: &Pred,
        cause: Option<Source>,
    ) -> Option<Finding> {
        let (code, place) =
            (self.stack()[activation].code.clone(), self.stack()[activation].place());
        self.site(place)?;
        let mut glossary = self.glossary(activation);
        for (expr, value) in self.stack()[activation].operands.clone() {
            self.add_words(
                &mut glossary,
                &value,
                &unparse_operand(&code.body, expr, Precedence::Primary),
                2,
            );
        }
        let reason = self.describer().why_unknown(&cause.unwrap_or(Source::Varying(place)));
        let stated = Printer(&glossary).pred(goal).filter(|it| it.len() <= 120 && !goal.is_false());
        let demand = match &stated {
            Some(assertion) => format!("`{assertion}`"),
            None => format!("what {} needs", user_of(&self.stack()[activation])),
        };
        let (message, is_unstated) =
            (format!("{demand} is checked at run time: {reason}"), stated.is_none());
        let assertion =
            stated.unwrap_or_else(|| format!("({}, True)[1]", unparse(&code.body, place.expr)));
        let canonical = tenon_solver::canonical(&[], goal);
        let check = Check { assertion, is_unstated, reason, canonical, ..Check::default() };
        Some(Finding {
            check: Some(check),
            ..self.checker().finding(FindingKind::RuntimeCheck, place, message)
        })
    }
}
