//! Dicts and sets.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell, Record, Table};
use tenon_domain::value::{Kind, Many, Reason, Value, View};
use tenon_hir::BinaryOp;
use tenon_logic::Pred;

use super::Args;
use crate::{Eval, Machine, Reach};

/// The most members of a partly known set that may or may not be there, and are told apart.
const MOST_GUARDED: usize = 8;

/// Whether two keys are equal, where that takes no evaluation.
fn plainly_equal(a: &Value, b: &Value) -> Option<bool> {
    match (a.unwrapped(), b.unwrapped()) {
        (Value::Str(x), Value::Str(y)) => Some(x == y),
        _ if a.same(b) => Some(true),
        (Value::Float(x), Value::Int(y, _)) | (Value::Int(y, _), Value::Float(x)) => {
            y.as_constant().map(|y| y as f64 == *x)
        }
        (Value::Bool(x), Value::Int(y, _)) | (Value::Int(y, _), Value::Bool(x)) => {
            Some(i64::from(x.as_constant()?) == y.as_constant()?)
        }
        (Value::Int(x, _), Value::Int(y, _)) => {
            (x - y).as_constant().map(|difference| difference == 0)
        }
        (Value::Str(_), Value::Int(..) | Value::None | Value::Class(_) | Value::Tuple(_))
        | (Value::Int(..) | Value::None | Value::Class(_) | Value::Tuple(_), Value::Str(_))
        | (Value::Class(_), Value::Class(_)) => Some(false),
        _ => None,
    }
}

/// The entry that a pair stands for, if its key is a string.
fn named_entry(pair: &Value) -> Option<(Value, Value)> {
    let Value::Tuple(pair) = pair else { return None };
    let [key @ Value::Str(_), value] = pair.as_slice() else { return None };
    (!value.is_many()).then(|| (key.clone(), value.clone()))
}

fn is_open(items: &[Value]) -> bool {
    items.iter().any(|item| match item {
        Value::Many(many) if let Many::When(_, inner, _) = &**many => is_open(inner),
        other => other.is_many(),
    })
}

fn is_vague_key(key: &Value) -> bool {
    match key {
        Value::Int(term, _) => term.as_constant().is_none(),
        Value::Tuple(parts) => parts.iter().any(is_vague_key),
        Value::Unknown(opaque) => opaque.seen(&View::Applied("prefix")).is_none(),
        _ => matches!(key, Value::Choice(_) | Value::Ratio(_)),
    }
}

impl Machine<'_> {
    /// The entries of a dict, or of the `__dict__` that an object's attributes are.
    pub(crate) fn table(&mut self, addr: Addr) -> Table {
        match self.cell(addr) {
            Some(Cell::Table(table)) => table.clone(),
            Some(Cell::Record(record)) => {
                let Record { fields, unnamed, open, .. } = record.clone();
                let mut table: Table =
                    open.then(|| self.any_entries(Reason::Forgotten)).into_iter().collect();
                table.extend(fields.into_iter().map(|(name, value)| (Value::str(&name), value)));
                for value in unnamed {
                    let len = tenon_domain::value::length(std::slice::from_ref(&value));
                    let key = if value.is_many() {
                        self.repeat_with(len, |vm| vm.unknown_of(Kind::Str))
                    } else {
                        self.unknown_of(Kind::Str)
                    };
                    table.push((key, value));
                }
                table
            }
            _ => Table::new(),
        }
    }

    pub(crate) fn set_table(&mut self, addr: Addr, table: Table) {
        self.fuel.burn(cost::store(table.len()));
        if let Some(Cell::Table(_)) = self.cell(addr) {
            self.havoc_originals(addr);
            return self.write(addr, Cell::Table(table));
        }
        let mut record = Record::default();
        for (key, value) in table {
            match key.as_str() {
                Some(name) => record.fields.push((name.into(), value)),
                None => {
                    self.havoc_plain_fields(&mut record);
                    record.unnamed.push(value);
                }
            }
        }
        self.write(addr, Cell::Record(record));
    }

    /// An attribute whose name is not known may replace any setting; it is not taken to replace a
    /// layer.
    pub(crate) fn havoc_plain_fields(&mut self, record: &mut Record) {
        for (name, value) in &mut record.fields {
            if !matches!(value, Value::Object(_) | Value::Array(_)) && !name.starts_with('_') {
                *value = self.lost(Reason::Forgotten);
            }
        }
    }

    pub(crate) fn table_insert(&mut self, table: &mut Table, key: Value, value: Value) {
        self.fuel.burn(cost::search(table.len()));
        match table.iter().position(|(other, _)| plainly_equal(other, &key) == Some(true)) {
            // A later entry whose key is unknown would hide the new value, so the entry moves past
            // it.
            Some(at) if table[at..].iter().any(|(other, _)| other.is_many()) => {
                let old = table.remove(at).1;
                table.push((key, self.fill(value, old)));
            }
            Some(at) => table[at].1 = self.fill(value, table[at].1.clone()),
            None => table.push((key, value)),
        }
    }

    pub(crate) fn table_extend(&mut self, table: &mut Table, entries: Table) {
        let is_plain =
            |(key, value): &(Value, Value)| key.as_str().is_some() && value.present().0.is_true();
        if entries.len() <= 16 || !table.iter().chain(&entries).all(is_plain) {
            return entries
                .into_iter()
                .for_each(|(key, value)| self.table_insert(table, key, value));
        }
        // Searching for each key in turn would take the square of a long table's length.
        self.fuel.burn(cost::hash(table.len() + entries.len()));
        let all = [std::mem::take(table), entries].concat();
        let mut places = FxHashMap::with_capacity_and_hasher(all.len(), FxBuildHasher);
        for (key, value) in &all {
            let at = *places.entry(key.as_str()).or_insert(table.len());
            match table.get_mut(at) {
                Some(entry) => entry.1 = value.clone(),
                None => table.push((key.clone(), value.clone())),
            }
        }
    }

    pub(crate) fn dict_insert(&mut self, addr: Addr, key: Value, value: Value) {
        if let (Some(_), Some(name)) = (self.record(addr), key.as_str()) {
            return self.set_field(addr, name.into(), value);
        }
        let mut table = self.take_table(addr).unwrap_or_else(|| self.table(addr));
        self.table_insert(&mut table, key, value);
        self.set_table(addr, table);
    }

    pub(crate) fn dict_remove(&mut self, addr: Addr, key: &Value) -> Eval<()> {
        let mut kept = Table::new();
        for (other, value) in self.table(addr) {
            let same = if other.is_many() { Pred::FALSE } else { self.keys_equal(&other, key)? };
            if !same.is_true() {
                kept.push((other, self.either(&same, &Value::Absent, &value)));
            }
        }
        // Past an entry that stands for many, the key has to be recorded as missing.
        if kept.iter().any(|(other, _)| other.is_many())
            && key.as_str().is_some()
            && self.record(addr).is_none()
        {
            kept.push((key.clone(), Value::Absent));
        }
        self.set_table(addr, kept);
        Ok(())
    }

    fn keys_equal(&mut self, a: &Value, b: &Value) -> Eval<Pred> {
        plainly_equal(a, b).map_or_else(|| self.equal(a, b), |equal| Ok(Pred::Const(equal)))
    }

    /// The value under a key, which is `Absent` where there is none.
    pub(crate) fn lookup(&mut self, addr: Addr, key: &Value) -> Eval {
        self.register(addr, key);
        let cell = self.cell_in(&self.state.heap, addr).cloned();
        let viewed;
        let table = match cell.as_deref() {
            Some(Cell::Table(table)) => table,
            _ => {
                viewed = self.table(addr);
                &viewed
            }
        };
        self.fuel.burn(cost::search(table.len()));
        let (mut candidates, mut result) = (Vec::new(), Value::Absent);
        for (other, value) in table.iter().rev() {
            if other.is_many() && self.is_being_registered(addr, key) {
                break;
            } else if candidates.len() > 8
                && table.iter().all(|(_, value)| matches!(value, Value::Array(_)))
            {
                let arrays: Vec<Value> = table.iter().map(|(_, value)| value.clone()).collect();
                let found = self.any_of(&arrays);
                return Ok(Value::choice(self.fresh_flag(Reason::Data), found, Value::Absent));
            } else if other.is_many() || candidates.len() > 8 {
                let model = self.some_item(value);
                result = Value::choice(
                    self.fresh_flag(Reason::Forgotten),
                    self.derived(&model),
                    Value::Absent,
                );
                // Asking again must give the same answer.
                if key.as_str().is_some()
                    && candidates.is_empty()
                    && matches!(cell.as_deref(), Some(Cell::Table(_)))
                {
                    self.write(
                        addr,
                        Cell::Table([table.as_slice(), &[(key.clone(), result.clone())]].concat()),
                    );
                }
                break;
            }
            match self.keys_equal(other, key)? {
                Pred::Const(false) => {}
                Pred::Const(true) => {
                    result = value.clone();
                    break;
                }
                same => candidates.push((same, value)),
            }
        }
        for (same, value) in candidates.into_iter().rev() {
            result = self.either(&same, value, &result);
        }
        Ok(result)
    }

    /// A sequence with one item for each entry.
    pub(crate) fn table_items(
        &mut self,
        table: &Table,
        make: fn(&Value, &Value) -> Value,
    ) -> Vec<Value> {
        let (mut items, mut after_vague) = (Vec::with_capacity(table.len()), false);
        for (position, (key, value)) in table.iter().enumerate() {
            if let (Value::Many(keys), Value::Many(values)) = (key, value) {
                items.push(match (make(&Value::TRUE, &Value::FALSE), &**keys, &**values) {
                    (Value::Bool(is_key), ..) => if is_key.is_true() { key } else { value }.clone(),
                    (_, _, Many::When(guard, inner, _)) => {
                        let table = inner
                            .iter()
                            .map(|value| {
                                (
                                    if value.is_many() { value.clone() } else { self.unknown_of(Kind::Str) },
                                    value.clone(),
                                )
                            })
                            .collect();
                        Value::many(Many::when(guard.clone(), self.table_items(&table, make)))
                    }
                    _ => self.repeat_with(values.len(), |vm| {
                        let value = vm.item_at(std::slice::from_ref(value), &0.into());
                        let value = if matches!(&**values, Many::Repeat(repeat) if repeat.index.is_some()) {
                            vm.any_occurrence(values)
                        } else {
                            value
                        };
                        make(&vm.lost(Reason::Forgotten), &value)
                    }),
                });
                continue;
            }
            let (mut present, value) = value.present();
            after_vague |= is_vague_key(key);
            // It may turn out to be an earlier key again.
            if after_vague
                && table[..position]
                    .iter()
                    .any(|(other, _)| plainly_equal(other, key) != Some(false))
            {
                present = present.and(&self.fresh_flag(Reason::Data));
            }
            match self.simplify(&present) {
                Pred::Const(present) => items.extend(present.then(|| make(key, &value))),
                guard => items.push(Value::many(Many::when(guard, vec![make(key, &value)]))),
            }
        }
        items
    }

    fn any_occurrence(&mut self, many: &Many) -> Value {
        let Many::Repeat(repeat) = many else { return self.lost(Reason::Branches) };
        let group = self.instantiate(repeat, None);
        self.any_of(&group)
    }

    /// The entries of a mapping or of a sequence of pairs.
    pub fn entries_of(&mut self, source: &Value) -> Eval<Table> {
        match source.unwrapped() {
            Value::Dict(addr) => return Ok(self.table(*addr)),
            Value::Unknown(_) => {
                let many = self.items_like(source);
                return Ok(vec![(many.clone(), many)]);
            }
            Value::Choice(_) => {
                let merged = self.allocate(Cell::Table(Table::new()));
                self.each_case(source, &mut |vm, case| {
                    let table = vm.entries_of(&case)?;
                    vm.set_table(merged, table);
                    Ok(Value::None)
                })?;
                return Ok(self.table(merged));
            }
            _ => {}
        }
        let (dict, by_key) =
            (self.allocate(Cell::Table(Table::new())), self.special(source, name!("keys"))?);
        let keys = by_key.as_ref().map(|keys| self.call(keys, Args::default())).transpose()?;
        let items = self.items_of(keys.as_ref().unwrap_or(source))?;
        if let (None, Some(entries)) =
            (&by_key, items.iter().map(named_entry).collect::<Option<Table>>())
        {
            self.spend(entries.len() as u64)?;
            let mut table = Table::new();
            self.table_extend(&mut table, entries);
            return Ok(table);
        }
        self.for_each(&items, &mut |vm, item| {
            let pair = if by_key.is_some() {
                Value::tuple(vec![item.clone(), vm.item(source, &item)?])
            } else {
                vm.unpack(&item, 2, None)?
            };
            match &pair {
                Value::Tuple(pair) => vm.dict_insert(dict, pair[0].clone(), pair[1].clone()),
                _ => vm.havoc([&Value::Dict(dict)], Reach::Containers),
            }
            Ok(())
        })?;
        Ok(self.table(dict))
    }

    /// Items that may or may not equal others make the size of a set unknown.
    pub(crate) fn new_set(&mut self, items: &[Value]) -> Value {
        let items = self.concrete(items).unwrap_or_else(|| items.to_vec());
        let items = self.abridged(items);
        let mut members: Vec<Value> = Vec::new();
        for item in &items {
            let seen = if item.is_many() {
                Ok(self.fresh_flag(Reason::Unsupported))
            } else {
                self.among(&members, item)
            };
            match seen.map(|seen| self.simplify(&!&seen)) {
                Ok(Pred::Const(new)) => members.extend(new.then(|| item.clone())),
                Ok(guard) if !item.is_many() => {
                    members.push(Value::many(Many::when(guard, vec![item.clone()])))
                }
                _ => members.push(self.some_of(std::slice::from_ref(item))),
            }
        }
        Value::Set(self.allocate(Cell::Items(Rc::new(members))))
    }

    /// The members of `items` that are, or are not, in `other`.
    fn filtered(&mut self, items: &[Value], other: &Value, wanted: bool) -> Eval<Vec<Value>> {
        let (others, mut kept) = (self.items_of(other)?, Vec::new());
        // Beside unknown members, guards on many others would say nothing, and grow with every
        // change.

        let vague =
            items.iter().filter(|it| it.is_many()).count() + tenon_domain::state::nesting(items);
        if vague > MOST_GUARDED && is_open(items) {
            let plain: Vec<Value> = items.iter().filter(|it| !it.is_many()).cloned().collect();
            kept.push(self.any_items(Reason::Branches));
            kept.extend(self.filtered(&plain, other, wanted)?);
            return Ok(kept);
        }
        for item in items {
            if item.is_many() {
                kept.push(self.some_of(std::slice::from_ref(item)));
                continue;
            }
            let found = self.among(&others, item)?;
            kept.push(Value::many(Many::when(
                if wanted { found } else { !&found },
                vec![item.clone()],
            )));
        }
        Ok(self.settled(&kept))
    }

    pub(crate) fn set_operation(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Eval {
        let (left, right) = (self.items_of(a)?, self.items_of(b)?);
        let members = match op {
            BinaryOp::BitOr => [left.to_vec(), self.filtered(&right, a, false)?].concat(),
            BinaryOp::BitAnd => self.filtered(&left, b, true)?,
            BinaryOp::Sub => self.filtered(&left, b, false)?,
            BinaryOp::BitXor => {
                [self.filtered(&left, b, false)?, self.filtered(&right, a, false)?].concat()
            }
            _ => return self.unsupported(),
        };
        Ok(Value::Set(self.allocate(Cell::Items(Rc::new(members)))))
    }

    pub(crate) fn is_subset(&mut self, a: &Value, b: &Value) -> Eval<Pred> {
        let outside = self.set_operation(BinaryOp::Sub, a, b)?;
        Ok(!&self.truth(&outside)?)
    }
}
