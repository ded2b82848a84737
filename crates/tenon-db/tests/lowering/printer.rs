//! Prints lowered bodies as Python, so that tests can read them and CPython can parse them.

use tenon_db::hir::*;
use tenon_db::lower::Lowered;
use tenon_db::unparse::{binary_operator, unparse};

pub fn module(lowered: &Lowered) -> String {
    let mut out = String::new();
    let body = &lowered.bodies[&BodyKey::default()];
    let mut printer = Printer { lowered, body, depth: 0, out: &mut out };
    body.block.iter().for_each(|statement| printer.statement(statement));
    out
}

struct Printer<'a> {
    lowered: &'a Lowered,
    body: &'a Body,
    depth: usize,
    out: &'a mut String,
}

fn join<T>(items: &[T], separator: &str, print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}

fn renamed(name: Option<Name>) -> String {
    name.map_or(String::new(), |name| format!(" as {name}"))
}

fn aliases(aliases: &[Alias]) -> String {
    join(aliases, ", ", |alias| format!("{}{}", alias.name, renamed(alias.rename)))
}

impl Printer<'_> {
    fn expr(&self, expr: &ExprId) -> String {
        unparse(self.body, *expr)
    }

    fn optional(&self, before: &str, expr: &Option<ExprId>) -> String {
        expr.map_or(String::new(), |expr| format!("{before}{}", self.expr(&expr)))
    }

    fn line(&mut self, text: &str) {
        self.out.extend([&"    ".repeat(self.depth), text, "\n"]);
    }

    fn suite(&mut self, header: &str, block: &[Stmt]) {
        self.line(&format!("{header}:{}", if block.is_empty() { " pass" } else { "" }));
        self.depth += 1;
        block.iter().for_each(|statement| self.statement(statement));
        self.depth -= 1;
    }

    fn orelse(&mut self, block: &[Stmt]) {
        if !block.is_empty() {
            self.suite("else", block);
        }
    }

    fn definition(&mut self, decorators: &[ExprId], header: &str, key: BodyKey) {
        decorators.iter().for_each(|decorator| self.line(&format!("@{}", self.expr(decorator))));
        let body = &self.lowered.bodies[&key];
        Printer { lowered: self.lowered, body, depth: self.depth, out: self.out }
            .suite(header, &body.block);
    }

    fn statement(&mut self, statement: &Stmt) {
        let e = |expr| self.expr(expr);
        let text = match statement {
            Stmt::Expr(value) => e(value),
            Stmt::Assign { targets, value } => {
                format!("{} = {}", join(targets, " = ", |it| self.expr(it)), e(value))
            }
            Stmt::AugAssign { target, op, value } => {
                format!("{} {}= {}", e(target), binary_operator(*op).0, e(value))
            }
            Stmt::AnnAssign { target, annotation, value } => {
                format!("{}: {}{}", e(target), e(annotation), self.optional(" = ", value))
            }
            Stmt::Return(value) => format!("return {}", e(value)),
            Stmt::Raise(value) => format!("raise {}", e(value)),
            Stmt::Assert { test, message } => {
                format!("assert {}{}", e(test), self.optional(", ", message))
            }
            Stmt::Delete(targets) => format!("del {}", join(targets, ", ", |it| self.expr(it))),
            Stmt::Import(names) => format!("import {}", aliases(names)),
            Stmt::ImportFrom { level, module, names } => {
                format!(
                    "from {}{} import {}",
                    ".".repeat(*level as usize),
                    module.unwrap_or_default(),
                    aliases(names)
                )
            }
            Stmt::Break => "break".into(),
            Stmt::Continue => "continue".into(),
            Stmt::Broken(names) => format!("<broken>({})", join(names, ", ", Name::to_string)),
            _ => return self.compound(statement),
        };
        self.line(&text);
    }

    fn compound(&mut self, mut statement: &Stmt) {
        let mut keyword = "if";
        while let Stmt::If { test, then, orelse } = statement {
            self.suite(&format!("{keyword} {}", self.expr(test)), then);
            let [next @ Stmt::If { .. }] = &orelse[..] else { return self.orelse(orelse) };
            (keyword, statement) = ("elif", next);
        }
        match statement {
            Stmt::While { test, body, orelse } => {
                self.suite(&format!("while {}", self.expr(test)), body);
                self.orelse(orelse);
            }
            Stmt::For { target, iterable, body, orelse } => {
                self.suite(&format!("for {} in {}", self.expr(target), self.expr(iterable)), body);
                self.orelse(orelse);
            }
            Stmt::With { items, body } => {
                let item = |item: &WithItem| match self.body[item.manager] {
                    Expr::Tuple(_) => format!("({})", self.expr(&item.manager)),
                    _ => self.expr(&item.manager),
                } + &self.optional(" as ", &item.target);
                self.suite(&format!("with {}", join(items, ", ", item)), body);
            }
            Stmt::Try(parts) => {
                self.suite("try", &parts.body);
                for Handler { class, name, body } in &parts.handlers {
                    self.suite(
                        &format!("except{}{}", self.optional(" ", class), renamed(*name)),
                        body,
                    );
                }
                self.orelse(&parts.orelse);
                if parts.handlers.is_empty() || !parts.finally.is_empty() {
                    self.suite("finally", &parts.finally);
                }
            }
            Stmt::Match { subject, cases } => {
                self.line(&format!("match {}:", self.expr(subject)));
                self.depth += 1;
                for Case { pattern, guard, body } in cases {
                    self.suite(
                        &format!("case {}{}", self.pattern(pattern), self.optional(" if ", guard)),
                        body,
                    );
                }
                self.depth -= 1;
            }
            Stmt::Function(function) => {
                let FunctionDef { name, decorators, params, returns, is_async, code, .. } =
                    &**function;
                let FunctionCode::Body(key) = code else { panic!("a `def` has a body") };
                let keyword = if *is_async { "async def" } else { "def" };
                let header = format!(
                    "{keyword} {name}({}){}",
                    self.params(params),
                    self.optional(" -> ", returns)
                );
                self.definition(decorators, &header, *key);
            }
            Stmt::Class(class) => {
                let arguments = join(&class.arguments, ", ", |argument| match argument {
                    Argument::Positional(value) => self.expr(value),
                    Argument::Keyword(name, value) => format!("{name}={}", self.expr(value)),
                    Argument::Star(value) => format!("*{}", self.expr(value)),
                    Argument::DoubleStar(value) => format!("**{}", self.expr(value)),
                });
                self.definition(
                    &class.decorators,
                    &format!("class {}({arguments})", class.name),
                    class.body,
                );
            }
            _ => panic!("{statement:?} has no block"),
        }
    }

    fn params(&self, params: &[Param]) -> String {
        let of = |kind, stars: &'static str| {
            params.iter().filter(move |param| param.kind == kind).map(
                move |Param { name, annotation, default, .. }| {
                    format!(
                        "{stars}{name}{}{}",
                        self.optional(": ", annotation),
                        self.optional("=", default)
                    )
                },
            )
        };
        let has = |kind| params.iter().any(|param| param.kind == kind);
        let parts = of(ParamKind::PositionalOnly, "")
            .chain(has(ParamKind::PositionalOnly).then(|| "/".into()))
            .chain(of(ParamKind::Ordinary, ""))
            .chain(of(ParamKind::VarPositional, "*"))
            .chain(
                (has(ParamKind::KeywordOnly) && !has(ParamKind::VarPositional)).then(|| "*".into()),
            )
            .chain(of(ParamKind::KeywordOnly, ""))
            .chain(of(ParamKind::VarKeyword, "**"));
        parts.collect::<Vec<_>>().join(", ")
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let capture = |name: &Option<Name>| name.map_or("_".into(), |name| name.to_string());
        match pattern {
            // A literal whose value is not kept prints as `...`, which is no pattern.
            Pattern::Value(value) if matches!(self.body[*value], Expr::Str(_)) => self.expr(value),
            Pattern::Value(value) => self.expr(value).replace("...", "1j"),
            Pattern::As(None, name) => capture(name),
            Pattern::As(Some(inner), name) => {
                format!("({}{})", self.pattern(inner), renamed(*name))
            }
            Pattern::Or(items) => format!("({})", join(items, " | ", |item| self.pattern(item))),
            Pattern::Sequence(items) => {
                format!("[{}]", join(items, ", ", |item| self.pattern(item)))
            }
            Pattern::Star(name) => format!("*{}", capture(name)),
            Pattern::Mapping { items, rest } => {
                let items = items.iter().map(|(key, item)| {
                    format!("{}: {}", self.pattern(&Pattern::Value(*key)), self.pattern(item))
                });
                format!(
                    "{{{}}}",
                    items
                        .chain(rest.map(|rest| format!("**{rest}")))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Pattern::Class { class, positional, keywords } => {
                let keywords =
                    keywords.iter().map(|(name, item)| format!("{name}={}", self.pattern(item)));
                let all: Vec<_> =
                    positional.iter().map(|item| self.pattern(item)).chain(keywords).collect();
                format!("{}({})", self.expr(class), all.join(", "))
            }
        }
    }
}
