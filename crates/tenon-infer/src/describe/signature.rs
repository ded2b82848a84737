//! Inferred signatures: the shapes of a function's parameters and result, and what else its callers
//! must meet.

use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Function, Kind, Source, Value, View, length};
use tenon_hir::ParamKind;
use tenon_interp::Args;
use tenon_logic::{Facts, Pred};

use crate::clients::{Clients, Describer};
use crate::report::{Detail, Signature};

/// That a size is positive, on all paths or on those that use it.
fn goes_without_saying(condition: &Pred) -> bool {
    match condition {
        Pred::Or(parts) => parts.iter().any(|part| {
            matches!(part, Pred::Ge(e) if e.constant() == -1) && goes_without_saying(part)
        }),
        Pred::Ge(e) | Pred::Ne(e) => {
            matches!(e.terms(), [only] if only.coefficient > 0)
                && (-1..=0).contains(&e.constant())
                && e.atoms().all(|atom| atom.op().is_none())
        }
        _ => false,
    }
}

impl Describer<'_> {
    /// The signature of a function that has just been evaluated on general arguments.
    pub(crate) fn signature(
        &mut self,
        function: &Function,
        arguments: &[Value],
        result: Option<&Value>,
    ) -> Option<Signature> {
        let vocabulary = self.vocabulary();
        let mut parameters = Vec::new();
        for (param, value) in function
            .def
            .params
            .iter()
            .zip(arguments)
            .filter(|(_, value)| !matches!(value, Value::Object(_) | Value::Class(_)))
        {
            let value = self.final_value(value);
            parameters.push(match (&value, param.kind) {
                (_, ParamKind::VarPositional) => format!("*{}", param.name),
                (_, ParamKind::VarKeyword) => format!("**{}", param.name),
                (Value::Array(_), _) => {
                    format!("{}: {}", param.name, self.words(&vocabulary, &value, 0))
                }
                (Value::Int(..), _) => format!("{}: int", param.name),
                _ => param.name.to_string(),
            });
        }
        let result_words = result.map_or("?".into(), |result| {
            let result = self.final_value(result);
            self.words(&vocabulary, &result, 0)
        });
        let conditions = self.open_conditions();
        let (annotations, result) = self.annotations(function, arguments, result, &conditions);
        let mut preconditions: Vec<String> =
            conditions.iter().filter_map(|fact| vocabulary.condition(self, fact)).collect();
        preconditions.dedup();
        Some(Signature {
            site: self.site(function.code.place(function.def.place))?,
            name: self.code_of(function)?.id.key.split('#').next()?.to_owned(),
            text: format!("({}) -> {result_words}", parameters.join(", ")),
            preconditions,
            invariants: Vec::new(),
            parameters: annotations,
            result,
        })
    }

    /// What a value has turned out to be. An unknown that must have dimensions is an array.
    pub(super) fn final_value(&mut self, value: &Value) -> Value {
        match self.operand(value) {
            Value::Unknown(opaque)
                if opaque.kind == Kind::Any
                    && (opaque.seen(&View::Shape).is_some() || opaque.deferred.is_some()) =>
            {
                let shape = self.shape_view(&opaque);
                match self.proves(&Pred::at_least(&length(&shape), &1.into())) {
                    true => match self.likeliest_library() {
                        Some(library) => self.array_view(&opaque, library),
                        None => Value::Unknown(opaque),
                    },
                    false => Value::Unknown(opaque),
                }
            }
            other => other,
        }
    }

    /// The facts about parameters that their shapes do not show, each unless the others make it
    /// plain.
    fn open_conditions(&mut self) -> Vec<Pred> {
        let (mut equations, mut conditions) = (Facts::default(), Vec::new());
        for fact in self.state().facts.since(0) {
            let mut solved = equations.clone();
            let eliminates = matches!(fact, Pred::Eq(_)) && {
                solved.assume(&fact);
                fact.vars().iter().any(|var| {
                    let symbol =
                        self.symbols().get(*var).map(|symbol| (&symbol.label, &symbol.source));
                    let is_part = matches!(
                        symbol,
                        Some(
                            (Label::Rank(_) | Label::Size(..) | Label::Product(..), _)
                                | (_, Source::Written(_) | Source::Lost(..))
                        )
                    );
                    is_part && solved.simplify(&(*var).into()).as_var() != Some(*var)
                })
            };
            if eliminates { equations = solved } else { conditions.push(fact) }
        }
        let mut kept = Vec::new();
        for fact in conditions.iter().rev() {
            for part in equations.simplify_pred(fact).conjuncts().to_vec() {
                let only_types = part.vars().iter().all(|var| {
                    matches!(
                        self.symbols().get(*var).map(|s| &s.label),
                        Some(Label::None | Label::Rank(_))
                    )
                });
                let is_plain = goes_without_saying(&part) && !self.policy().checks_builtins;
                if self.sources(&part).all(|source| source.is_input()) && !only_types && !is_plain {
                    kept.push(part.clone());
                }
                if !matches!(part, Pred::Eq(_)) {
                    equations.assume(&part);
                }
            }
        }
        kept.reverse();
        kept
    }

    /// What a layer from the stubs does to an input of which nothing is known: `[*x.shape[:-1],
    /// 400] -> [...]`.
    pub(super) fn layer_signature(&mut self, layer: &Value) -> Option<String> {
        let Value::Object(object) = layer else { return None };
        let class = self.class(object.class).name;
        if self.observations().detail != Detail::General
            || !matches!(self.inherited(object.class, 0, name!("forward")), Value::Function(_))
        {
            return None;
        } else if let Some(known) = self.observations().layer_signatures.get(&object.addr) {
            return known.clone();
        }
        let (checkpoint, reading) = (self.checkpoint(), self.fuel().reading());
        let (names, suggestions) = (
            std::mem::take(&mut self.observations_mut().names),
            std::mem::take(&mut self.observations_mut().suggestions),
        );
        let limit = self.fuel_mut().allow(5 * tenon_interp::budget::OPERATION);
        self.fuel_mut().forbid_questions();
        let input = self.opaque(Kind::Any, Some("x".into()), Source::Parameter(object.made));
        let words = match self.call(layer, Args::of([input.clone()])) {
            Ok(output @ (Value::Array(_) | Value::Tuple(_))) => {
                Some(format!("{class}: {} -> {}", self.in_words(&input), self.in_words(&output)))
            }
            _ => None,
        };
        self.roll_back(&checkpoint);
        self.fuel_mut().refund(reading);
        self.fuel_mut().restore(limit);
        self.observations_mut().names = names;
        self.observations_mut().suggestions = suggestions;
        self.observations_mut().layer_signatures.insert(object.addr, words.clone());
        words
    }
}
