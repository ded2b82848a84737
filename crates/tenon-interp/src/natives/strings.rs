//! Strings: their methods and formatting.

use std::rc::Rc;

use tenon_domain::cost;
use tenon_domain::state::{Label, Symbol};
use tenon_domain::value::{Builtin, Kind, Opaque, Reason, Value, View};
use tenon_logic::{Floor, Pred};

use super::Outcome;
use crate::eval::{Args, positions};
use crate::{Machine, budget};

pub(super) const METHODS: [&str; 37] = [
    "lower",
    "upper",
    "casefold",
    "capitalize",
    "title",
    "strip",
    "lstrip",
    "rstrip",
    "removeprefix",
    "removesuffix",
    "replace",
    "format",
    "join",
    "zfill",
    "ljust",
    "rjust",
    "center",
    "startswith",
    "endswith",
    "isdigit",
    "isdecimal",
    "isnumeric",
    "isalpha",
    "isalnum",
    "isidentifier",
    "islower",
    "isupper",
    "isspace",
    "isascii",
    "split",
    "rsplit",
    "splitlines",
    "partition",
    "rpartition",
    "find",
    "index",
    "count",
];

impl Machine<'_> {
    pub(crate) fn string(&mut self, text: String) -> Value {
        self.fuel.burn(cost::scan(text.len()));
        if text.len() > budget::LONGEST_STRING {
            self.unknown_of(Kind::Str)
        } else {
            Value::str(&text)
        }
    }

    /// A string of which only the beginning is known.
    pub(crate) fn string_starting(&mut self, prefix: &str) -> Value {
        let value = self.unknown_of(Kind::Str);
        if let Value::Unknown(opaque) = &value {
            opaque.views.borrow_mut().push((View::Applied("prefix"), Value::str(prefix)));
        }
        value
    }

    /// What `str` gives, if that is known.
    pub fn text_of(&self, value: &Value) -> Option<String> {
        match value {
            Value::Str(text) => Some(text.to_string()),
            Value::None => Some("None".into()),
            // A stub's object that prints as one of its strings, as a path does.
            Value::Object(object) => {
                Some(self.field(object.addr, name!("__text__"))?.as_str()?.to_owned())
            }
            Value::Bool(pred) => {
                Some(if self.simplify(pred).as_constant()? { "True" } else { "False" }.into())
            }
            Value::Int(term, _) => Some(self.constant(term)?.to_string()),
            Value::Float(number) if (1e-4..1e16).contains(&number.abs()) || *number == 0.0 => {
                Some(format!("{number:?}"))
            }
            Value::Class(class) => {
                let class = self.class(*class);
                let module =
                    class.code.as_ref().map(|code| tenon_db::module_name(self.db, code.id.file));
                Some(format!(
                    "<class '{}{}'>",
                    module.map(|module| format!("{module}.")).unwrap_or_default(),
                    class.name
                ))
            }
            Value::Tuple(items) if matches!(items.first(), Some(Value::Class(_))) => {
                let text =
                    |item: &Value| self.text_of(item).filter(|_| matches!(item, Value::Class(_)));
                let parts = items.iter().map(text).collect::<Option<Vec<_>>>()?;
                Some(format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" }))
            }
            _ => None,
        }
    }

    pub(crate) fn substring(&mut self, text: &str, key: &Value) -> Value {
        let letters: Vec<char> = text.chars().collect();
        let bound =
            |part: &Value| if part.is_none() { Some(None) } else { self.known_int(part).map(Some) };
        let picked: Option<String> = match key {
            Value::Slice(slice) => match slice.each_ref().map(bound) {
                [Some(lower), Some(upper), Some(step)] if step != Some(0) => Some(
                    positions(letters.len(), lower, upper, step.unwrap_or(1))
                        .map(|at| letters[at])
                        .collect(),
                ),
                _ => None,
            },
            _ => self
                .known_int(key)
                .and_then(|at| {
                    letters.get(
                        usize::try_from(if at < 0 { at + letters.len() as i64 } else { at })
                            .ok()?,
                    )
                })
                .map(char::to_string),
        };
        picked.map_or_else(|| self.unknown_of(Kind::Str), |picked| Value::str(&picked))
    }

    /// `format(value, spec)`, for a known integer or string.
    pub(crate) fn formatted(&mut self, value: &Value, spec: &str) -> Option<String> {
        if spec.is_empty() {
            return self.text_of(value);
        }
        let known = if let Value::Str(_) = value {
            value.clone()
        } else {
            Value::int(self.known_int(value)?)
        };
        let format = self.stub_member("builtins", name!("format"));
        Some(self.call(&format, Args::of([known, Value::str(spec)])).ok()?.as_str()?.to_owned())
    }

    /// `template % values`, for `%s`, and for `%d` with any width.
    pub(crate) fn percent_format(&mut self, template: &str, values: &Value) -> Value {
        let values = if let Value::Tuple(values) = values {
            values.as_slice()
        } else {
            std::slice::from_ref(values)
        };
        let (mut pieces, mut values) = (template.split('%'), values.iter());
        let prefix = pieces.next().unwrap_or_default();
        let filled = pieces.try_fold(prefix.to_owned(), |text, piece| {
            let (width, rest) = piece.split_at(piece.find(|it: char| !it.is_ascii_digit())?);
            let value = values.next().filter(|value| {
                piece.starts_with('s')
                    || (rest.starts_with(['d', 'i']) && matches!(value, Value::Int(..)))
            })?;
            lengthened(text, &[&self.formatted(value, width)?, &rest[1..]])
        });
        self.filled_in(filled, prefix)
    }

    /// `template.format(...)`, for fields with no conversion.
    fn brace_format(&mut self, template: &str, args: &Args) -> Value {
        let (mut pieces, mut next) = (template.split('{'), 0);
        let prefix = pieces.next().unwrap_or_default();
        let filled = pieces.try_fold(prefix.to_owned(), |text, piece| {
            let (field, after) = piece.split_once('}').filter(|(_, after)| !after.contains('}'))?;
            let (field, spec) = field.split_once(':').unwrap_or((field, ""));
            next += 1;
            let position = if field.is_empty() {
                Some(next)
            } else {
                field.parse::<usize>().ok().and_then(|at| at.checked_add(1))
            };
            let value =
                position.map_or_else(|| args.keyword(field), |at| args.positional.get(at))?;
            lengthened(text, &[&self.formatted(value, spec)?, after])
        });
        self.filled_in(filled, prefix)
    }

    fn filled_in(&mut self, text: Option<String>, prefix: &str) -> Value {
        match text {
            Some(text) => self.string(text),
            None => self.string_starting(prefix),
        }
    }
}

/// The text with more pieces, unless it is too long already.
fn lengthened(text: String, pieces: &[&str]) -> Option<String> {
    (text.len() <= budget::LONGEST_STRING).then(|| text + pieces.concat().as_str())
}

pub(super) fn call(vm: &mut Machine<'_>, method: &str, args: &Args) -> Outcome {
    let Some((receiver, rest)) = args.positional.split_first() else { return Ok(None) };
    if let Value::Str(text) = receiver.unwrapped() {
        if method == "format" {
            return Ok(Some(vm.brace_format(text, args)));
        } else if let ("join", [parts]) = (method, rest) {
            let parts = vm.ordered_items(parts)?;
            let parts: Option<Vec<&str>> =
                parts.iter().map(|part| part.unwrapped().as_str()).collect();
            let is_short = |parts: &Vec<&str>| {
                parts.iter().map(|part| part.len() + text.len()).sum::<usize>()
                    <= budget::LONGEST_STRING
            };
            return Ok(Some(
                vm.filled_in(parts.filter(is_short).map(|parts| parts.join(text)), ""),
            ));
        } else if let Some(result) = on_known(vm, text, method, args) {
            return Ok(Some(result));
        } else if let Some((_, written @ Value::Function(_))) =
            vm.member_of_builtin(Builtin::Str.class(), method.into())
        {
            return vm.call(&written, args.clone()).map(Some);
        } else if method == "index" {
            vm.may_raise();
        }
    }
    if let Value::Unknown(text) = receiver.unwrapped()
        && let Some(result) = on_unknown(vm, text, method, args)
    {
        return Ok(Some(result));
    }
    Ok(Some(match method {
        _ if method.starts_with("is") || method.ends_with("with") => {
            Value::Bool(vm.fresh_flag(Reason::Data))
        }
        "find" | "index" | "count" => vm.unknown_of(Kind::Int),
        "partition" | "rpartition" => {
            Value::tuple((0..3).map(|_| vm.unknown_of(Kind::Str)).collect())
        }
        "split" | "rsplit" | "splitlines" => {
            let len = vm.fresh_int(Floor::Zero, Reason::Data);
            let parts = vm.repeat_with(len, |vm| vm.unknown_of(Kind::Str));
            vm.new_list(vec![parts])
        }
        _ => vm.unknown_of(Kind::Str),
    }))
}

/// A string never changes, so the same call gives the same result. What it gives is still taken for
/// data, since Tenon does not know how `isalpha()` bears on `isalnum()`.
fn on_unknown(vm: &mut Machine<'_>, text: &Opaque, method: &str, args: &Args) -> Option<Value> {
    if method.contains("split") || method.ends_with("partition") || !args.keywords.is_empty() {
        return None;
    }
    let arguments = args.positional[1..].iter().map(|it| it.unwrapped().as_str());
    let view = View::Method(format!("{method}{:?}", arguments.collect::<Option<Vec<_>>>()?).into());
    Some(vm.view(text, view, |vm| {
        let (source, born) = (vm.lost_here(Reason::Data), text.born);
        let mut symbol =
            |source| vm.symbols.add(Floor::None, Symbol { label: Label::None, source, born });
        match method {
            _ if method.starts_with("is") || method.ends_with("with") => {
                Value::Bool(Pred::Flag(symbol(source), true))
            }
            "find" | "index" | "count" => Value::int(symbol(source)),
            _ => {
                let result = Opaque::new(vm.symbols.tick(), Kind::Str, None, source);
                Value::Unknown(Rc::new(Opaque { born, ..result }))
            }
        }
    }))
}

fn on_known(vm: &mut Machine<'_>, text: &str, method: &str, args: &Args) -> Option<Value> {
    let rest = &args.positional[1..];
    let first = rest.first().and_then(|first| first.unwrapped().as_str());
    let every =
        |test: fn(char) -> bool| Some(Value::bool(!text.is_empty() && text.chars().all(test)));
    let index = |at: usize| Value::count(text[..at].chars().count());
    // Python has tables of its own for these.
    let has_separators = text.contains(|letter| ('\x1c'..='\x1f').contains(&letter));
    if has_separators
        || !text.is_ascii()
            && method != "isascii"
            && (method.starts_with("is") || method == "casefold")
    {
        return None;
    }
    let owned = match (method, first, rest) {
        ("lower" | "casefold", ..) => text.to_lowercase(),
        ("upper", ..) => text.to_uppercase(),
        ("strip" | "lstrip" | "rstrip", ..) if first.is_some() || rest.is_empty() => {
            let strips = |letter: char| {
                first.map_or(letter.is_whitespace(), |letters| letters.contains(letter))
            };
            let text = if method == "rstrip" { text } else { text.trim_start_matches(strips) };
            if method == "lstrip" { text } else { text.trim_end_matches(strips) }.to_owned()
        }
        ("removeprefix", Some(prefix), _) => text.strip_prefix(prefix).unwrap_or(text).to_owned(),
        ("removesuffix", Some(suffix), _) => text.strip_suffix(suffix).unwrap_or(text).to_owned(),
        ("replace", Some(old), [_, Value::Str(new)])
            if text.len().saturating_mul(new.len()) < 1 << 22 =>
        {
            text.replace(old, new)
        }
        ("startswith" | "endswith", _, [affixes]) => {
            let affixes = if let Value::Tuple(affixes) = affixes {
                affixes.as_slice()
            } else {
                std::slice::from_ref(affixes)
            };
            let test = |affix: &Value| {
                affix.as_str().map(|affix| {
                    if method == "endswith" {
                        text.ends_with(affix)
                    } else {
                        text.starts_with(affix)
                    }
                })
            };
            return Some(Value::bool(
                affixes.iter().map(test).collect::<Option<Vec<_>>>()?.contains(&true),
            ));
        }
        ("isdigit" | "isdecimal" | "isnumeric", ..) => return every(char::is_numeric),
        ("isascii", ..) => return Some(Value::bool(text.is_ascii())),
        ("isalpha", ..) => return every(char::is_alphabetic),
        ("isalnum", ..) => return every(char::is_alphanumeric),
        ("isspace", ..) => return every(char::is_whitespace),
        ("islower", ..) => {
            return Some(Value::bool(text != text.to_uppercase() && text == text.to_lowercase()));
        }
        ("isupper", ..) => {
            return Some(Value::bool(text != text.to_lowercase() && text == text.to_uppercase()));
        }
        ("isidentifier", ..) if text.starts_with(char::is_numeric) => return Some(Value::FALSE),
        ("isidentifier", ..) => return every(|letter| letter == '_' || letter.is_alphanumeric()),
        ("find", Some(part), [_]) => return Some(text.find(part).map_or(Value::int(-1), index)),
        ("index", Some(part), [_]) => return text.find(part).map(index),
        ("count", Some(part), [_]) => return Some(Value::count(text.matches(part).count())),
        ("partition" | "rpartition", Some(separator), _) => {
            let (found, missing) = if method == "partition" {
                (text.split_once(separator), [text, "", ""])
            } else {
                (text.rsplit_once(separator), ["", "", text])
            };
            return Some(Value::tuple(
                found
                    .map_or(missing, |(before, after)| [before, separator, after])
                    .map(Value::str)
                    .to_vec(),
            ));
        }
        ("split" | "rsplit", ..) => {
            let most = args.get(2, "maxsplit").map_or(Some(-1), |most| vm.known_int(most))?;
            let pieces = usize::try_from(most).map_or(usize::MAX, |most| most + 1);
            let parts: Vec<&str> = match args.get(1, "sep").filter(|separator| !separator.is_none())
            {
                None if most < 0 => text.split_whitespace().collect(),
                Some(Value::Str(separator)) if method == "split" => {
                    text.splitn(pieces, &**separator).collect()
                }
                Some(Value::Str(separator)) => text
                    .rsplitn(pieces, &**separator)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .collect(),
                _ => return None,
            };
            return Some(vm.new_list(parts.into_iter().map(Value::str).collect()));
        }
        _ => return None,
    };
    Some(vm.string(owned))
}
