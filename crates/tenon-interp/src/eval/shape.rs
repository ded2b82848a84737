//! Shapes: sequences of sizes, among which a run stands for part of a shape of unknown rank.

use std::rc::Rc;

use tenon_domain::state::Label;
use tenon_domain::value::{
    Array, Base, DType, Items, Kind, Library, Many, Place, Properties, Reason, Value, has_many,
    length,
};
use tenon_logic::{Atom, Floor, Int, Op, Pred};

use crate::{Eval, Machine};

pub(super) fn as_run(item: &Value) -> Option<(&Rc<Base>, &Int, &Int)> {
    let Value::Many(many) = item else { return None };
    if let Many::Run { base, start, len } = &**many { Some((base, start, len)) } else { None }
}

pub(super) fn term(size: &Value) -> Int {
    if let Value::Int(term, _) = size { term.clone() } else { Int::ONE }
}

impl Machine<'_> {
    pub fn new_array(&mut self, library: Library, shape: Items, dtype: Option<DType>) -> Value {
        self.fuel.last_array = self.fuel.used();
        Value::Array(Rc::new(Array {
            library,
            shape,
            dtype,
            id: self.symbols.tick(),
            properties: Properties::default(),
            marked: false,
            reshaped: None,
        }))
    }

    /// The shape in its simplest form under the facts.
    pub fn current_shape(&mut self, shape: &Items) -> Items {
        if shape
            .iter()
            .all(|size| matches!(size, Value::Int(term, _) if term.as_constant().is_some()))
        {
            return shape.clone();
        }
        let mut sizes = self.settled(shape);
        for size in &mut sizes {
            if let Value::Int(term, _) = size {
                self.fuel.burn(u64::from(term.weight()));
                *term = self.state.facts.simplify(term);
            }
        }
        Rc::new(sizes)
    }

    /// The size at a position of a shape of unknown rank.
    pub(crate) fn size_in(&mut self, base: &Rc<Base>, position: &Int) -> Value {
        if base.is_ones.get() {
            return Value::int(1);
        }
        self.link(base);
        let position = self.state.facts.simplify(position);
        let from_end = || self.constant(&(&position - &base.rank.into()));
        let key = position.as_constant().or_else(from_end).map_or(position.clone(), Int::from);
        let size = self.symbols.size(base, &key);
        Value::int(self.state.facts.simplify(&size.into()))
    }

    /// Where a fact fixes a rank, sizes counted from the right become the same as those counted
    /// from the left.
    pub(crate) fn link_ranks(&mut self, fact: &Pred) {
        let mut bases = Vec::new();
        fact.visit_vars(&mut |var| {
            if let Some(Label::Rank(base)) = self.symbols.get(var).map(|symbol| &symbol.label) {
                bases.push(base.clone());
            }
        });
        bases.iter().for_each(|base| self.link(base));
    }

    pub(crate) fn link(&mut self, base: &Rc<Base>) {
        let unlinked = |position: &Int| position.as_constant().is_none_or(|at| at < 0);
        let sizes: Vec<_> = base
            .sizes
            .borrow()
            .iter()
            .filter(|(position, _)| unlinked(position))
            .cloned()
            .collect();
        if sizes.is_empty() && base.products.borrow().is_empty() {
            return;
        }
        let Some(rank) = self.constant(&base.rank.into()).filter(|rank| *rank <= 64) else {
            return;
        };
        for (position, var) in sizes {
            let at = self.constant(&position).map(|at| if at < 0 { at + rank } else { at });
            if let Some(at) = at.filter(|at| (0..rank).contains(at)) {
                let size = self.symbols.size(base, &at.into());
                self.state.facts.assume(&Pred::equal(&var.into(), &size.into()));
            }
        }
        let products = base.products.borrow().clone();
        for (start, len, var) in products {
            if let (Some(start), Some(len)) = (self.constant(&start), self.constant(&len)) {
                let product = (start..start + len.min(64))
                    .fold(Int::ONE, |all, at| &all * &self.symbols.size(base, &at.into()).into());
                self.state.facts.assume(&Pred::equal(&var.into(), &product));
            }
        }
    }

    pub(crate) fn run_of_length(&mut self, len: &Int) -> Value {
        let run = self.fresh_run(Reason::Unsupported);
        let Some((base, ..)) = as_run(&run) else { return run };
        // A length that is itself a choice would weigh on every later operation.
        if len.weight() > 1 && len.atoms().any(|atom| atom.op().is_some()) {
            let (bounds, rank) = (self.state.facts.bounds(len), base.rank.into());
            let ends = [
                bounds.low.map(|low| Pred::at_least(&rank, &low.into())),
                bounds.high.map(|high| Pred::at_least(&high.into(), &rank)),
            ];
            self.assume(&Pred::all(ends.into_iter().flatten()));
            return run;
        }
        self.assume(&Pred::equal(&base.rank.into(), len));
        Value::many(Many::Run { base: base.clone(), start: Int::ZERO, len: len.clone() })
    }

    /// The items as sizes, whatever they are known to be.
    pub(crate) fn sizes(&mut self, items: &[Value]) -> Vec<Value> {
        let mut sizes = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Value::Int(..) => sizes.push(item.clone()),
                Value::Many(many) => match &**many {
                    Many::Run { .. } => sizes.push(item.clone()),
                    Many::When(guard, inner, _) => {
                        sizes.push(Value::many(Many::when(guard.clone(), self.sizes(inner))))
                    }
                    Many::Repeat(repeat) => match self
                        .constant(&repeat.len)
                        .filter(|len| *len <= 64)
                        .and_then(|_| self.concrete(std::slice::from_ref(item)))
                    {
                        Some(concrete) => sizes.extend(self.sizes(&concrete)),
                        None => {
                            let run = self.run_of_length(&repeat.len);
                            let is_ones = repeat.group.iter().all(|size| size.same(&Value::int(1)));
                            as_run(&run)
                                .into_iter()
                                .for_each(|(base, ..)| base.is_ones.set(is_ones));
                            sizes.push(run);
                        }
                    },
                },
                other => {
                    let term = self.int_of(other, true);
                    sizes.push(Value::int(
                        term.unwrap_or_else(|| self.fresh_int(Floor::None, Reason::Data)),
                    ));
                }
            }
        }
        sizes
    }

    /// The shape for a new array: sizes that have no origin come from this call, and symbols are at
    /// least 1.
    pub(crate) fn shape_for_array(&mut self, items: &[Value]) -> Items {
        let (mut shape, here) = (self.sizes(items), self.user_place());
        for size in &mut shape {
            if let Value::Int(term, from) = size {
                if *from == Place::NOWHERE {
                    *from = here;
                }
                if term.as_constant().is_none() {
                    self.take_as_size(term);
                }
            }
        }
        Rc::new(shape)
    }

    fn take_as_size(&mut self, term: &Int) {
        let [only] = term.terms() else { return };
        if term.constant() != 0 || only.coefficient < 0 || self.state.facts.bounds(term).at_least(1)
        {
            return;
        }
        for atom in only.factors.iter() {
            match (atom, atom.op()) {
                (Atom::Var(var), _) if var.floor == Floor::None => {
                    self.assume(&Pred::at_least(&(*var).into(), &Int::ONE))
                }
                (_, Some(Op::Div(a, b)))
                    if [a, b]
                        .iter()
                        .all(|part| part.constant() >= 0 && part.terms().len() <= 1) =>
                {
                    self.take_as_size(a);
                    self.take_as_size(b);
                }
                _ => {}
            }
        }
    }

    pub fn product(&mut self, shape: &[Value]) -> Int {
        let mut product = Int::ONE;
        for size in self.settled(shape) {
            let factor = match (&size, as_run(&size)) {
                (_, Some((base, ..))) if base.is_ones.get() => continue,
                (_, Some((base, start, len))) => self.run_product(base, start.clone(), len.clone()),
                (Value::Many(many), _) => match &**many {
                    Many::When(guard, inner, _) => Int::ite(guard, &self.product(inner), &Int::ONE),
                    _ => self.fresh_int(Floor::Zero, Reason::Unsupported),
                },
                _ => term(&size),
            };
            product = &product * &factor;
        }
        let product = self.state.facts.simplify(&product);
        self.bounded(product)
    }

    /// Sizes at either end that have been used by themselves are factors of their own, so that they
    /// can cancel.
    fn run_product(&mut self, base: &Rc<Base>, mut start: Int, mut len: Int) -> Int {
        let mut product = Int::ONE;
        let used = |key: Option<i64>| {
            base.sizes
                .borrow()
                .iter()
                .any(|(position, _)| key.is_some() && position.as_constant() == key)
        };
        while self.proves(&Pred::at_least(&len, &Int::ONE)) {
            let last = &(&start + &len) + -1;
            if used(self.constant(&(&last - &base.rank.into()))) {
                product = &product * &term(&self.size_in(base, &last));
            } else if used(start.as_constant()) {
                product = &product * &term(&self.size_in(base, &start));
                start = &start + 1;
            } else {
                break;
            }
            len = &len + -1;
        }
        // A run that may have one size or none, as a batch axis may, is that size or 1.
        if self.proves(&Pred::at_least(&Int::ONE, &len)) {
            let size = term(&self.size_in(base, &start));
            return &product
                * &Int::ite(&self.simplify(&Pred::at_least(&len, &Int::ONE)), &size, &Int::ONE);
        }
        &product * &self.symbols.product(base, &start, &len).into()
    }

    /// The position of the first size that is written as this number, on the paths where there is
    /// one.
    pub(crate) fn find_size(&mut self, sizes: &[Value], wanted: i64) -> Value {
        fn is_written(term: &Int, wanted: i64) -> Pred {
            match term.as_atom().and_then(Atom::op) {
                Some(Op::Ite(condition, a, b)) => {
                    Pred::ite(condition, &is_written(a, wanted), &is_written(b, wanted))
                }
                _ => Pred::Const(term.as_constant() == Some(wanted)),
            }
        }
        let mut found = Value::None;
        for (at, size) in sizes.iter().enumerate().rev() {
            let (here, within) = match size {
                Value::Int(term, _) if term.as_constant().is_some() => {
                    (is_written(term, wanted), Int::ZERO)
                }
                Value::Int(term, _) => {
                    (is_written(&self.state.facts.simplify(term), wanted), Int::ZERO)
                }
                Value::Many(many) if let Many::When(guard, inner, _) = &**many => {
                    let inside = self.find_size(inner, wanted);
                    (
                        guard.and(&!&self.is_none(&inside)),
                        self.int_of(&inside, false).unwrap_or_default(),
                    )
                }
                _ => continue,
            };
            if !here.is_false() {
                let position = Value::int(&length(&sizes[..at]) + &within);
                found = self.either(&self.simplify(&here), &position, &found);
            }
        }
        found
    }

    /// Takes one size off an end of a shape, if it certainly has one there.
    pub fn peel(&mut self, shape: &mut Vec<Value>, back: bool) -> Option<Value> {
        let at = if back { shape.len().checked_sub(1)? } else { 0 };
        let end = shape.get(at)?.clone();
        if !end.is_many() {
            return Some(shape.remove(at));
        }
        let (base, start, len) =
            as_run(&end).filter(|(.., len)| self.proves(&Pred::at_least(len, &Int::ONE)))?;
        let shorter = len + -1;
        let size = self.size_in(base, &if back { start + &shorter } else { start.clone() });
        shape[at] = Value::many(Many::Run {
            base: base.clone(),
            start: start + i64::from(!back),
            len: shorter,
        });
        Some(size)
    }

    pub(crate) fn shapes_equal(&mut self, a: &[Value], b: &[Value]) -> Pred {
        let equal = |vm: &Self, x: &Value, y: &Value| vm.simplify(&Pred::equal(&term(x), &term(y)));
        if !has_many(a) && !has_many(b) {
            return if a.len() == b.len() {
                Pred::all(a.iter().zip(b).map(|(x, y)| equal(self, x, y)))
            } else {
                Pred::FALSE
            };
        }
        let (mut a, mut b) = (self.settled(a), self.settled(b));
        let mut all = self.simplify(&Pred::equal(&length(&a), &length(&b)));
        for back in [true, false] {
            while !all.is_false() {
                let ends =
                    [&a, &b].map(|shape| if back { shape.last() } else { shape.first() }.cloned());
                let [Some(x), Some(y)] = ends else { break };
                if x.is_many() && x.same(&y) {
                    for shape in [&mut a, &mut b] {
                        shape.remove(if back { shape.len() - 1 } else { 0 });
                    }
                    continue;
                }
                let (mut rest_a, mut rest_b) = (a.clone(), b.clone());
                let peeled = (!x.is_many() || !y.is_many())
                    .then(|| self.peel(&mut rest_a, back).zip(self.peel(&mut rest_b, back)));
                let Some((x, y)) = peeled.flatten() else { break };
                all = all.and(&equal(self, &x, &y));
                (a, b) = (rest_a, rest_b);
            }
        }
        let (fixed, other) = if has_many(&a) { (&b, &a) } else { (&a, &b) };
        if all.is_false() {
            all
        } else if has_many(fixed) {
            all.and(&self.runs_equal(&a, &b))
        } else {
            let facts = self.state.facts.supposing(&all);
            let sizes: Vec<Value> = self.under(&facts, |vm| {
                (0..fixed.len()).map(|at| vm.item_at(other, &(at as i64).into())).collect()
            });
            fixed.iter().zip(&sizes).fold(all, |all, (x, y)| all.and(&equal(self, x, y)))
        }
    }

    /// Whether two shapes of the same unknown length are equal: a flag, the same one each time.
    fn runs_equal(&mut self, a: &[Value], b: &[Value]) -> Pred {
        let (a, b) = (Value::tuple(a.to_vec()), Value::tuple(b.to_vec()));
        let same = |pair: &&(Value, Value, Pred)| {
            (pair.0.same(&a) && pair.1.same(&b)) || (pair.0.same(&b) && pair.1.same(&a))
        };
        if let Some((.., flag)) = self.compared_runs.iter().rev().take(32).find(same) {
            return flag.clone();
        }
        let flag = self.fresh_flag(Reason::Unsupported);
        self.compared_runs.push((a, b, flag.clone()));
        flag
    }

    /// The array that an object converts to, if it has `__array__`.
    pub(crate) fn through_array_method(&mut self, value: Value) -> Eval {
        if !matches!(value, Value::Object(_)) {
            return Ok(value);
        }
        match self.special(&value, name!("__array__"))? {
            Some(method) => self.call(&method, super::Args::default()),
            None => Ok(value),
        }
    }

    /// The shape of an array, a number, nested sequences of these, or an unknown that may be any of
    /// them.
    pub fn shape_of(&mut self, value: &Value, depth: u32) -> Eval<Items> {
        let value = self.operand(value);
        let value = self.through_array_method(value)?;
        let shape = match value.unwrapped() {
            Value::Array(array) => array.shape.clone(),
            Value::Unknown(opaque) if matches!(opaque.kind, Kind::Str | Kind::Bytes) => {
                Rc::default()
            }
            Value::Unknown(opaque) => self.shape_view(opaque),
            Value::Choice(_) => {
                let shape = self.map_cases(&value, &mut |vm, case| {
                    (!case.is_none()).then(|| vm.shape_of(case, depth).ok().map(Value::Tuple))?
                });
                if let Some(Value::Tuple(shape)) = shape {
                    shape
                } else {
                    Rc::new(vec![self.fresh_run(Reason::Branches)])
                }
            }
            Value::Tuple(_) | Value::List(_) | Value::Range(_) if depth < 32 => {
                let items = self.items_of(&value)?;
                let len = self.state.facts.simplify(&length(&items));
                let mut shape = vec![Value::int(len.clone())];
                if len != Int::ZERO {
                    let known = items
                        .iter()
                        .find(|item| !matches!(item, Value::Unknown(_) | Value::Many(_)))
                        .cloned();
                    let sample = known.unwrap_or_else(|| self.item_at(&items, &Int::ZERO));
                    shape.extend(self.shape_of(&sample, depth + 1)?.iter().cloned());
                }
                Rc::new(shape)
            }
            Value::Int(..)
            | Value::Bool(_)
            | Value::Float(_)
            | Value::Ratio(_)
            | Value::Str(_)
            | Value::None => Rc::default(),
            _ => Rc::new(vec![self.fresh_run(Reason::Unsupported)]),
        };
        Ok(self.current_shape(&shape))
    }
}
