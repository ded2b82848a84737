//! The intrinsics for what holds only in a scenario: arguments, choices and the environment.

use std::sync::Arc;

use tenon_db::{installed_version, settings};
use tenon_domain::state::Label;
use tenon_domain::value::{Kind, Reason, Value};
use tenon_logic::{Floor, Int};

use super::{Native, Outcome, raw};
use crate::eval::Args;
use crate::scenario::program_path;
use crate::{Machine, Pick, Scenario, Switches};

/// Each choice costs an evaluation of the script.
const MOST_CHOICES: usize = 8;

pub(super) static INTRINSICS: &[Native] = &[
    raw("script_arguments", script_arguments),
    raw("in_scenario", in_scenario),
    raw("unless_set", unless_set),
    raw("one_of", one_of),
    raw("named_size", named_size),
    raw("script_path", |vm, _| {
        let path = vm.policy.file.path(vm.db);
        Ok(Some(text_or_none(
            vm.consult().filter(|_| path.is_absolute()).map(|_| program_path(path)),
        )))
    }),
    raw("working_folder", |vm, _| {
        Ok(Some(text_or_none(vm.working_folders().first().map(|folder| program_path(folder)))))
    }),
    raw("hub_cache_folder", |vm, _| {
        let folder = settings(vm.db, vm.policy.file).hub_cache.as_deref();
        Ok(Some(text_or_none(vm.consult().and(folder).map(program_path))))
    }),
    raw("installed_version", |vm, args| {
        let package = text(args, 0, "package");
        let version = package.and_then(|it| installed_version(vm.db, vm.policy.file, it.into()));
        Ok(Some(text_or_none(version)))
    }),
];

pub(super) fn text<'a>(args: &'a Args, position: usize, name: &str) -> Option<&'a str> {
    args.get(position, name)?.as_str()
}

pub(super) fn text_or_none(text: Option<impl AsRef<str>>) -> Value {
    text.map_or(Value::None, |text| Value::str(text.as_ref()))
}

/// Words that are not constant come from formatting a value that is not.
fn words<'a>(args: &'a Args, position: usize, name: &str) -> &'a str {
    text(args, position, name).unwrap_or("its default settings")
}

fn script_arguments(vm: &mut Machine<'_>, _: &Args) -> Outcome {
    let db = vm.db;
    let is_known =
        |it: &&Scenario| it.run.is_some() || !it.recording.is_some_and(|it| it.had_arguments(db));
    let Some(scenario) = vm.consult().filter(is_known) else { return Ok(Some(Value::None)) };
    let arguments = scenario.run.as_ref().map(|run| run.arguments.clone()).unwrap_or_default();
    if !arguments.is_empty() && !vm.grants(&format!("`{}`", arguments.join(" ")), None) {
        return Ok(Some(Value::None));
    }
    Ok(Some(vm.new_list(arguments.iter().map(|word| Value::str(word)).collect())))
}

fn in_scenario(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(value) = args.get(0, "value") else { return Ok(None) };
    let site = if let Value::Int(_, place) = value { vm.site(*place) } else { None };
    if matches!(value, Value::Unknown(_)) || vm.grants(words(args, 1, "words"), site) {
        return Ok(Some(value.clone()));
    }
    Ok(Some(vm.any_like(value)))
}

fn unless_set(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let (Some(default), Some(other)) = (args.get(0, "default"), args.get(1, "other")) else {
        return Ok(None);
    };
    let particulars = vm.world.consulted.particulars;
    let switches = if vm.runs_project_code() && vm.shares_calls {
        vm.consult().map(|it| it.switches)
    } else {
        None
    };
    vm.world.consulted.switches |= switches.is_some();
    let is_set = match switches {
        None => true,
        Some(Switches::Unset) => !vm.grants(words(args, 2, "unset"), None),
        Some(Switches::EitherWay) => vm.grants(words(args, 3, "set"), None),
    };
    if is_set && switches == Some(Switches::EitherWay) {
        vm.world.consulted.particulars = particulars;
    }
    Ok(Some(if is_set { other } else { default }.clone()))
}

fn one_of(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(listed) = args.get(0, "choices") else { return Ok(None) };
    let choices = vm.known_items(listed).unwrap_or_default();
    let template: Arc<str> = words(args, 1, "words").into();
    let picks = vm.consult().and_then(|scenario| scenario.picks.as_ref());
    let may_pick = picks.is_some() && choices.len() <= MOST_CHOICES;
    let chosen = match picks.into_iter().flatten().find(|(words, _)| *words == template) {
        Some((_, Pick::Text(text))) => Some(Value::Str(text.clone())),
        Some((_, Pick::Position(position))) => choices.get(*position).cloned(),
        None => choices.first().filter(|_| may_pick).cloned(),
    };
    for position in (1..choices.len()).filter(|_| may_pick) {
        vm.world.consulted.offer(template.clone(), Pick::Position(position));
    }
    if let Some(choice) = chosen {
        let shown = vm.text_of(&choice).unwrap_or_else(|| "...".into());
        if vm.grants(&template.replace("{}", &shown), None) {
            return Ok(Some(choice));
        }
    }
    if listed.is_none() {
        let text = vm.any_like(&Value::str(""));
        if let (Value::Unknown(opaque), true) = (&text, may_pick) {
            vm.world.typed.push((opaque.clone(), template));
        }
        return Ok(Some(text));
    }
    let is_alike = |[a, b]: &[Value; 2]| std::mem::discriminant(a) == std::mem::discriminant(b);
    let model = choices.first().filter(|_| choices.array_windows().all(is_alike));
    Ok(Some(vm.any_like(model.unwrap_or(&Value::None))))
}

fn named_size(vm: &mut Machine<'_>, args: &Args) -> Outcome {
    let Some(name) = text(args, 0, "name") else { return Ok(None) };
    let owner = args.get(1, "owner").map_or(Some(""), Value::as_str);
    let key = owner.map(|owner| (name.into(), owner.into()));
    if let Some(size) = key.as_ref().and_then(|key| vm.world.named_sizes.get(key)) {
        return Ok(Some(size.clone()));
    }
    let source = vm.lost_here(Reason::Data);
    let size =
        Value::int(Int::from(vm.symbols.fresh(Floor::One, Label::Text(name.into()), source)));
    vm.world.named_sizes.extend(key.map(|key| (key, size.clone())));
    Ok(Some(size))
}

impl Machine<'_> {
    /// An unknown value, of the same type for a number or a string.
    pub(super) fn any_like(&mut self, model: &Value) -> Value {
        let reason = Reason::Stated("reads it at run time".into());
        let kind = match model {
            Value::Bool(_) => return Value::Bool(self.fresh_flag(reason)),
            Value::Int(..) => return Value::int(self.fresh_int(Floor::None, reason)),
            Value::Float(_) | Value::Ratio(_) => Kind::Float,
            Value::Str(_) => Kind::Str,
            _ => Kind::Any,
        };
        self.opaque(kind, None, self.lost_here(reason))
    }
}
