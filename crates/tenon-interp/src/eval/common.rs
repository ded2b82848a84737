//! What the items of a sequence have in common, for a position that is not known.

use std::rc::Rc;

use tenon_domain::value::{Array, Kind, Many, Reason, Repeat, Value, has_many};
use tenon_logic::Floor;

use crate::{Machine, Reach};

/// The most stretches of unknown length that a sequence is read through.
const MOST_SAMPLES: usize = 8;

/// Whether the value is a number or a string, or stands for such items.
fn is_scalar(value: &Value) -> bool {
    match value {
        Value::Int(..) | Value::Bool(_) | Value::Float(_) | Value::Ratio(_) | Value::Str(_) => true,
        Value::Unknown(it) => {
            matches!(it.kind, Kind::Int | Kind::Float | Kind::Str) && !it.optional
        }
        Value::Many(many) => match &**many {
            Many::Run { .. } => false,
            Many::When(_, inner, _) | Many::Repeat(Repeat { group: inner, .. }) => {
                inner.iter().all(is_scalar)
            }
        },
        _ => false,
    }
}

impl Machine<'_> {
    /// Values among which is any item that the sequence may have. Each call makes them anew.
    pub(crate) fn samples(&mut self, items: &[Value]) -> Vec<Value> {
        let mut samples = Vec::new();
        for item in items {
            match item {
                Value::Many(many) => match &**many {
                    Many::Run { .. } => samples.push(self.unknown_of(Kind::Int)),
                    Many::When(_, inner, _) => samples.extend(self.samples(inner)),
                    Many::Repeat(repeat) => {
                        let group = self.instantiate(repeat, None);
                        samples.extend(self.samples(&group));
                    }
                },
                Value::Choice(choice) => {
                    samples.extend(self.samples(&[choice.then.clone(), choice.otherwise.clone()]))
                }
                _ => samples.push(item.clone()),
            }
        }
        samples
    }

    /// Whether the value is an array, or a tuple or a frozen record that holds one. So are some of
    /// the items that it stands for.
    pub(crate) fn is_data(&self, value: &Value) -> bool {
        match value {
            Value::Array(_) => true,
            Value::Tuple(parts) => parts.iter().any(|part| self.is_data(part)),
            Value::Object(object) if self.is_immutable(object.class) => self
                .record(object.addr)
                .is_some_and(|it| it.fields.iter().any(|(_, it)| matches!(it, Value::Array(_)))),
            Value::Choice(choice) => self.is_data(&choice.then) || self.is_data(&choice.otherwise),
            Value::Many(many) => match &**many {
                Many::Run { .. } => false,
                Many::When(_, inner, _) => inner.iter().any(|item| self.is_data(item)),
                Many::Repeat(repeat) => repeat.group.iter().any(|item| self.is_data(item)),
            },
            _ => false,
        }
    }

    /// A value that stands for any one of the items.
    pub(crate) fn any_of(&mut self, items: &[Value]) -> Value {
        let is_open = items.iter().any(|item| matches!(item, Value::Many(_) | Value::Choice(_)));
        let is_read = items.iter().all(is_scalar)
            || (items.iter().filter(|it| it.is_many()).count() <= MOST_SAMPLES
                && items.iter().any(|item| self.is_data(item)));
        if is_open && is_read {
            let samples = self.samples(items);
            return self.any_of(&samples);
        }
        let Some(first) = items.first().filter(|_| !has_many(items)) else {
            return self.lost(Reason::Branches);
        };
        let alike = |vm: &mut Self, item: &Value| match (first, item) {
            (Value::Array(a), Value::Array(b)) => {
                a.library == b.library
                    && a.dtype == b.dtype
                    && vm.shapes_equal(&a.shape, &b.shape).is_true()
            }
            _ => first.same(item),
        };
        if items.iter().all(|item| alike(self, item)) {
            return first.clone();
        } else if let Some(common) = self.common_data(items) {
            return common;
        }
        // Whichever list it is may be changed through the unknown.
        self.havoc(items, Reach::Containers);
        let kind = self.kind_of(first);
        let kind =
            if items.iter().all(|item| self.kind_of(item) == kind) { kind } else { Kind::Any };
        let unknown = self.opaque(kind, None, self.lost_here(Reason::Branches));
        self.note_candidates(&unknown, items);
        self.operand(&unknown)
    }

    /// For arrays of one rank, or tuples of one length that hold them, with any `None` beside them.
    fn common_data(&mut self, items: &[Value]) -> Option<Value> {
        let (holes, items): (Vec<Value>, Vec<Value>) =
            items.iter().cloned().partition(Value::is_none);
        let common = match items.first().filter(|first| self.is_data(first))? {
            Value::Array(first) => self.common_array(first, &items)?,
            Value::Tuple(_) => Value::tuple(self.common_parts(&items)?),
            Value::Object(first) => {
                let is_alike =
                    |item: &Value| matches!(item, Value::Object(it) if it.class == first.class);
                items.iter().all(is_alike).then_some(())?;
                let parts = self.common_parts(&items)?;
                let fields = self.fields_of(first.class);
                let fields = fields.iter().map(|field| field.name).zip(parts.clone()).collect();
                self.new_object(first.class, fields, Some(Value::tuple(parts)))
            }
            _ => return None,
        };
        Some(match holes.is_empty() {
            true => common,
            false => Value::choice(self.fresh_flag(Reason::Branches), common, Value::None),
        })
    }

    fn common_parts(&mut self, tuples: &[Value]) -> Option<Vec<Value>> {
        let parts = |tuple: &Value| match tuple.unwrapped() {
            Value::Tuple(parts) if !has_many(parts) => Some(parts.clone()),
            _ => None,
        };
        let rows = tuples.iter().map(parts).collect::<Option<Vec<_>>>()?;
        let width = rows.first()?.len();
        rows.iter().all(|row| row.len() == width).then_some(())?;
        let column = |at: usize| rows.iter().map(|row| row[at].clone()).collect::<Vec<_>>();
        Some((0..width).map(|at| self.any_of(&column(at))).collect())
    }

    /// It keeps the sizes on which all the arrays agree.
    fn common_array(&mut self, first: &Array, items: &[Value]) -> Option<Value> {
        let like_first = |item: &Value| match item {
            Value::Array(it)
                if it.library == first.library
                    && it.shape.len() == first.shape.len()
                    && !has_many(&it.shape) =>
            {
                Some(it.clone())
            }
            _ => None,
        };
        let arrays = items.iter().map(like_first).collect::<Option<Vec<_>>>()?;
        let size =
            |(axis, size): (usize, &Value)| match arrays.iter().all(|it| it.shape[axis].same(size))
            {
                true => size.clone(),
                false => Value::int(self.fresh_int(Floor::Zero, Reason::Branches)),
            };
        let shape = Rc::new(first.shape.iter().enumerate().map(size).collect());
        let dtype = first.dtype.filter(|_| arrays.iter().all(|it| it.dtype == first.dtype));
        Some(self.new_array(first.library, shape, dtype))
    }
}
