//! Writing a predicate that the evaluator cannot read as a Python expression that applies it.

use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::value::{Code, Function, Value};
use tenon_hir::unparse::unparse_operand;
use tenon_hir::{Body, CompareOp, Expr, ExprId, FunctionCode, Name, Stmt};
use tenon_interp::{FrameKind, Machine};
use tenon_syntax::{Precedence, SyntaxKind, SyntaxNode};

use crate::clients::Instrumenter;

/// How deep predicates and their constants may nest.
const DEEPEST: u32 = 6;

/// The place that an expression is written for.
pub(super) struct Audience<'a> {
    /// Whether a variable there hides the global or the built-in of this name.
    pub hides: &'a dyn Fn(&Machine<'_>, Name) -> bool,
    /// The expression for a parameter or a field that a predicate names.
    pub named: &'a dyn Fn(Name) -> Option<String>,
}

/// The one expression that is all of a function.
fn sole_expression(function: &Function, code: &Code) -> Option<ExprId> {
    match (function.def.code, &*code.body.block) {
        (FunctionCode::Lambda(expr), _) | (_, &[Stmt::Return(expr)]) => Some(expr),
        _ => None,
    }
}

fn conjuncts(body: &Body, expr: ExprId) -> Vec<ExprId> {
    match body[expr] {
        Expr::And(left, right) => [conjuncts(body, left), conjuncts(body, right)].concat(),
        Expr::Ellipsis => Vec::new(),
        _ => vec![expr],
    }
}

/// The names that the lambdas, comprehensions and `:=` of an expression bind.
fn bound_names(root: &SyntaxNode) -> Vec<String> {
    let binder = |node: SyntaxNode| match node.kind() {
        SyntaxKind::ForClause | SyntaxKind::WalrusExpr => node.first_child(),
        SyntaxKind::Param => Some(node),
        _ => None,
    };
    let tokens =
        root.descendants().filter_map(binder).flat_map(|node| node.descendants_with_tokens());
    tokens.filter(|token| token.kind() == SyntaxKind::Name).map(|token| token.to_string()).collect()
}

/// An expression with each free name replaced. `replace` is also given the attribute that follows
/// the name, and says whether its text stands for both.
pub(super) fn substitute(
    text: &str,
    replace: &mut impl FnMut(&str, Option<&str>) -> Option<(String, bool)>,
) -> Option<String> {
    let mut text = format!("({text})");
    let parse = tenon_syntax::parse(&text);
    let root = parse.syntax();
    let bound = bound_names(&root);
    let names: Vec<SyntaxNode> =
        root.descendants().filter(|node| node.kind() == SyntaxKind::NameExpr).collect();
    for name in names.iter().rev().filter(|name| !bound.contains(&name.to_string())) {
        let access = name.parent().filter(|parent| parent.kind() == SyntaxKind::AttributeExpr);
        let attribute = access.as_ref().and_then(SyntaxNode::last_token);
        let (new, covers_both) =
            replace(&name.to_string(), attribute.as_ref().map(|token| token.text()))?;
        let range = access.filter(|_| covers_both).as_ref().unwrap_or(name).text_range();
        text.replace_range(std::ops::Range::<usize>::from(range), &new);
    }
    parse.errors().is_empty().then(|| text[1..text.len() - 1].to_owned())
}

fn string_literal(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' | '$' => format!("\\x{:02x}", letter as u32),
        ' '..='~' => letter.to_string(),
        _ => format!("\\U{:08x}", letter as u32),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

impl Instrumenter<'_> {
    /// The conditions that a predicate puts on the value of `subject`. Each binds at least as
    /// tightly as `and`.
    pub(super) fn spell_predicate(
        &mut self,
        to: &Audience<'_>,
        predicate: &Value,
        subject: &str,
    ) -> Option<Vec<String>> {
        let (function, receiver) = match predicate {
            Value::Function(function) => (function.clone(), None),
            constraint => {
                let Value::Bound(bound) =
                    self.attribute(constraint, name!("__tenon_holds__")).ok()?
                else {
                    return None;
                };
                let Value::Function(method) = &bound.0 else { return None };
                (method.clone(), Some(constraint))
            }
        };
        let mut arguments = vec![subject.to_owned()];
        for param in function.def.params.iter().skip(1 + usize::from(receiver.is_some())) {
            if param.default.is_none() {
                arguments.push((to.named)(param.name)?);
            }
        }
        let call = |name: String| vec![format!("{name}({})", arguments.join(", "))];
        if let Some(name) = self.global_name(to, &function) {
            return Some(call(name));
        }
        // A local function with statements can only be called where a variable holds it.
        self.inline(to, &function, receiver, &arguments, 0).or_else(|| {
            let own = self.stack().iter().rposition(|it| it.frame_kind == FrameKind::Entry)?;
            let variables = self.variables(own);
            Some(call(variables.iter().find(|(_, it)| it.same(predicate))?.0.to_string()))
        })
    }

    /// The conjuncts of a function's result, with the arguments written in.
    fn inline(
        &mut self,
        to: &Audience<'_>,
        function: &Rc<Function>,
        receiver: Option<&Value>,
        arguments: &[String],
        depth: u32,
    ) -> Option<Vec<String>> {
        let code = self.code_of(function).filter(|_| depth < DEEPEST)?;
        let params = function.def.params.get(usize::from(receiver.is_some())..)?;
        let field = |vm: &Self, name: Name| match receiver? {
            Value::Object(object) => vm.field(object.addr, name).cloned(),
            _ => None,
        };
        let mut conditions = Vec::new();
        for mut expr in conjuncts(&code.body, sole_expression(function, &code)?) {
            // A constraint tests which of its bounds are given.
            if let Expr::Or(test, rest) = code.body[expr]
                && let Expr::Compare(bound, comparisons) = &code.body[test]
                && let (Expr::Attribute(_, name), [(CompareOp::Is, _)]) =
                    (&code.body[*bound], &**comparisons)
                && let Some(bound) = field(self, *name)
            {
                expr = if bound.is_none() { continue } else { rest };
            }
            // `$` marks the operands of a template, and `...` is what lowering has lost of a
            // literal.
            let text =
                Some(unparse_operand(&code.body, expr, Precedence::Not).replace('$', "\\x24"));
            let text = text.filter(|text| !text.contains("...") || text.contains("[..."))?;
            let binders = bound_names(&tenon_syntax::parse(&text).syntax());
            let is_captured =
                |argument: &String| argument.contains('$') || binders.contains(argument);
            let is_applied = !binders.is_empty() && arguments.iter().any(is_captured);
            let text = substitute(&text, &mut |name, attribute| {
                let (name, position) =
                    (Name::from(name), params.iter().position(|param| param.name == name));
                let value = match position {
                    Some(at) if at < arguments.len() => {
                        return Some((
                            if is_applied { name.to_string() } else { arguments[at].clone() },
                            false,
                        ));
                    }
                    Some(at) => match function.defaults.get(at).cloned().flatten() {
                        None => {
                            return Some((
                                unparse_operand(
                                    &function.code.body,
                                    params[at].default?,
                                    Precedence::Primary,
                                ),
                                false,
                            ));
                        }
                        Some(default) => default,
                    },
                    None if receiver.is_some() && name == function.def.params.first()?.name => {
                        let value = field(self, attribute?.into())?;
                        return Some((self.spell_value(to, &value, depth + 1)?, true));
                    }
                    None => {
                        let mut scopes = std::iter::successors(function.scope.as_ref(), |scope| {
                            scope.parent.as_ref()
                        });
                        match scopes.find_map(|scope| self.field(scope.frame, name)) {
                            Some(captured) => captured.clone(),
                            None => return Some((self.spell_global(to, &code, name)?, false)),
                        }
                    }
                };
                Some((self.spell_value(to, &value, depth + 1)?, false))
            })?;
            let names: Vec<&str> =
                params.iter().take(arguments.len()).map(|param| param.name.as_str()).collect();
            conditions.push(match is_applied {
                true => format!("(lambda {}: {text})({})", names.join(", "), arguments.join(", ")),
                false => text,
            });
        }
        Some(conditions)
    }

    /// An expression for a name that is not local to the code that has it.
    pub(super) fn spell_global(
        &mut self,
        to: &Audience<'_>,
        code: &Code,
        name: Name,
    ) -> Option<String> {
        let binds = |module: &Code| {
            module.body.index.as_ref().is_some_and(|index| index.binders.contains_key(&name))
        };
        let (module, is_own) = (self.module_code(code.module), code.id.file == self.policy().file);
        let has_stars = module.body.index.as_ref().is_some_and(|index| !index.stars.is_empty());
        let file = self.policy().file;
        let own_module = self.module(file)?;
        Some(match binds(&module) || has_stars {
            _ if is_own && !(to.hides)(self, name) => name.to_string(),
            false if (to.hides)(self, name) || binds(&self.module_code(own_module)) => {
                format!("__import__(\"builtins\").{name}")
            }
            false => name.to_string(),
            true if code.is_stub() || !binds(&module) => return None,
            true if is_own => format!("globals()[\"{name}\"]"),
            true => {
                let path = tenon_db::module_name(self.db(), code.id.file);
                format!("__import__({}, fromlist=[\"{name}\"]).{name}", string_literal(&path))
            }
        })
    }

    /// An expression for a function that is defined at the top of its module.
    fn global_name(&mut self, to: &Audience<'_>, function: &Function) -> Option<String> {
        let is_global =
            matches!(function.def.code, FunctionCode::Body(key) if key == function.def.name);
        is_global.then(|| self.spell_global(to, &function.code, function.def.name))?
    }

    /// An expression for a constant or a function, which needs no parentheses.
    fn spell_value(&mut self, to: &Audience<'_>, value: &Value, depth: u32) -> Option<String> {
        let signed = |text: String| if text.starts_with('-') { format!("({text})") } else { text };
        Some(match &self.refine(value.clone()) {
            _ if depth > DEEPEST => return None,
            Value::None => "None".into(),
            Value::Bool(truth) => if truth.as_constant()? { "True" } else { "False" }.into(),
            Value::Int(term, _) => signed(term.as_constant()?.to_string()),
            Value::Float(number) if number.is_finite() => signed(format!("{number:?}")),
            Value::Str(text) => string_literal(text),
            Value::Tuple(items) => format!("({})", self.spell_items(to, items, depth)?),
            Value::List(addr) => {
                let items = self.stored(*addr);
                format!("[{}]", self.spell_items(to, &items, depth)?)
            }
            Value::Method(class, name) if class.builtin().is_some() => {
                format!("{}.{name}", self.class(*class).name)
            }
            Value::Function(function) => self.global_name(to, function).or_else(|| {
                let names: Vec<String> =
                    function.def.params.iter().map(|param| param.name.to_string()).collect();
                let conditions = self.inline(to, function, None, &names, depth)?;
                (!conditions.is_empty())
                    .then(|| format!("(lambda {}: {})", names.join(", "), conditions.join(" and ")))
            })?,
            _ => return None,
        })
    }

    fn spell_items(&mut self, to: &Audience<'_>, items: &[Value], depth: u32) -> Option<String> {
        let items: Option<Vec<String>> =
            items.iter().map(|item| self.spell_value(to, item, depth + 1)).collect();
        items.map(|items| items.join(", ") + if items.len() == 1 { "," } else { "" })
    }
}
