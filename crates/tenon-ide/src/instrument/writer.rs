//! The text that is inserted: asserts, the calls around operands, and the functions that those
//! need.

use std::cmp::Reverse;

use tenon_infer::{GuardKind, INITIAL};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::ast::{self, AstNode};
use tenon_syntax::{SyntaxNode, SyntaxToken, TextSize};

use super::condition::{Condition, label};
use super::placement::{Placed, Position};
use super::selection::{Selected, What};
use super::{Assertion, Blame, PREFIX};
use crate::edit::{Layout, TextEdit};
use crate::outline::nodes_around;

const PRELUDE: &str = include_str!("prelude.py");

/// The order of insertions at one offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The end of a call, with its start and its number: the innermost comes first.
    Closing(Reverse<TextSize>, usize),
    After,
    Definitions,
    Guard,
    Assert,
    /// The start of a call, with its end and its number: the outermost comes first.
    Opening(Reverse<TextSize>, Reverse<usize>),
}

struct Insertion {
    at: TextSize,
    rank: Rank,
    text: String,
    assertion: Option<Assertion>,
}

struct Writer<'a> {
    root: &'a SyntaxNode,
    layout: Layout<'a>,
    /// One level of indentation, which may take a look at every line to find.
    step: &'a str,
    insertions: Vec<Insertion>,
    /// The functions that each hold one assert.
    helpers: Vec<(String, Assertion)>,
    slots: usize,
}

/// The insertions in order, and their asserts in the same order.
pub(super) fn write(
    text: &str,
    root: &SyntaxNode,
    selected: Vec<Selected>,
) -> (Vec<TextEdit>, Vec<Assertion>) {
    let layout = Layout::new(text);
    let mut writer = Writer {
        root,
        step: layout.step(),
        layout,
        insertions: Vec::new(),
        helpers: Vec::new(),
        slots: 0,
    };
    for Selected { assertion, what } in selected {
        match what {
            What::Operation(placed) => writer.operation(&placed, assertion),
            What::Guard(GuardKind::After(condition)) => _ = writer.after(&condition, assertion),
            What::Guard(kind) => _ = writer.guard(&kind, assertion),
        }
    }
    writer.definitions();
    let mut insertions = writer.insertions;
    insertions.sort_by_key(|insertion| (insertion.at, insertion.rank));
    let assertions =
        insertions.iter_mut().filter_map(|insertion| insertion.assertion.take()).collect();
    (
        insertions
            .into_iter()
            .map(|insertion| TextEdit::insert(insertion.at, insertion.text))
            .collect(),
        assertions,
    )
}

/// The token that ends the logical line before a statement. `Err` if the statement does not start
/// its line.
fn end_of_line_before(statement: &SyntaxNode) -> Result<Option<SyntaxToken>, ()> {
    let mut before =
        std::iter::successors(statement.first_token(), SyntaxToken::prev_token).skip(1);
    match before.find(|token| !token.kind().is_trivia()) {
        Some(token) if token.kind() != Newline => Err(()),
        token => Ok(token),
    }
}

/// The first statement of a function after its docstring.
fn first_statement(function: &SyntaxNode) -> Option<SyntaxNode> {
    let mut statements = ast::FunctionDef::cast(function.clone())?.body()?.statements();
    let first = statements.next()?;
    Some(if first.is_string() { statements.next()? } else { first }.syntax().clone())
}

/// The words for an operation, as in "`self.fc` needs".
fn subject(placed: &Placed) -> String {
    let site = &placed.site;
    let is_whole = placed.operands.contains(site);
    match site.first_child().filter(|_| site.kind() == CallExpr && !is_whole) {
        Some(callee)
            if callee.descendants().any(|part| matches!(part.kind(), CallExpr | BinaryExpr)) =>
        {
            let method = ast::AttributeExpr::cast(callee.clone()).and_then(|access| access.name());
            format!("`{}`", method.map_or_else(|| label(&callee), |name| name.text().to_owned()))
        }
        Some(callee) => format!("`{}`", label(&callee)),
        None if is_whole => {
            match site.ancestors().find(|outer| !outer.kind().is_expression()).map(|it| it.kind()) {
                Some(ReturnStmt) => "the result".to_owned(),
                Some(AnnAssignStmt) => "the annotation".to_owned(),
                _ => format!("`{}`", label(site)),
            }
        }
        None => format!("`{}`", label(site)),
    }
}

impl Writer<'_> {
    fn insert(&mut self, at: TextSize, rank: Rank, text: String, assertion: Option<Assertion>) {
        self.insertions.push(Insertion { at, rank, text, assertion });
    }

    /// Puts a simple statement, or a decorator, before a statement.
    fn before(
        &mut self,
        statement: &SyntaxNode,
        rank: Rank,
        line: &str,
        assertion: Option<Assertion>,
    ) {
        let start = statement.text_range().start();
        let text = match self.layout.indent(start).filter(|_| end_of_line_before(statement).is_ok())
        {
            Some(indent) => format!("{line}{}{indent}", self.layout.newline()),
            None => format!("{line}; "),
        };
        self.insert(start, rank, text, assertion);
    }

    /// Makes an expression the first argument of a call.
    fn around(&mut self, node: &SyntaxNode, function: &str, arguments: &[String]) {
        let node = node
            .parent()
            .filter(|it| node.kind() == YieldExpr && it.kind() == ParenExpr)
            .unwrap_or(node.clone());
        let is_bare_tuple = node.kind() == TupleExpr
            && node.first_child_or_token().is_some_and(|it| it.kind() != LParen);
        let (open, close) =
            if is_bare_tuple || node.kind() == YieldExpr { ("(", ")") } else { ("", "") };
        let follows_word = node.first_token().and_then(|first| first.prev_token());
        let gap = if follows_word.is_some_and(|it| it.text().ends_with(char::is_alphabetic)) {
            " "
        } else {
            ""
        };
        let (range, number) = (node.text_range(), self.insertions.len());
        let rest: String = arguments.iter().map(|argument| format!(", {argument}")).collect();
        self.insert(
            range.start(),
            Rank::Opening(Reverse(range.end()), Reverse(number)),
            format!("{gap}{function}({open}"),
            None,
        );
        self.insert(
            range.end(),
            Rank::Closing(Reverse(range.start()), number),
            format!("{close}{rest})"),
            None,
        );
    }

    /// Defines a function that runs an assert and returns its first parameter, and gives its name.
    fn helper(&mut self, parameters: &[String], assert: &str, assertion: Assertion) -> String {
        let (name, step) = (format!("{PREFIX}check_{}", self.helpers.len() + 1), self.step);
        let text = format!(
            "def {name}({}):\n{step}{assert}\n{step}return {}",
            parameters.join(", "),
            parameters[0]
        );
        self.helpers.push((text, assertion));
        name
    }

    fn operation(&mut self, placed: &Placed, assertion: Assertion) {
        let condition = Condition::new(&placed.check.template);
        condition
            .variables()
            .iter()
            .for_each(|variable| _ = self.keep_initial(&placed.site, variable));
        let requirement = format!("{} needs `{}`", subject(placed), placed.check.assertion);
        let labels = placed.operands.iter().map(label);
        let (last, kept) = match &placed.position {
            Position::Around { last, kept } => (last, kept),
            Position::Before(statement) => {
                let operands: Vec<_> =
                    labels.zip(placed.operands.iter().map(ToString::to_string)).collect();
                return self.before(
                    statement,
                    Rank::Assert,
                    &condition.assert(&requirement, &operands),
                    Some(assertion),
                );
            }
        };
        let variables = condition.variables();
        let (mut parameters, mut arguments, mut names) =
            (vec![String::new()], Vec::new(), Vec::new());
        let mut taken: Vec<String> = condition.words();
        taken.extend(placed.operands.iter().map(ToString::to_string));
        let mut fresh = || {
            let mut candidates = (1..)
                .map(|number| if number == 1 { "value".into() } else { format!("value_{number}") });
            let name: String = candidates.find(|name| !taken.contains(name)).unwrap_or_default();
            taken.push(name.clone());
            name
        };
        for operand in &placed.operands {
            let (text, is_kept) = (operand.to_string(), kept.contains(operand));
            let name = if operand.kind() == NameExpr && !is_kept { text.clone() } else { fresh() };
            if operand == last {
                parameters[0].clone_from(&name);
            } else if is_kept {
                self.slots += 1;
                self.around(operand, &format!("{PREFIX}keep"), &[self.slots.to_string()]);
                arguments.push((name.clone(), format!("{PREFIX}kept({})", self.slots)));
            } else {
                arguments.push((name.clone(), text));
            }
            names.push(name);
        }
        if parameters[0].is_empty() {
            parameters[0] = fresh();
        }
        let mut passed = Vec::new();
        for (name, argument) in
            arguments.into_iter().chain(variables.into_iter().map(|name| (name.clone(), name)))
        {
            if !parameters.contains(&name) {
                parameters.push(name);
                passed.push(argument);
            }
        }
        let assert = condition.assert(&requirement, &labels.zip(names).collect::<Vec<_>>());
        let helper = self.helper(&parameters, &assert, assertion);
        self.around(last, &helper, &passed);
    }

    /// Asserts a condition once a call has returned, or the statement of a store is done.
    fn after(&mut self, text: &str, assertion: Assertion) -> Option<()> {
        let site = nodes_around(self.root, assertion.range).find(|it| it.kind().is_expression())?;
        let condition = Condition::new(text);
        let assert = condition.assert(&format!("`{}` must keep `{text}`", label(&site)), &[]);
        if site.kind() == CallExpr {
            let mut variables = condition.variables();
            variables.sort();
            variables.dedup();
            let parameters = [vec!["_result".to_owned()], variables.clone()].concat();
            let helper = self.helper(&parameters, &assert, assertion);
            self.around(&site, &helper, &variables);
            return Some(());
        }
        let statement = site.ancestors().find(|it| it.kind().is_statement())?;
        let range = statement.text_range();
        let indent =
            self.layout.indent(range.start()).filter(|_| end_of_line_before(&statement).is_ok());
        let inside = statement.children().find(|it| it.kind() == Block);
        match (inside.as_ref().map_or(statement.next_sibling(), SyntaxNode::first_child), indent) {
            (Some(next), _) if inside.is_some() || end_of_line_before(&next).is_err() => {
                self.before(&next, Rank::After, &assert, Some(assertion))
            }
            (_, Some(indent)) => {
                let line = format!("{}{indent}{assert}", self.layout.newline());
                self.insert(self.layout.line(range.end()).end(), Rank::After, line, Some(assertion))
            }
            (_, None) => {
                self.insert(range.end(), Rank::After, format!("; {assert}"), Some(assertion))
            }
        }
        Some(())
    }

    fn guard(&mut self, kind: &GuardKind, assertion: Assertion) -> Option<()> {
        let definition = nodes_around(self.root, assertion.range)
            .find(|it| matches!(it.kind(), FunctionDef | ClassDef))?;
        let owner = definition.children_with_tokens().find(|part| part.kind() == Name)?.to_string();
        let needs = |condition: &str| {
            Condition::new(condition).assert(&format!("`{owner}` needs `{condition}`"), &[])
        };
        match kind {
            GuardKind::Parameter(condition) => self.before(
                &first_statement(&definition)?,
                Rank::Guard,
                &needs(condition),
                Some(assertion),
            ),
            GuardKind::Field(condition) => {
                let helper = self.helper(&["self".into()], &needs(condition), assertion);
                self.before(&definition, Rank::Assert, &format!("@{PREFIX}fields({helper})"), None);
            }
            GuardKind::After(_) => {}
            GuardKind::Callable { .. } | GuardKind::Items(_) => {
                let range = assertion.range;
                let result = nodes_around(self.root, range)
                    .find(|node| node.kind().is_expression() && node.text_range() == range);
                let name = match &result {
                    Some(_) => format!("{owner}(...)"),
                    None => self.root.covering_element(range).into_token()?.text().to_owned(),
                };
                let (function, arguments) = self.wrapping(&name, kind, &assertion);
                match result {
                    Some(result) => self.around(&result, &function, &arguments),
                    None => self.before(
                        &first_statement(&definition)?,
                        Rank::Guard,
                        &format!("{name} = {function}({name}, {})", arguments.join(", ")),
                        None,
                    ),
                }
            }
        }
        Some(())
    }

    /// Keeps the value that a parameter has at the start of the function around `site`.
    fn keep_initial(&mut self, site: &SyntaxNode, variable: &str) -> Option<()> {
        let line = format!("{variable} = {}", variable.strip_prefix(INITIAL)?);
        let first = first_statement(&site.ancestors().find(|it| it.kind() == FunctionDef)?)?;
        let is_there =
            |it: &Insertion| it.at == first.text_range().start() && it.text.starts_with(&line);
        if !self.insertions.iter().any(is_there) {
            self.before(&first, Rank::Guard, &line, None);
        }
        Some(())
    }

    /// The function that wraps a function or an iterable, and its arguments after that.
    fn wrapping(
        &mut self,
        name: &str,
        kind: &GuardKind,
        assertion: &Assertion,
    ) -> (String, Vec<String>) {
        let (function, parts): (_, Vec<_>) = match kind {
            GuardKind::Callable { arguments, result } => {
                let arguments = arguments.iter().map(|condition| {
                    (condition.as_deref(), "argument", "must be given", Blame::Call)
                });
                (
                    "wrap",
                    arguments
                        .chain([(result.as_deref(), "result", "must give", Blame::Supplier)])
                        .collect(),
                )
            }
            GuardKind::Items(condition)
            | GuardKind::Parameter(condition)
            | GuardKind::After(condition)
            | GuardKind::Field(condition) => {
                ("each", vec![(Some(condition.as_str()), "item", "must give", Blame::Supplier)])
            }
        };
        let mut context: Vec<String> = parts
            .iter()
            .filter_map(|part| part.0)
            .flat_map(|it| Condition::new(it).variables())
            .collect();
        context.sort();
        context.dedup();
        let mut checks = Vec::new();
        for (template, role, verb, blame) in parts {
            checks.push(template.map_or("None".to_owned(), |template| {
                let value = if context.iter().any(|name| name == role) {
                    format!("_{role}")
                } else {
                    role.to_owned()
                };
                let requirement = format!("`{name}` {verb} `{}`", template.replace("$0", role));
                let assert = Condition::new(template)
                    .assert(&requirement, &[(role.to_owned(), value.clone())]);
                self.helper(
                    &[vec![value], context.clone()].concat(),
                    &assert,
                    Assertion { blame, ..assertion.clone() },
                )
            }));
        }
        let checks = format!("({}{})", checks.join(", "), if checks.len() == 1 { "," } else { "" });
        (format!("{PREFIX}{function}"), [vec![checks], context].concat())
    }

    /// Adds the functions that the insertions call, after the file's docstring and first imports.
    fn definitions(&mut self) {
        let is_header = |(at, statement): &(usize, ast::Stmt)| {
            matches!(statement.syntax().kind(), ImportStmt | ImportFromStmt)
                || (*at == 0 && statement.is_string())
        };
        let statements: Vec<_> =
            self.root.children().filter_map(ast::Stmt::cast).enumerate().collect();
        let Some(first) = statements.iter().position(|statement| !is_header(statement)) else {
            return;
        };
        let mut line_starts =
            statements[..=first].iter().rev().map(|(_, statement)| statement.syntax());
        let at = line_starts.find_map(|statement| match end_of_line_before(statement).ok()? {
            Some(newline) => Some(newline.text_range().end()),
            None => Some(self.layout.line(statement.text_range().start()).start()),
        });
        let helpers = std::mem::take(&mut self.helpers);
        let texts =
            self.insertions.iter().map(|it| &it.text).chain(helpers.iter().map(|(text, _)| text));
        let mut calls: String = texts.map(String::as_str).collect();
        let mut definitions = Vec::new();
        for function in PRELUDE.split("\n\n\n").map(str::trim_end) {
            if function
                .strip_prefix("def ")
                .and_then(|it| it.split_inclusive('(').next())
                .is_some_and(|it| calls.contains(it))
            {
                calls += function;
                definitions.push((function.replace("    ", self.step), None));
            }
        }
        for (text, assertion) in
            definitions.into_iter().chain(helpers.into_iter().map(|(text, it)| (text, Some(it))))
        {
            let text = format!("\n\n{text}\n").replace('\n', self.layout.newline());
            self.insert(at.unwrap_or_default(), Rank::Definitions, text, assertion);
        }
    }
}
