//! The arguments of a call, and matching them to parameters.

use tenon_domain::value::{Function, Kind, Reason, Value, View, has_many, length};
use tenon_hir::{Name, ParamKind};
use tenon_logic::Pred;

use crate::{Eval, FrameKind, Machine};

#[derive(Clone, Default)]
pub struct Args {
    /// A sequence: it may hold `Many`.
    pub positional: Vec<Value>,
    /// A value may be `Absent` on some branches.
    pub keywords: Vec<(Name, Value)>,
    /// An unknown that stands for further keywords whose names are not known.
    pub more_keywords: Option<Value>,
}

impl Args {
    pub fn of(positional: impl Into<Vec<Value>>) -> Args {
        Args { positional: positional.into(), ..Args::default() }
    }

    pub fn with_first(mut self, receiver: Value) -> Args {
        self.positional.insert(0, receiver);
        self
    }

    pub fn keyword(&self, name: &str) -> Option<&Value> {
        self.keywords.iter().find(|(keyword, _)| keyword.as_str() == name).map(|(_, value)| value)
    }

    /// The argument for a parameter of a native function.
    pub fn get(&self, position: usize, name: &str) -> Option<&Value> {
        self.positional.get(position).or_else(|| self.keyword(name))
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.positional.iter().chain(self.keywords.iter().map(|(_, value)| value))
    }
}

impl Machine<'_> {
    /// Adds `**mapping` to a call's arguments.
    pub(super) fn spread_keywords(&mut self, args: &mut Args, mapping: &Value) -> Eval<()> {
        for (key, value) in self.entries_of(mapping)? {
            match key.as_str() {
                Some(name) => args.keywords.push((name.into(), value)),
                None => args.more_keywords = Some(self.some_item(&value)),
            }
        }
        Ok(())
    }

    /// The variables that a call starts with, in the order of the parameters. `None` if the
    /// arguments do not fit.
    pub(super) fn match_arguments(
        &mut self,
        function: &Function,
        args: Args,
    ) -> Option<Vec<(Name, Value)>> {
        let Args { mut positional, mut keywords, more_keywords } = args;
        let symbolic = has_many(&positional);
        if symbolic {
            positional = self.settled(&positional);
        }
        let params = &function.def.params;
        let mut fields = Vec::with_capacity(params.len() + 6);
        let mut rest = positional.into_iter();
        for (index, param) in params.iter().enumerate() {
            let mut given = Value::Absent;
            match param.kind {
                ParamKind::VarPositional => given = Value::tuple(rest.by_ref().collect()),
                ParamKind::VarKeyword => {
                    let mut table: Vec<(Value, Value)> = keywords
                        .drain(..)
                        .map(|(name, value)| (Value::str(&name), value))
                        .collect();
                    if let Some(more) = &more_keywords {
                        let many = self.items_like(more);
                        table.insert(0, (many.clone(), many));
                    }
                    given = self.new_dict(table);
                }
                ParamKind::PositionalOnly | ParamKind::Ordinary
                    if symbolic && rest.as_slice().first().is_some_and(Value::is_many) =>
                {
                    let (first, others) = self.split_first(rest.as_slice());
                    (given, rest) = (first, others.into_iter());
                }
                ParamKind::PositionalOnly | ParamKind::Ordinary => {
                    given = rest.next().unwrap_or(Value::Absent)
                }
                ParamKind::KeywordOnly => {}
            }
            let open = |value: &Value| {
                matches!(value, Value::Absent | Value::Choice(_)) && !value.present().0.is_true()
            };
            if open(&given) && param.kind != ParamKind::PositionalOnly {
                if let Some(at) = keywords.iter().position(|(name, _)| *name == param.name) {
                    let keyword = keywords.remove(at).1;
                    given = if matches!(given, Value::Absent) {
                        keyword
                    } else {
                        self.fill(given, keyword)
                    };
                } else if let Some(more) = &more_keywords {
                    given = self.derived(more);
                }
            }
            if open(&given) {
                let literal =
                    param.default.and_then(|default| Self::literal(&function.code, default));
                given = match literal.or_else(|| function.defaults.get(index).cloned().flatten()) {
                    Some(default) => self.fill(given, default),
                    None if matches!(given, Value::Absent) => return None,
                    None => given.present().1,
                };
            }
            fields.push((param.name, given));
        }
        let surplus = rest.any(|value| !value.is_many())
            || keywords.iter().any(|(_, value)| value.present().0.is_true());
        (!surplus).then_some(fields)
    }

    /// `value` where it is present, and otherwise `fallback`, which may be absent too.
    pub(crate) fn fill(&mut self, value: Value, fallback: Value) -> Value {
        let (present, value) = value.present();
        let present = self.simplify(&present);
        self.either(&present, &value, &fallback)
    }

    /// The first item of a sequence, absent where it is empty, and the others.
    pub(crate) fn split_first(&mut self, items: &[Value]) -> (Value, Vec<Value>) {
        let len = length(items);
        let any = self.simplify(&Pred::at_least(&len, &1.into()));
        let first = self.item_at(items, &0.into());
        let rest = self.slice_between(items, &1.into(), &len);
        (self.either(&any, &first, &Value::Absent), rest)
    }

    /// A stand-in for any of the items that `value` stands for.
    pub(super) fn some_item(&mut self, value: &Value) -> Value {
        match value {
            Value::Many(many) => match &**many {
                tenon_domain::value::Many::Repeat(repeat)
                    if matches!(repeat.group.as_slice(), [Value::Unknown(_)]) =>
                {
                    repeat.group[0].clone()
                }
                _ => self.lost(Reason::Forgotten),
            },
            _ => self.lost(Reason::Forgotten),
        }
    }
}

/// Whether the value is a parameter of the entry, and no part of one, whose type is not written.
fn is_parameter(value: &Value) -> bool {
    matches!(value, Value::Unknown(opaque) if opaque.kind == Kind::Any
        && opaque.source.is_input()
        && opaque.name.as_deref().is_some_and(|name| name.starts_with(char::is_alphabetic) && name.chars().all(|letter| letter == '_' || letter.is_alphanumeric())))
}

impl Machine<'_> {
    /// Learns from a call that a parameter is callable.
    pub(crate) fn note_called(&mut self, callee: &Value) {
        if is_parameter(callee) {
            let is_callable = self.is_callable(callee);
            self.assume(&is_callable);
        }
    }

    /// Learns that a parameter goes where an operator takes a `bool`.
    pub(crate) fn note_flag(&mut self, operator: &Function, value: &Value) {
        // A layer's constructor only stores its flags, so it takes any value for one.
        let stubs = self
            .stack
            .iter()
            .rev()
            .take_while(|activation| activation.frame_kind == FrameKind::Stub);
        let functions = stubs.filter_map(|activation| activation.function.as_deref());
        let is_stored = functions.chain([operator]).any(|function| function.def.name == "__init__");
        if let (Value::Unknown(opaque), true) = (value, is_parameter(value) && !is_stored) {
            let is_flag = self.flag_view(opaque, View::IsFlag);
            self.assume(&is_flag);
        }
    }
}
