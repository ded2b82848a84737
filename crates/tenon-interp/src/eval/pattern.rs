//! `match` statements.

use tenon_domain::value::{Code, Reason, Value};
use tenon_hir::{Case, CompareOp, Expr, Name, Pattern};
use tenon_logic::{Int, Pred};

use crate::{Eval, Machine};

impl Machine<'_> {
    pub(super) fn match_cases(&mut self, code: &Code, subject: &Value, cases: &[Case]) -> Eval {
        let Some((case, rest)) = cases.split_first() else { return Ok(Value::None) };
        let mut matched = self.matches(code, &case.pattern, subject)?;
        if let Some(guard) = case.guard {
            matched = self.provided(&matched, &mut |vm| vm.condition(code, guard))?;
        }
        let depth = self.state.path.depth();
        self.branch(&matched, &mut |vm, matched| {
            vm.doubt_in_recording(depth);
            if matched {
                vm.block(code, &case.body).map(|()| Value::None)
            } else {
                vm.match_cases(code, subject, rest)
            }
        })
    }

    /// `first and second()`.
    fn provided(
        &mut self,
        first: &Pred,
        second: &mut dyn FnMut(&mut Self) -> Eval<Pred>,
    ) -> Eval<Pred> {
        let both = self.cases(first, &mut |vm, holds| {
            if holds { second(vm).map(Value::Bool) } else { Ok(Value::FALSE) }
        })?;
        self.truth(&both)
    }

    fn matches_all(&mut self, code: &Code, pairs: &[(&Pattern, Value)]) -> Eval<Pred> {
        let mut all = Pred::TRUE;
        for (pattern, value) in pairs {
            let (present, value) = value.present();
            all = self.provided(&all.and(&present), &mut |vm| vm.matches(code, pattern, &value))?;
        }
        Ok(all)
    }

    /// The condition under which a pattern matches. Its names are bound.
    fn matches(&mut self, code: &Code, pattern: &Pattern, subject: &Value) -> Eval<Pred> {
        let subject = &self.resolve(subject.clone());
        match pattern {
            Pattern::Value(expr) => {
                let expected = self.eval(code, *expr)?;
                if !matches!(code.body[*expr], Expr::Bool(_) | Expr::None) {
                    return self.equal(subject, &expected);
                }
                let same = self.compare(CompareOp::Is, subject, &expected)?;
                self.truth(&same)
            }
            Pattern::As(inner, name) => {
                name.iter().for_each(|name| self.bind(code, *name, subject.clone()));
                inner.as_ref().map_or(Ok(Pred::TRUE), |inner| self.matches(code, inner, subject))
            }
            Pattern::Star(name) => self.matches(code, &Pattern::As(None, *name), subject),
            Pattern::Or(alternatives) => {
                let mut missed = Pred::TRUE;
                for alternative in alternatives {
                    missed = self.provided(&missed, &mut |vm| {
                        Ok(!&vm.matches(code, alternative, subject)?)
                    })?;
                }
                Ok(!&missed)
            }
            Pattern::Sequence(patterns) => self.matches_sequence(code, patterns, subject),
            Pattern::Mapping { items, rest } => {
                let is_mapping = self.is_instance(subject, &Value::form("Mapping", Vec::new()));
                self.provided(&is_mapping, &mut |vm| {
                    let table = vm.entries_of(subject)?;
                    let Value::Dict(copy) = vm.new_dict(table) else { return Ok(Pred::FALSE) };
                    let mut pairs = Vec::new();
                    for (key, pattern) in items {
                        let key = vm.eval(code, *key)?;
                        pairs.push((pattern, vm.lookup(copy, &key)?));
                        vm.dict_remove(copy, &key)?;
                    }
                    rest.iter().for_each(|rest| vm.bind(code, *rest, Value::Dict(copy)));
                    vm.matches_all(code, &pairs)
                })
            }
            Pattern::Class { class, positional, keywords } => {
                let class = self.eval(code, *class)?;
                let is_instance = self.is_instance(subject, &class);
                self.provided(&is_instance, &mut |vm| {
                    vm.matches_fields(code, &class, positional, keywords, subject)
                })
            }
        }
    }

    fn matches_sequence(
        &mut self,
        code: &Code,
        patterns: &[Pattern],
        subject: &Value,
    ) -> Eval<Pred> {
        let star = patterns.iter().position(|pattern| matches!(pattern, Pattern::Star(_)));
        let is_sequence = if let Value::Str(_) = subject {
            Pred::FALSE
        } else {
            self.is_instance(subject, &Value::form("Sequence", Vec::new()))
        };
        let fits = self.provided(&is_sequence, &mut |vm| {
            let (len, count) = (vm.length_of(subject)?, Int::from(patterns.len() as i64));
            Ok(if star.is_some() {
                Pred::at_least(&len, &(&count + -1))
            } else {
                Pred::equal(&len, &count)
            })
        })?;
        self.provided(&fits, &mut |vm| match vm.unpack(subject, patterns.len(), star)? {
            Value::Tuple(parts) => vm
                .matches_all(code, &patterns.iter().zip(parts.iter().cloned()).collect::<Vec<_>>()),
            _ => Ok(vm.fresh_flag(Reason::Unsupported)),
        })
    }

    fn matches_fields(
        &mut self,
        code: &Code,
        class: &Value,
        positional: &[Pattern],
        keywords: &[(Name, Pattern)],
        subject: &Value,
    ) -> Eval<Pred> {
        let mut pairs = Vec::new();
        for (at, pattern) in positional.iter().enumerate() {
            let field = if let Value::Class(class) = class {
                match self.inherited(*class, 0, name!("__match_args__")) {
                    Value::Tuple(names) => names.get(at).and_then(Value::as_str).map(Name::from),
                    _ => self.fields_of(*class).get(at).map(|field| field.name),
                }
            } else {
                None
            };
            let value = match (class, field) {
                (_, Some(name)) => self.attribute(subject, name)?,
                (Value::Class(class), _) if class.builtin().is_some() => subject.clone(),
                _ => self.lost(Reason::Unsupported),
            };
            pairs.push((pattern, value));
        }
        for (name, pattern) in keywords {
            let probing = std::mem::replace(&mut self.probing, true);
            let found = self.find_attribute(subject, *name);
            self.probing = probing;
            pairs.push((pattern, found?));
        }
        self.matches_all(code, &pairs)
    }
}
