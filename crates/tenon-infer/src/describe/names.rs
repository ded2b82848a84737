//! Choosing the names under which symbols are shown.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::state::Label;
use tenon_domain::value::{Value, View};
use tenon_interp::Machine;
use tenon_logic::{Int, Names, Op, Pred, Printer, Var};

use super::Observations;
use crate::clients::{Clients, Describer};

/// A formula longer than this tells the reader less than a question mark.
const LONGEST_FORMULA: usize = 64;

/// The names that terms have under some facts.
#[derive(Default)]
pub(crate) struct Vocabulary {
    names: FxHashMap<Int, Rc<str>>,
    /// Whether its names come before the symbols' own, and a term goes by one that is shorter.
    is_for_hints: bool,
}

struct Speaker<'a, 'db> {
    vm: &'a Machine<'db>,
    vocabulary: &'a Vocabulary,
    /// Whether any term that has a name goes by it, rather than only those that are a choice.
    terse: bool,
}

impl Names for Speaker<'_, '_> {
    fn var(&self, var: Var) -> Option<String> {
        let given = self.vocabulary.names.get(&var.into()).map(ToString::to_string);
        match &self.vm.symbols().get(var)?.label {
            _ if self.vocabulary.is_for_hints && given.is_some() => given,
            Label::Text(own)
                if own.chars().all(|letter| letter == '_' || letter.is_alphanumeric()) =>
            {
                Some(own.to_string())
            }
            _ => given.or_else(|| self.vm.label_name(var)),
        }
    }

    fn flag(&self, var: Var, value: bool) -> Option<String> {
        match &self.vm.symbols().get(var)?.label {
            Label::Test(yes, no) => Some(if value { yes } else { no }.to_string()),
            _ => Some(format!("{}{}", if value { "" } else { "not " }, self.var(var)?)),
        }
    }

    fn alias(&self, term: &Int) -> Option<String> {
        let is_choice = matches!(term.as_atom().and_then(|atom| atom.op()), Some(Op::Ite(..)));
        self.vocabulary
            .names
            .get(term)
            .filter(|_| term.as_var().is_none() && (self.terse || is_choice))
            .map(ToString::to_string)
    }
}

impl Vocabulary {
    /// A simplified term as a formula, or by the names of its parts if that is too long.
    pub fn size(&self, vm: &Machine<'_>, term: &Int) -> Option<String> {
        let print = |terse| Printer(&Speaker { vm, vocabulary: self, terse }).int(term);
        if self.is_for_hints {
            let both = [print(true), print(false)].into_iter().flatten();
            return both.min_by_key(String::len).filter(|text| text.len() <= LONGEST_FORMULA);
        }
        print(false)
            .filter(|text| text.len() <= LONGEST_FORMULA / 2)
            .or_else(|| print(true).filter(|text| text.len() <= LONGEST_FORMULA))
    }

    pub(super) fn has_term(&self, term: &Int) -> bool {
        self.names.contains_key(term)
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.names.values().any(|known| **known == *name)
    }

    pub fn condition(&self, vm: &Machine<'_>, pred: &Pred) -> Option<String> {
        Printer(&Speaker { vm, vocabulary: self, terse: false })
            .pred(pred)
            .filter(|text| text.len() <= 2 * LONGEST_FORMULA)
    }
}

impl Describer<'_> {
    /// The value as a simplified term, if it has been used as an integer.
    pub(super) fn size_of(&mut self, value: &Value) -> Option<Int> {
        let unused = |leaf: &Value| matches!(leaf, Value::Unknown(opaque) if opaque.deferred.is_none() && opaque.seen(&View::Int).is_none());
        let term = (!value.any_leaf(&unused)).then(|| self.int_of(value, false))??;
        Some(self.state().facts.simplify(&term))
    }

    fn vocabulary_for_hints(&mut self) -> Vocabulary {
        let Observations { names, naming, .. } = self.observations();
        let (outer, own) = names.split_at(naming.outer.min(names.len()));
        let (own_count, all) = (own.len(), [own, outer, &naming.settled].concat());
        let mut vocabulary = Vocabulary { is_for_hints: true, ..Vocabulary::default() };
        let mut taken = Vec::new();
        for (position, (name, value)) in all.iter().enumerate() {
            let term = self.size_of(value).filter(|it| it.as_constant().is_none());
            let Some(term) = term.filter(|it| !vocabulary.has_term(it)) else { continue };
            let uses = taken.iter().filter(|other| **other == name).count();
            if uses == 0 || (position < own_count && uses < 3) {
                vocabulary.names.insert(term, format!("{name}{}", "'".repeat(uses)).into());
                taken.push(name);
            }
        }
        vocabulary
    }

    pub(crate) fn vocabulary(&mut self) -> Vocabulary {
        if self.gives_hints() {
            return self.vocabulary_for_hints();
        }
        let (given, suggested) = (
            std::mem::take(&mut self.observations_mut().names),
            std::mem::take(&mut self.observations_mut().suggestions),
        );
        let (mut vocabulary, mut taken) = (Vocabulary::default(), Vec::<Rc<str>>::new());
        for (position, (name, value)) in given.iter().chain(&suggested).enumerate() {
            let Some(term) = self.size_of(value) else { continue };
            let has_own_name = term
                .as_var()
                .and_then(|var| self.symbols().get(var))
                .is_some_and(|symbol| matches!(symbol.label, Label::Text(_)));
            let is_suggestion = position >= given.len();
            if term.as_constant().is_some()
                || vocabulary.names.contains_key(&term)
                || (is_suggestion && (has_own_name || term.as_var().is_none()))
            {
                continue;
            }
            // A name that is bound again to another size gets a prime.
            let uses = taken.iter().filter(|other| *other == name).count();
            if uses == 0 || (!is_suggestion && uses < 3) {
                vocabulary.names.insert(term, format!("{name}{}", "'".repeat(uses)).into());
                taken.push(name.clone());
            }
        }
        (self.observations_mut().names, self.observations_mut().suggestions) = (given, suggested);
        vocabulary
    }
}
