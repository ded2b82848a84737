//! From a function's code to its terms and rules.

use std::rc::Rc;

use tenon_db::hir::{
    Argument, BinaryOp, Body, BodyKey, Clause, CompareOp, ComprehensionKind, Expr, ExprId,
    FStringPart, FunctionCode, FunctionDef, Name, ParamKind, Stmt, UnaryOp,
};
use tenon_db::lower::Lowered;

use crate::annotation::{self, only_binder};
use crate::program::{Parameter, Rule, Term, TermId};
use crate::{Program, Type};

/// What a name stands for. A `def` keeps its parameters, so that defaults and keywords can be used.
#[derive(Clone)]
struct Binding {
    term: TermId,
    header: Option<Rc<Header>>,
}

struct Header {
    parameters: Vec<(Name, ParamKind, TermId)>,
    result: TermId,
}

#[derive(Default)]
struct Scope {
    names: Vec<(Name, Binding)>,
    returned: Vec<TermId>,
}

struct Collector<'a> {
    file: &'a Lowered,
    module: &'a Body,
    program: Program,
    scopes: Vec<Scope>,
}

/// The `def` of a body whose name is at `place`.
pub fn definition_at(block: &[Stmt], place: ExprId) -> Option<&FunctionDef> {
    block.iter().find_map(|stmt| match stmt {
        Stmt::Function(def) => (def.place == place).then_some(&**def),
        Stmt::If { then: first, orelse: second, .. }
        | Stmt::While { body: first, orelse: second, .. }
        | Stmt::For { body: first, orelse: second, .. } => {
            definition_at(first, place).or_else(|| definition_at(second, place))
        }
        Stmt::With { body, .. } => definition_at(body, place),
        Stmt::Try(attempt) => (attempt.handlers.iter().map(|handler| &handler.body))
            .chain([&attempt.body, &attempt.orelse, &attempt.finally])
            .find_map(|block| definition_at(block, place)),
        _ => None,
    })
}

impl Program {
    /// The function that `outer`, a body of `file`, defines by `def`. The parameters named in
    /// `objects` are known to be no numbers or functions, as `self` and tensors are.
    pub fn of(file: &Lowered, outer: &Body, def: &FunctionDef, objects: &[Name]) -> Program {
        let Some(module) = file.bodies.get(&BodyKey::default()) else { return Program::default() };
        let mut collector =
            Collector { file, module, program: Program::default(), scopes: Vec::new() };
        collector.function(outer, def, objects);
        collector.program
    }
}

impl Collector<'_> {
    fn term(&mut self, term: Term) -> TermId {
        self.program.terms.push(term);
        self.program.terms.len() - 1
    }

    fn known(&mut self, known: Type) -> TermId {
        self.term(Term::Known(known))
    }

    fn flows(&mut self, value: TermId, declared: TermId) {
        self.program.rules.push(Rule::Flows(value, declared));
    }

    /// Evaluates an expression whose value goes where a type is declared.
    fn give(&mut self, body: &Body, expr: ExprId, declared: Type) {
        let value = self.expr(body, expr);
        // Whoever gets a function may call it with anything.
        if let (Term::Function(parts), Type::Unread) = (&self.program.terms[value], &declared) {
            for part in parts.clone() {
                let unread = self.known(Type::Unread);
                self.flows(part, unread);
            }
        }
        let declared = self.known(declared);
        self.flows(value, declared);
    }

    fn declared(&self, body: &Body, annotation: Option<ExprId>) -> Option<Type> {
        Some(annotation::read(self.module, body, annotation?))
    }

    /// The first binding of a name declares its type.
    fn bind(&mut self, name: Name, binding: Binding) {
        let Some(scope) = self.scopes.last_mut() else { return };
        match scope.names.iter().find(|(known, _)| *known == name) {
            Some((_, declared)) => {
                self.program.rules.push(Rule::Flows(binding.term, declared.term))
            }
            None => scope.names.push((name, binding)),
        }
    }

    fn bind_unread(&mut self, name: Name) {
        let term = self.known(Type::Unread);
        self.bind(name, Binding { term, header: None });
    }

    fn local(&self, name: Name) -> Option<Binding> {
        let mut names = self.scopes.iter().rev().flat_map(|scope| &scope.names);
        names.find(|(known, _)| *known == name).map(|(_, binding)| binding.clone())
    }

    fn lookup(&mut self, name: Name) -> Binding {
        if let Some(binding) = self.local(name) {
            return binding;
        }
        let module = self.module;
        match only_binder(module, name) {
            Some(Stmt::Function(def)) if def.decorators.is_empty() && !def.is_async => {
                let mut written = |annotation| {
                    let declared = self.declared(module, annotation);
                    self.known(declared.unwrap_or(Type::Any))
                };
                let parameters = def.params.iter().map(|it| written(it.annotation)).collect();
                let result = written(def.returns);
                self.binding_of(def, parameters, result)
            }
            _ => Binding { term: self.known(Type::Unread), header: None },
        }
    }

    fn binding_of(&mut self, def: &FunctionDef, terms: Vec<TermId>, result: TermId) -> Binding {
        let is_plain = def.params.iter().all(|param| {
            param.default.is_none()
                && matches!(param.kind, ParamKind::Ordinary | ParamKind::PositionalOnly)
        });
        let parameters = def.params.iter().zip(&terms).map(|(it, term)| (it.name, it.kind, *term));
        let header = Some(Rc::new(Header { parameters: parameters.collect(), result }));
        let term = match is_plain {
            true => self.term(Term::Function([terms, vec![result]].concat())),
            false => self.known(Type::Unread),
        };
        Binding { term, header }
    }

    fn parameters(&mut self, outer: &Body, def: &FunctionDef, objects: &[Name]) -> Vec<TermId> {
        let mut terms = Vec::new();
        for param in &def.params {
            let is_open =
                param.annotation.is_some_and(|it| annotation::is_open_callable(outer, it));
            let written = match self.declared(outer, param.annotation) {
                _ if matches!(param.kind, ParamKind::VarPositional | ParamKind::VarKeyword) => {
                    Type::Other
                }
                _ if objects.contains(&param.name) => Type::Other,
                Some(written) if !is_open => written,
                _ => Type::Any,
            };
            let term = match written {
                Type::Other | Type::Unread => self.known(written),
                written => {
                    let term = self.term(Term::Parameter(self.program.parameters.len()));
                    self.program.parameters.push(Parameter { name: param.name, written, term });
                    term
                }
            };
            self.program.rules.extend(is_open.then_some(Rule::Callable(term)));
            terms.push(term);
        }
        for (param, term) in def.params.iter().zip(&terms) {
            if let Some(default) = param.default {
                let default = self.expr(outer, default);
                self.flows(default, *term);
            }
        }
        terms
    }

    fn function(&mut self, outer: &Body, def: &FunctionDef, objects: &[Name]) -> Binding {
        let parameters = self.parameters(outer, def, objects);
        let declared = self.declared(outer, def.returns).map(|declared| self.known(declared));
        let names = def.params.iter().zip(&parameters);
        let mut names: Vec<_> =
            names.map(|(it, &term)| (it.name, Binding { term, header: None })).collect();
        // An inner function's calls of itself are of what it declares.
        if !self.scopes.is_empty() {
            let result = declared.unwrap_or_else(|| self.known(Type::Any));
            names.push((def.name, self.binding_of(def, parameters.clone(), result)));
        }
        self.scopes.push(Scope { names, returned: Vec::new() });
        let (mut returned, mut is_direct) = (Vec::new(), !def.is_async);
        match def.code {
            FunctionCode::Lambda(result) => returned.push(self.expr(outer, result)),
            FunctionCode::Body(key) => {
                if let Some(body) = self.file.bodies.get(&key) {
                    is_direct &= !body.is_generator;
                    self.block(body, &body.block);
                }
            }
        }
        returned.extend(self.scopes.pop().into_iter().flat_map(|scope| scope.returned));
        let result = match declared {
            _ if !is_direct => None,
            Some(declared) => {
                returned.into_iter().for_each(|value| self.flows(value, declared));
                Some(declared)
            }
            None => returned.into_iter().reduce(|a, b| self.term(Term::Either(a, b))),
        };
        let result = result.unwrap_or_else(|| self.known(Type::Other));
        self.binding_of(def, parameters, result)
    }

    fn block(&mut self, body: &Body, block: &[Stmt]) {
        block.iter().for_each(|stmt| self.stmt(body, stmt));
    }

    fn stmt(&mut self, body: &Body, stmt: &Stmt) {
        match stmt {
            Stmt::Expr(expr) | Stmt::Assert { test: expr, .. } => _ = self.expr(body, *expr),
            Stmt::Raise(expr) => self.give(body, *expr, Type::Other),
            Stmt::Assign { targets, value } => {
                let value = self.expr(body, *value);
                targets.iter().for_each(|target| self.assign(body, *target, value));
            }
            Stmt::AugAssign { target, op, value } => {
                let value = self.binary(body, *target, *op, *value);
                self.assign(body, *target, value);
            }
            Stmt::AnnAssign { target, annotation, value } => {
                let declared = annotation::read(self.module, body, *annotation);
                value.iter().for_each(|value| self.give(body, *value, declared.clone()));
                let declared = self.known(declared);
                self.assign(body, *target, declared);
            }
            Stmt::Return(value) => {
                let value = self.expr(body, *value);
                self.scopes.last_mut().into_iter().for_each(|scope| scope.returned.push(value));
            }
            Stmt::If { test, then, orelse } | Stmt::While { test, body: then, orelse } => {
                self.expr(body, *test);
                [then, orelse].into_iter().for_each(|block| self.block(body, block));
            }
            Stmt::For { target, iterable, body: each, orelse } => {
                self.iterate(body, *target, *iterable);
                [each, orelse].into_iter().for_each(|block| self.block(body, block));
            }
            Stmt::With { items, body: inside } => {
                for item in items {
                    self.give(body, item.manager, Type::Other);
                    let entered = self.known(Type::Unread);
                    item.target.into_iter().for_each(|target| self.assign(body, target, entered));
                }
                self.block(body, inside);
            }
            Stmt::Try(attempt) => {
                self.block(body, &attempt.body);
                for handler in &attempt.handlers {
                    handler.name.into_iter().for_each(|name| self.bind_unread(name));
                    self.block(body, &handler.body);
                }
                self.block(body, &attempt.orelse);
                self.block(body, &attempt.finally);
            }
            Stmt::Match { subject, cases } => {
                self.give(body, *subject, Type::Unread);
                for case in cases {
                    case.guard.into_iter().for_each(|guard| _ = self.expr(body, guard));
                    self.block(body, &case.body);
                }
            }
            Stmt::Function(def) => {
                let binding = self.function(body, def, &[]);
                match def.decorators.is_empty() {
                    true => self.bind(def.name, binding),
                    false => self.bind_unread(def.name),
                }
            }
            Stmt::Class(class) => self.bind_unread(class.name),
            Stmt::Import(names) | Stmt::ImportFrom { names, .. } => {
                names.iter().for_each(|alias| self.bind_unread(alias.rename.unwrap_or(alias.name)))
            }
            _ => {}
        }
    }

    fn iterate(&mut self, body: &Body, target: ExprId, iterable: ExprId) {
        let counts = matches!(&body[iterable], Expr::Call(callee, _)
            if self.builtin(body, *callee).is_some_and(|name| name == "range"));
        self.give(body, iterable, Type::Other);
        let item = self.known(if counts { Type::Int } else { Type::Unread });
        self.assign(body, target, item);
    }

    fn assign(&mut self, body: &Body, target: ExprId, term: TermId) {
        match &body[target] {
            Expr::Name(name) => self.bind(*name, Binding { term, header: None }),
            Expr::Tuple(parts) | Expr::List(parts) => {
                let (whole, part) = (self.known(Type::Other), self.known(Type::Unread));
                self.flows(term, whole);
                parts.iter().for_each(|target| self.assign(body, *target, part));
            }
            Expr::Starred(rest) => self.assign(body, *rest, term),
            _ => {
                let place = self.expr(body, target);
                self.flows(term, place);
            }
        }
    }

    fn binary(&mut self, body: &Body, left: ExprId, op: BinaryOp, right: ExprId) -> TermId {
        if op == BinaryOp::MatMul {
            [left, right].into_iter().for_each(|operand| self.give(body, operand, Type::Other));
            return self.known(Type::Other);
        }
        let operands = [left, right].map(|operand| self.expr(body, operand));
        let is_text = |term: &TermId| matches!(self.program.terms[*term], Term::Known(Type::Str));
        if operands.iter().any(is_text) {
            if op == BinaryOp::Add {
                self.flows(operands[0], operands[1]);
            }
            return self.known(Type::Str);
        }
        self.program.rules.extend(operands.map(Rule::Operand));
        match op {
            BinaryOp::Div | BinaryOp::Pow => self.known(Type::Any),
            _ => self.term(Term::Arithmetic(operands[0], operands[1])),
        }
    }

    fn expr(&mut self, body: &Body, expr: ExprId) -> TermId {
        let known = match &body[expr] {
            Expr::Bool(_) => Type::Bool,
            Expr::Int(_) | Expr::BigInt => Type::Int,
            Expr::Float(_) => Type::Float,
            Expr::Str(_) => Type::Str,
            Expr::FString(parts) => {
                for part in parts {
                    if let FStringPart::Field { value, .. } = part {
                        self.expr(body, *value);
                    }
                }
                Type::Str
            }
            Expr::Name(name) => return self.lookup(*name).term,
            Expr::Lambda(def) => return self.function(body, def, &[]).term,
            Expr::Call(callee, arguments) => return self.call(body, *callee, arguments),
            Expr::Binary(left, op, right) => return self.binary(body, *left, *op, *right),
            Expr::Unary(UnaryOp::Not, operand) => {
                self.expr(body, *operand);
                Type::Bool
            }
            Expr::Unary(_, operand) => {
                let operand = self.expr(body, *operand);
                self.program.rules.push(Rule::Operand(operand));
                return self.term(Term::Arithmetic(operand, operand));
            }
            Expr::And(a, b) | Expr::Or(a, b) | Expr::Conditional { then: a, orelse: b, .. } => {
                if let Expr::Conditional { test, .. } = body[expr] {
                    self.expr(body, test);
                }
                let either = Term::Either(self.expr(body, *a), self.expr(body, *b));
                return self.term(either);
            }
            Expr::Compare(first, links) => return self.comparison(body, *first, links),
            Expr::Walrus(name, value) => {
                let term = self.expr(body, *value);
                self.bind(*name, Binding { term, header: None });
                return term;
            }
            Expr::Attribute(owner, _) | Expr::Await(owner) | Expr::YieldFrom(owner) => {
                self.give(body, *owner, Type::Other);
                Type::Unread
            }
            Expr::Subscript(owner, index) => {
                self.give(body, *owner, Type::Other);
                self.give(body, *index, Type::Unread);
                Type::Unread
            }
            Expr::Starred(items) => {
                self.give(body, *items, Type::Other);
                Type::Other
            }
            Expr::Yield(item) => {
                item.iter().for_each(|item| _ = self.expr(body, *item));
                Type::Unread
            }
            Expr::Slice { lower, upper, step } => {
                let bounds = [lower, upper, step].into_iter().flatten();
                bounds.for_each(|bound| self.give(body, *bound, Type::Int));
                Type::Other
            }
            Expr::Tuple(items) | Expr::List(items) | Expr::Set(items) | Expr::Template(items) => {
                items.iter().for_each(|item| _ = self.expr(body, *item));
                Type::Other
            }
            Expr::Dict(items) => {
                let parts = items.iter().flat_map(|(key, value)| key.iter().chain([value]));
                parts.for_each(|part| _ = self.expr(body, *part));
                Type::Other
            }
            Expr::Comprehension(comprehension) => {
                self.scopes.push(Scope::default());
                for clause in &comprehension.clauses {
                    match *clause {
                        Clause::For { target, iterable } => self.iterate(body, target, iterable),
                        Clause::If(test) => _ = self.expr(body, test),
                    }
                }
                if let ComprehensionKind::Dict { key } = comprehension.kind {
                    self.expr(body, key);
                }
                self.expr(body, comprehension.element);
                self.scopes.pop();
                Type::Other
            }
            _ => Type::Other,
        };
        self.known(known)
    }

    fn comparison(&mut self, body: &Body, first: ExprId, links: &[(CompareOp, ExprId)]) -> TermId {
        let first = self.expr(body, first);
        let (mut left, mut result) = (first, Type::Bool);
        for (op, right) in links {
            let right = self.expr(body, *right);
            match op {
                CompareOp::Is | CompareOp::IsNot => {}
                CompareOp::In | CompareOp::NotIn => {
                    let container = self.known(Type::Other);
                    self.flows(right, container);
                }
                // Arrays compare item by item, so the result need not be a `bool`.
                CompareOp::Eq | CompareOp::NotEq => result = Type::Any,
                _ => {
                    self.program.rules.extend([left, right].map(Rule::Operand));
                    self.flows(left, right);
                    result = Type::Any;
                }
            }
            left = right;
        }
        self.known(result)
    }

    fn builtin(&self, body: &Body, callee: ExprId) -> Option<Name> {
        let Expr::Name(name) = body[callee] else { return None };
        let is_global = self.module.index.as_ref().is_some_and(|it| it.binders.contains_key(&name));
        (!is_global && self.local(name).is_none()).then_some(name)
    }

    fn call(&mut self, body: &Body, callee: ExprId, arguments: &[Argument]) -> TermId {
        let value = |argument: &Argument| match *argument {
            Argument::Positional(value) | Argument::Keyword(_, value) => value,
            Argument::Star(value) | Argument::DoubleStar(value) => value,
        };
        let is_positional = arguments.iter().all(|it| matches!(it, Argument::Positional(_)));
        let (takes, gives) = match self.builtin(body, callee).as_deref() {
            Some("print") => (Type::Any, Type::Other),
            Some("repr") => (Type::Any, Type::Str),
            Some("bool" | "callable" | "isinstance") => (Type::Any, Type::Bool),
            Some("len") => (Type::Other, Type::Int),
            Some("range") if is_positional => (Type::Int, Type::Other),
            _ => {
                let Binding { term, header } = match body[callee] {
                    Expr::Name(name) => self.lookup(name),
                    _ => Binding { term: self.expr(body, callee), header: None },
                };
                if let Some(header) = header {
                    return self.call_definition(body, &header, arguments);
                } else if is_positional && !matches!(self.program.terms[term], Term::Known(_)) {
                    let values = arguments.iter().map(|it| self.expr(body, value(it))).collect();
                    return self.application(term, values);
                }
                let unread = self.known(Type::Unread);
                self.flows(term, unread);
                self.program.rules.push(Rule::Callable(term));
                (Type::Unread, Type::Unread)
            }
        };
        arguments.iter().for_each(|argument| self.give(body, value(argument), takes.clone()));
        self.known(gives)
    }

    fn application(&mut self, callee: TermId, arguments: Vec<TermId>) -> TermId {
        let arity = arguments.len();
        for (index, argument) in arguments.iter().enumerate() {
            let parameter = self.term(Term::Part { function: callee, arity, index });
            self.flows(*argument, parameter);
        }
        let result = self.term(Term::Part { function: callee, arity, index: arity });
        self.program.rules.push(Rule::Call { callee, arguments, result });
        result
    }

    fn call_definition(&mut self, body: &Body, header: &Header, arguments: &[Argument]) -> TermId {
        let mut by_position = (header.parameters.iter())
            .filter(|(_, kind, _)| matches!(kind, ParamKind::PositionalOnly | ParamKind::Ordinary));
        for argument in arguments {
            let (value, parameter) = match *argument {
                Argument::Positional(value) => (value, by_position.next()),
                Argument::Keyword(name, value) => {
                    (value, header.parameters.iter().find(|(known, ..)| *known == name))
                }
                Argument::Star(values) | Argument::DoubleStar(values) => {
                    by_position.by_ref().for_each(drop);
                    self.give(body, values, Type::Other);
                    continue;
                }
            };
            match parameter {
                Some(&(.., declared)) => {
                    let value = self.expr(body, value);
                    self.flows(value, declared);
                }
                None => self.give(body, value, Type::Unread),
            }
        }
        header.result
    }
}
