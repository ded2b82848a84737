//! Written refinements as Python conditions, for the callers that the evaluator cannot see.

use std::rc::Rc;

use tenon_domain::value::{Builtin, ClassId, Code, DType, Flavor, Function, Value, same_items};
use tenon_hir::{Expr, FunctionCode, Name, ParamKind, Stmt};
use tenon_interp::refinement::Type;
use tenon_interp::refinement::jaxtyping::{self, Axis, Size};
use tenon_interp::{Applied, FrameKind, Machine};

use super::INITIAL;
use super::spelling::{Audience, substitute};
use crate::clients::{Clients, Instrumenter};
use crate::instrument::{Guard, GuardKind};

/// How deep inside containers and records a generic record is still looked into.
const DEEPEST_RECORD: u32 = 2;

/// What the conditions of one function or class can refer to.
#[derive(Clone)]
pub(super) struct Context<'a> {
    audience: &'a Audience<'a>,
    code: &'a Code,
    /// The expression for each named axis that an earlier value certainly has.
    axes: Vec<(Name, String)>,
    depth: u32,
}

impl<'a> Context<'a> {
    pub fn new(audience: &'a Audience<'a>, code: &'a Code) -> Context<'a> {
        Context { audience, code, axes: Vec::new(), depth: 0 }
    }

    fn axis(&self, name: Name) -> Option<String> {
        self.axes.iter().find(|(known, _)| *known == name).map(|(_, text)| text.clone())
    }
}

fn all_of(conditions: Vec<String>) -> Option<String> {
    (!conditions.is_empty()).then(|| conditions.join(" and "))
}

/// Parentheses that keep a condition apart from its neighbours are not needed where it has none.
pub(super) fn alone(conditions: Vec<String>) -> Option<String> {
    let text = all_of(conditions)?;
    let statement = tenon_syntax::parse(&text.replace('$', "_")).syntax().first_child()?;
    let is_wrapped = statement.first_child()?.kind() == tenon_syntax::SyntaxKind::ParenExpr;
    Some(if is_wrapped && !text.contains(":=") { text[1..text.len() - 1].to_owned() } else { text })
}

/// Looking at the items of an iterator would use them up.
fn unless_iterator(subject: &str, condition: &str) -> String {
    format!("(hasattr({subject}, \"__next__\") or {condition})")
}

fn dtype_condition(kind: &str, subject: &str) -> Option<String> {
    let name = format!("str({subject}.dtype).split(\".\")[-1]");
    if let Some(exact) = jaxtyping::exact_dtype(kind) {
        return Some(format!("{name} == \"{}\"", exact.name()));
    }
    let families = ["bool", "uint8", "int8", "float32", "bfloat16", "complex64"];
    let allowed = families
        .iter()
        .filter(|example| DType::named(example).is_some_and(|it| jaxtyping::allows(kind, it)));
    let prefixes: Vec<String> =
        allowed.map(|it| format!("\"{}\"", it.trim_end_matches(char::is_numeric))).collect();
    match prefixes.as_slice() {
        all if all.len() == families.len() => None,
        [only] => Some(format!("{name}.startswith({only})")),
        several => Some(format!("{name}.startswith(({}))", several.join(", "))),
    }
}

impl Instrumenter<'_> {
    pub(crate) fn parameter_guards(&mut self, function: &Rc<Function>) -> Vec<Guard> {
        let (params, code) = (&function.def.params, &function.code);
        let Some(own) =
            self.code_of(function).filter(|_| matches!(function.def.code, FunctionCode::Body(_)))
        else {
            return Vec::new();
        };
        let is_parameter = |name: Name| params.iter().any(|param| param.name == name);
        let locals = tenon_hir::effects::rebound_names(&own.body);
        let hides = |_: &Machine<'_>, name| {
            is_parameter(name) || locals.iter().any(|(local, _)| *local == name)
        };
        let audience =
            Audience { hides: &hides, named: &|name| is_parameter(name).then(|| name.to_string()) };
        let (mut context, mut guards) = (Context::new(&audience, code), Vec::new());
        for param in params {
            let wanted = self.annotated_type(code, function.scope.as_ref(), param.annotation);
            let wanted = match param.kind {
                ParamKind::VarPositional => Rc::new(Type::Sequence(Builtin::Tuple, wanted)),
                ParamKind::VarKeyword => Rc::new(Type::Mapping(wanted)),
                _ => wanted,
            };
            let conditions =
                match param.default.is_some_and(|default| code.body[default] == Expr::None) {
                    true => self.unless_none(&context, &wanted, &param.name),
                    false => self.conditions(&mut context, &wanted, &param.name),
                };
            let kinds = alone(conditions)
                .map(GuardKind::Parameter)
                .into_iter()
                .chain(self.wrapper(&context, &wanted));
            guards.extend(kinds.filter_map(|kind| {
                Some(Guard { site: self.site(code.place(param.place))?, kind })
            }));
        }
        // What a function hands back is checked as it is used, with the parameters that are still
        // as they came.
        let is_kept =
            |name: Name| is_parameter(name) && locals.iter().all(|(local, _)| *local != name);
        let audience =
            Audience { hides: &hides, named: &|name| is_kept(name).then(|| name.to_string()) };
        let wanted = self.annotated_type(code, function.scope.as_ref(), function.def.returns);
        if let Some(kind) = self.wrapper(&Context::new(&audience, code), &wanted) {
            let mut results = Vec::from_iter(own.body.exprs.iter().filter_map(|expr| {
                if let Expr::YieldFrom(source) = expr { Some(*source) } else { None }
            }));
            tenon_hir::effects::visit(&own.body.block, &mut |stmt| {
                if let Stmt::Return(result) = stmt
                    && !own.body.is_generator
                    && own.body[*result] != Expr::None
                {
                    results.push(*result);
                }
            });
            let sites = results.into_iter().filter_map(|result| self.site(own.place(result)));
            guards.extend(sites.map(|site| Guard { site, kind: kind.clone() }));
        }
        guards
    }

    fn wrapper(&mut self, context: &Context<'_>, wanted: &Type) -> Option<GuardKind> {
        let mut condition = |part: &Type| {
            Some(
                alone(self.conditions(&mut context.clone(), part, "_tenon_value"))?
                    .replace("_tenon_value", "$0"),
            )
        };
        match wanted {
            _ if !wanted.is_refined() => None,
            Type::Callable(arrow) => Some(GuardKind::Callable {
                arguments: arrow.parameters.iter().flatten().map(&mut condition).collect(),
                result: condition(&arrow.result),
            }),
            Type::Iterable(item) => condition(item).map(GuardKind::Items),
            Type::Refined(base, _) => self.wrapper(context, base),
            Type::Union(members) => members.iter().find_map(|member| self.wrapper(context, member)),
            _ => None,
        }
    }

    /// Those of a dataclass's generated constructor, for the fields that the class itself declares
    /// or inherits.
    pub(crate) fn field_guards(&mut self, class: ClassId) -> Vec<Guard> {
        let (Flavor::Dataclass { fields, init: true, .. }, Some(own)) =
            (self.class(class).flavor.clone(), self.class(class).code.clone())
        else {
            return Vec::new();
        };
        let stored = || fields.iter().filter(|field| !field.init_only);
        let named =
            |name: Name| stored().any(|field| field.name == name).then(|| format!("self.{name}"));
        let (audience, mut guards) =
            (Audience { hides: &|_, name| name == "self", named: &named }, Vec::new());
        let target = |name: Name| {
            own.body.block.iter().find_map(|stmt| match stmt {
                Stmt::AnnAssign { target, .. } if own.body[*target] == Expr::Name(name) => {
                    Some(own.place(*target))
                }
                _ => None,
            })
        };
        for field in stored().filter(|field| !field.name.starts_with("__")) {
            let owner = self.class(field.owner).clone();
            let Some(code) = &owner.code else { continue };
            let wanted = self.annotated_type(code, owner.scope.as_ref(), field.annotation);
            let mut context = Context::new(&audience, code);
            let condition =
                alone(self.conditions(&mut context, &wanted, &format!("self.{}", field.name)));
            let site = self.site(target(field.name).unwrap_or(self.class(class).place));
            guards.extend(
                site.zip(condition)
                    .map(|(site, text)| Guard { site, kind: GuardKind::Field(text) }),
            );
        }
        guards
    }

    /// A written refinement as a condition on the operands of the entry's running operation.
    pub(crate) fn written_condition(&mut self, applied: &Applied<'_>) -> Option<String> {
        let own =
            self.stack().iter().rposition(|activation| activation.frame_kind != FrameKind::Stub)?;
        if self.stack()[own].frame_kind != FrameKind::Entry {
            return None;
        }
        let operands = self
            .checker_mut()
            .operand_parts(own)
            .into_iter()
            .map(|(expr, value)| (format!("${}", expr.0), value));
        let variables =
            self.variables(own).into_iter().map(|(name, value)| (name.to_string(), value));
        let readable: Vec<(String, Value)> = operands.chain(variables).collect();
        let text_of =
            |wanted: &Value| Some(readable.iter().find(|(_, value)| value.same(wanted))?.0.clone());
        let named = |name: Name| {
            let (_, value) = applied.others.iter().find(|(known, _)| *known == name)?;
            text_of(value).or_else(|| applied.is_promise.then(|| format!("{INITIAL}{name}")))
        };
        let audience =
            Audience { hides: &|vm, name| vm.checker().is_local_at(own, name), named: &named };
        let (wanted, whole) = applied.whole;
        match (applied.predicate, text_of(applied.argument)) {
            (Some(predicate), Some(text)) => {
                alone(self.spell_predicate(&audience, predicate, &text)?)
            }
            _ if wanted.has_predicates() || !whole.same(applied.argument) => {
                let mut context = Context::new(&audience, applied.code);
                // A `$` would not pass for Python while the conditions are put together.
                let condition = alone(self.conditions(&mut context, wanted, "_tenon_value"))?;
                Some(condition.replace("_tenon_value", &text_of(whole)?))
            }
            _ => None,
        }
    }

    /// What a type requires of the value of `subject`. Each condition binds at least as tightly as
    /// `and`.
    pub(super) fn conditions(
        &mut self,
        context: &mut Context<'_>,
        wanted: &Type,
        subject: &str,
    ) -> Vec<String> {
        match wanted {
            Type::Refined(base, predicates) => {
                let mut conditions = self.conditions(context, base, subject);
                let is_fragile = matches!(**base, Type::Iterable(_));
                for predicate in predicates {
                    let own = self
                        .spell_predicate(context.audience, predicate, subject)
                        .unwrap_or_default();
                    conditions.extend(
                        own.into_iter()
                            .map(|it| if is_fragile { unless_iterator(subject, &it) } else { it }),
                    );
                }
                conditions
            }
            Type::Shaped { dtype, axes, .. } => {
                let mut conditions = self.axis_conditions(context, axes, subject);
                conditions.extend(
                    dtype_condition(dtype, subject)
                        .filter(|_| !(context.audience.hides)(self, name!("str"))),
                );
                conditions
            }
            Type::Union(_) => self.unless_none(context, wanted, subject),
            Type::Generic(class, arguments, _) if context.depth < DEEPEST_RECORD => {
                Vec::from_iter(self.record_condition(context, (*class, arguments), subject))
            }
            Type::Tuple(members) => (members.iter().enumerate())
                .flat_map(|(at, member)| {
                    self.conditions(context, member, &format!("{subject}[{at}]"))
                })
                .collect(),
            Type::Sequence(_, item) | Type::Mapping(item) => {
                let name = format!("_item{}", "_".repeat(context.depth as usize));
                let each = self.conditions(
                    &mut Context { depth: context.depth + 1, ..context.clone() },
                    item,
                    &name,
                );
                let all = self
                    .stack()
                    .len()
                    .checked_sub(1)
                    .map(|top| self.checker().builtin_at(top, "all"));
                let all = all.filter(|_| !(context.audience.hides)(self, name!("all")));
                all.zip(alone(each))
                    .map(|(all, each)| match wanted {
                        Type::Mapping(_) => {
                            format!("{all}({each} for {name} in {subject}.values())")
                        }
                        _ => unless_iterator(
                            subject,
                            &format!("{all}({each} for {name} in {subject})"),
                        ),
                    })
                    .into_iter()
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// For a generic record, and for those of the same type that it links to. They are walked in a
    /// growing list, since a chain may be longer than Python can recurse.
    fn record_condition(
        &mut self,
        context: &Context<'_>,
        (class, arguments): (ClassId, &[Value]),
        subject: &str,
    ) -> Option<String> {
        let is_same = |it: &Type| matches!(it, Type::Generic(own, given, _) if *own == class && same_items(given, arguments));
        let is_link =
            |it: &Type| is_same(it) || matches!(it, Type::Union(all) if all.iter().any(is_same));
        let (links, fields): (Vec<_>, Vec<_>) =
            self.field_types(class, arguments).into_iter().partition(|(_, it)| is_link(it));
        let (all, node) = (format!("_nodes{}", context.depth), format!("_node{}", context.depth));
        let own = if links.is_empty() { subject } else { &node };
        let (mut inner, mut parts) =
            (Context { depth: context.depth + 1, ..context.clone() }, Vec::new());
        for (name, wanted) in &fields {
            parts.extend(self.conditions(&mut inner, wanted, &format!("{own}.{name}")));
        }
        let hides = |name| (context.audience.hides)(self, name);
        // Only records that can change may link in a ring.
        let ends = links.is_empty() || self.is_immutable(class);
        let each =
            all_of(parts).filter(|_| ends && !hides(name!("all")) && !hides(name!("hasattr")))?;
        let absent =
            links.iter().chain(&fields).map(|(it, _)| format!("not hasattr({own}, \"{it}\") or "));
        let absent: String = absent.collect();
        let next: String = links.iter().map(|(name, _)| format!("{node}.{name}, ")).collect();
        Some(match links.is_empty() {
            true => format!("({absent}{each})"),
            false => format!(
                "(lambda {all}: all({absent}{each} and not {all}.extend([{next}]) for {node} in {all}))([{subject}])"
            ),
        })
    }

    /// The conditions on a value that may also be `None`, and so names no axis for the others.
    fn unless_none(&mut self, context: &Context<'_>, wanted: &Type, subject: &str) -> Vec<String> {
        let members: Vec<&Type> = match wanted {
            Type::Union(members) => {
                members.iter().filter(|member| !matches!(member, Type::None)).collect()
            }
            _ => vec![wanted],
        };
        let [only] = members.as_slice() else { return self.one_of(context, &members, subject) };
        let condition = alone(self.conditions(&mut context.clone(), only, subject));
        condition
            .map(|condition| format!("({subject} is None or {condition})"))
            .into_iter()
            .collect()
    }

    /// The value meets one of the members whose class it has, if those are built in.
    fn one_of(&mut self, context: &Context<'_>, members: &[&Type], subject: &str) -> Vec<String> {
        // The condition on a record holds of any other value.
        let mut others = members.iter().filter(|it| it.is_refined() || matches!(it, Type::Any));
        if let (Some(record @ Type::Generic(..)), None) = (others.next(), others.next()) {
            return self.conditions(&mut context.clone(), record, subject);
        }
        let (mut classes, mut alternatives) = (Vec::new(), Vec::new());
        for member in members {
            let class = match member
                .class()
                .and_then(|class| Some((class.builtin()?, self.class(class).name)))
            {
                Some((Builtin::Float, _)) => "(int, float)",
                Some((_, name)) => name.as_str(),
                None if member.is_refined() || matches!(member, Type::Any) => return Vec::new(),
                None => continue,
            };
            let own = self.conditions(&mut context.clone(), member, subject);
            alternatives
                .extend(all_of([vec![format!("isinstance({subject}, {class})")], own].concat()));
            classes.push(class);
        }
        let condition = format!(
            "(not isinstance({subject}, ({},)) or {})",
            classes.join(", "),
            alternatives.join(" or ")
        );
        Vec::from_iter(members.iter().any(|member| member.is_refined()).then_some(condition))
    }

    fn axis_conditions(
        &mut self,
        context: &mut Context<'_>,
        axes: &[Axis],
        subject: &str,
    ) -> Vec<String> {
        let (run, count) =
            (axes.iter().position(|axis| matches!(axis.size, Size::Run(_))), axes.len());
        let mut conditions = match run {
            None => vec![format!("{subject}.ndim == {count}")],
            Some(_) if count > 1 => vec![format!("{subject}.ndim >= {}", count - 1)],
            Some(_) => Vec::new(),
        };
        for (at, axis) in axes.iter().enumerate() {
            let actual = match run {
                Some(run) if run == at && at + 1 == count => format!("{subject}.shape[{at}:]"),
                Some(run) if run == at => format!("{subject}.shape[{at}:-{}]", count - at - 1),
                Some(run) if run < at => format!("{subject}.shape[-{}]", count - at),
                _ => format!("{subject}.shape[{at}]"),
            };
            let expected = match &axis.size {
                Size::Fixed(size) => Some(size.to_string()),
                Size::Run(_) if axis.broadcastable => None,
                Size::Named(name) | Size::Run(Some(name)) => context.axis(*name).or_else(|| {
                    context.axes.extend((!axis.broadcastable).then(|| (*name, actual.clone())));
                    None
                }),
                Size::Formula(text) => substitute(text, &mut |name, _| {
                    let known = match name.strip_prefix(jaxtyping::ARGUMENT) {
                        Some(argument) => (context.audience.named)(argument.into()),
                        None => context
                            .axis(name.into())
                            .or_else(|| (context.audience.named)(name.into())),
                    };
                    let builtin = || {
                        ["min", "max"].contains(&name).then(|| {
                            self.spell_global(context.audience, context.code, name.into())
                        })?
                    };
                    Some((known.or_else(builtin)?, false))
                }),
                _ => None,
            };
            conditions.extend(expected.map(|expected| match axis.broadcastable {
                true => format!("{actual} in (1, {expected})"),
                false => format!("{actual} == {expected}"),
            }));
        }
        conditions
    }
}
