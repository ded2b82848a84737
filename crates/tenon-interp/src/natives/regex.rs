//! Regular expressions, for the `re` stub: models decode their layouts from strings.

use regex_lite::{Captures, Regex};
use tenon_domain::cost;
use tenon_domain::value::Value;

use super::{Native, Outcome, raw};
use crate::Machine;
use crate::eval::Args;

pub(super) static FUNCTIONS: &[Native] = &[raw("_matches", matches)];

/// `None` wherever this engine might differ from Python's.
fn matches(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let [Value::Str(pattern), Value::Str(text)] = args.positional.as_slice() else {
        return Ok(Some(Value::None));
    };
    let differs =
        ["[[", "&&", "--", "~~", "{,", r"\<", r"\>"].iter().any(|piece| pattern.contains(piece));
    vm.spend(cost::REGEX + cost::scan(pattern.len() * text.len()))?;
    let (Ok(regex), false) =
        (Regex::new(pattern), differs || !text.is_ascii() || text.contains('\n'))
    else {
        return Ok(Some(Value::None));
    };
    let spans = |groups: &Captures<'_>| {
        let span = |group: Option<regex_lite::Match<'_>>| match group {
            Some(group) => {
                Value::tuple(vec![Value::count(group.start()), Value::count(group.end())])
            }
            None => Value::tuple(vec![Value::int(-1); 2]),
        };
        Value::tuple(groups.iter().map(span).collect())
    };
    // Unlike the engine's own iterator, Python allows an empty match right after another match.
    let (mut found, mut start) = (Vec::new(), 0);
    while let Some(groups) = (start <= text.len()).then(|| regex.captures_at(text, start)).flatten()
    {
        start =
            groups.get(0).map_or(usize::MAX, |whole| whole.end() + usize::from(whole.is_empty()));
        found.push(spans(&groups));
    }
    let names = regex.capture_names().map(|name| Value::str(name.unwrap_or_default())).collect();
    Ok(Some(Value::tuple(vec![Value::tuple(found), Value::tuple(names)])))
}
