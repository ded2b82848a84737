//! Finding the expressions by which code at the entry's operation can read the terms of a goal.

use tenon_domain::state::Label;
use tenon_domain::value::{Code, Items, Kind, Many, Value, View, has_many, length};
use tenon_domain::{Context as _, cost};
use tenon_hir::unparse::unparse;
use tenon_hir::{Expr, ExprId, Name, effects};
use tenon_logic::{Facts, Int, Pred, Printer, Var};

use super::phrase::{Readings, Words};
use crate::clients::{Checker, Clients};
use crate::report::Library;

/// How many variables, and how many sizes at each end of a shape, are looked at.
const MOST_VARIABLES: usize = 64;
const MOST_SIZES: i64 = 8;

/// What is being looked for.
struct Search {
    readings: Readings,
    /// The variables of the goal.
    wanted: Vec<Var>,
    /// Whether the goal has the product of an unknown number of sizes.
    wants_products: bool,
    /// Whether an operand that is taken for a size may be the -1 that leaves it to the operator.
    /// People are spared this.
    has_open_sizes: bool,
    /// How code at the operation names these built-ins.
    len: String,
    hasattr: String,
}

/// Whether evaluating an expression again is harmless.
fn is_path(code: &Code, expr: ExprId) -> bool {
    match code.body[expr] {
        Expr::Attribute(base, _) => is_path(code, base),
        ref other => matches!(other, Expr::Name(_)),
    }
}

impl Checker<'_> {
    /// The predicate in terms of the operands of an activation's operation, or failing that its
    /// variables, with `$n` for the expression numbered `n`. Adds to `doubts` the tests under which
    /// it says nothing.
    pub(super) fn state_at(
        &mut self,
        own: usize,
        pred: &Pred,
        facts: &Facts,
        doubts: &mut Vec<String>,
    ) -> Option<String> {
        let activation = &self.stack()[own];
        let (code, callee, at) =
            (activation.code.clone(), activation.callee.clone(), activation.at);
        let is_product = |var| {
            self.symbols().get(var).is_some_and(|symbol| matches!(symbol.label, Label::Product(..)))
        };
        let wants_products = pred.vars().into_iter().any(is_product);
        let mut search = Search {
            readings: Readings::default(),
            wanted: pred.vars(),
            wants_products,
            has_open_sizes: self.audit().is_some()
                && self.in_stub()
                && !matches!(pred, Pred::Ge(_)),
            len: self.builtin_at(own, "len"),
            hasattr: self.builtin_at(own, "hasattr"),
        };
        let phrase = self.under(facts, |vm| {
            for (expr, value) in vm.checker_mut().operand_parts(own) {
                vm.checker_mut().read(&mut search, &value, &format!("${}", expr.0), 1);
            }
            search.readings.phrase(pred, facts).or_else(|| {
                if let (Some(callee), Expr::Call(expr, _)) = (callee, &code.body[at])
                    && is_path(&code, *expr)
                {
                    vm.checker_mut().read(&mut search, &callee, &unparse(&code.body, *expr), 1);
                }
                for (name, value) in vm.variables(own).iter().rev().take(MOST_VARIABLES).rev() {
                    vm.checker_mut().read(&mut search, value, name, 1);
                }
                search.readings.doubts.take();
                search.readings.phrase(pred, facts)
            })
        })?;
        doubts.extend(search.readings.doubts.take());
        let qualify = |phrase: String, name| {
            phrase.replace(&format!("{name}("), &(self.builtin_at(own, name) + "("))
        };
        Some(["min", "max"].into_iter().fold(phrase, qualify))
    }

    /// The predicate in terms of one value alone, which `text` evaluates to. It is for people, and
    /// takes the value's type for granted.
    pub(super) fn state_on(
        &mut self,
        value: &Value,
        text: &str,
        pred: &Pred,
        facts: &Facts,
    ) -> Option<String> {
        let is_product = |var| {
            self.symbols().get(var).is_some_and(|symbol| matches!(symbol.label, Label::Product(..)))
        };
        let mut search = Search {
            readings: Readings::default(),
            wanted: pred.vars(),
            wants_products: pred.vars().into_iter().any(is_product),
            has_open_sizes: false,
            len: "len".into(),
            hasattr: "hasattr".into(),
        };
        self.under(facts, |vm| vm.checker_mut().read(&mut search, value, text, 1));
        search.readings.phrase(pred, facts)
    }

    /// The operands of an activation's operation, each after the parts of it that are written out.
    pub(crate) fn operand_parts(&mut self, activation: usize) -> Vec<(ExprId, Value)> {
        let (code, mut parts) = (self.stack()[activation].code.clone(), Vec::new());
        for (expr, value) in self.stack()[activation].operands.clone() {
            self.add_parts(&code, expr, value, &mut parts);
        }
        parts
    }

    pub(super) fn add_parts(
        &mut self,
        code: &Code,
        expr: ExprId,
        value: Value,
        parts: &mut Vec<(ExprId, Value)>,
    ) {
        let (exprs, values): (Vec<Option<ExprId>>, Vec<Value>) = match (&code.body[expr], &value) {
            (Expr::Tuple(exprs), Value::Tuple(items)) => {
                (exprs.iter().copied().map(Some).collect(), items.to_vec())
            }
            (Expr::List(exprs), Value::List(addr)) => {
                (exprs.iter().copied().map(Some).collect(), self.stored(*addr).to_vec())
            }
            (Expr::Slice { lower, upper, step }, Value::Slice(items)) => {
                (vec![*lower, *upper, *step], items.to_vec())
            }
            _ => Default::default(),
        };
        let has =
            |test: fn(&Expr) -> bool| exprs.iter().flatten().any(|part| test(&code.body[*part]));
        if exprs.len() == values.len() && !has(|part| matches!(part, Expr::Starred(_))) {
            for (part, value) in
                exprs.iter().zip(values).filter_map(|(part, value)| Some(((*part)?, value)))
            {
                self.add_parts(code, part, value, parts);
            }
        }
        // A slice is an expression only between its brackets.
        if !matches!(code.body[expr], Expr::Slice { .. })
            && !has(|part| matches!(part, Expr::Slice { .. }))
        {
            parts.push((expr, value));
        }
    }

    /// Whether the running function, or one around it, has a variable of this name.
    pub(crate) fn is_local_at(&self, activation: usize, name: Name) -> bool {
        let activation = &self.stack()[activation];
        let mut scopes =
            std::iter::successors(Some(&activation.scope), |scope| scope.parent.as_ref());
        let module = self.globals_of(activation.code.module);
        scopes.any(|scope| scope.frame != module && self.field(scope.frame, name).is_some())
            || (activation.function.is_some()
                && effects::rebound_names(&activation.code.body)
                    .iter()
                    .any(|(bound, _)| *bound == name))
    }

    /// An expression for a built-in function, in code that may have given its name to something
    /// else.
    pub(crate) fn builtin_at(&self, activation: usize, name: &str) -> String {
        let module = self.module_for(self.stack()[activation].code.module, name.into());
        let hidden = module.is_some_and(|(_, index)| {
            // NumPy and PyTorch export these three.
            index.binders.contains_key(&name.into())
                || (!index.stars.is_empty() && ["min", "max", "all"].contains(&name))
        });
        match hidden || self.is_local_at(activation, name.into()) {
            true => format!("__import__(\"builtins\").{name}"),
            false => name.to_owned(),
        }
    }

    /// Notes the terms that can be read from a value, which `text` evaluates to.
    fn read(&mut self, search: &mut Search, value: &Value, text: &str, depth: u32) {
        self.charge(cost::SIMPLIFY);
        let is_none = || Words::Test(format!("{text} is None"), format!("{text} is not None"));
        let value =
            if matches!(value, Value::Import(_)) { return } else { self.refine(value.clone()) };
        match &value {
            Value::Int(term, _) => {
                let may_be_open = search.has_open_sizes
                    && text.starts_with('$')
                    && !self.proves(&Pred::non_negative(term));
                let doubt = may_be_open.then(|| format!("{text} == -1"));
                search.readings.add(
                    &self.state().facts.simplify(term),
                    Words::Value(text.into()),
                    doubt.as_deref(),
                )
            }
            Value::Bool(Pred::Flag(var, true)) => {
                search.readings.add(&(*var).into(), Words::Value(text.into()), None)
            }
            Value::Array(array) => self.read_shape(search, &array.shape, text, Some(array.library)),
            Value::Choice(choice)
                if choice.then.is_none()
                    && matches!(choice.otherwise, Value::Array(_) | Value::Int(..)) =>
            {
                if let Pred::Flag(var, true) = choice.guard {
                    search.readings.add(&var.into(), is_none(), None);
                }
            }
            Value::Unknown(opaque) => {
                let views = opaque.views.borrow().clone();
                for (view, seen) in views {
                    match (view, &seen) {
                        // A stride, say, is taken for a number but may be a tuple.
                        (View::Int, Value::Int(term, _)) if opaque.kind == Kind::Any => {
                            let doubt = format!("{}({text}, \"__len__\")", search.hasattr);
                            search.readings.add(
                                &self.state().facts.simplify(term),
                                Words::Value(text.into()),
                                Some(&doubt),
                            )
                        }
                        (View::Int | View::Truth, _) => self.read(search, &seen, text, 0),
                        (View::Len, _) => {
                            self.read(search, &seen, &format!("{}({text})", search.len), 0)
                        }
                        (View::IsNone, Value::Bool(Pred::Flag(var, true))) => {
                            search.readings.add(&(*var).into(), is_none(), None)
                        }
                        (View::Shape, Value::Tuple(shape)) => {
                            let is_sure =
                                !opaque.optional || self.refutes_none(opaque.seen(&View::IsNone));
                            let library = if let (Kind::Array(it), true) = (opaque.kind, is_sure) {
                                Some(it)
                            } else {
                                None
                            };
                            self.read_shape(search, shape, text, library)
                        }
                        (View::Attribute(name), _) if depth > 0 && !name.starts_with('_') => {
                            self.read(search, &seen, &format!("{text}.{name}"), depth - 1)
                        }
                        _ => {}
                    }
                }
            }
            Value::Tuple(items) => self.read_items(search, items, text, depth),
            Value::List(addr) => {
                let items = self.stored(*addr);
                self.read_items(search, &items, text, depth);
            }
            Value::Object(object) if depth > 0 => {
                let fields = self
                    .record(object.addr)
                    .map(|record| record.fields.clone())
                    .unwrap_or_default();
                for (name, field) in fields.iter().filter(|(name, _)| is_public_attribute(name)) {
                    self.read(search, field, &format!("{text}.{name}"), depth - 1);
                }
            }
            _ => {}
        }
    }

    fn refutes_none(&self, flag: Option<Value>) -> bool {
        matches!(flag, Some(Value::Bool(is_none)) if self.refutes(&is_none))
    }

    fn read_items(&mut self, search: &mut Search, items: &[Value], text: &str, depth: u32) {
        let len = self.state().facts.simplify(&length(items));
        search.readings.add(&len, Words::Value(format!("{}({text})", search.len)), None);
        let known = items.iter().take_while(|item| !item.is_many()).take(MOST_SIZES as usize);
        for (at, item) in known.enumerate().filter(|_| depth > 0) {
            self.read(search, item, &format!("{text}[{at}]"), depth - 1);
        }
    }

    /// Whether reading a shape could give a term with one of these variables.
    fn bears_on(&self, shape: &[Value], wanted: &[Var]) -> bool {
        let has_one = |term: &Int| {
            let mut found = false;
            self.state().facts.simplify(term).visit_vars(&mut |var| found |= wanted.contains(&var));
            found
        };
        shape.iter().any(|size| match size {
            Value::Int(term, _) => has_one(term),
            Value::Many(many) => {
                has_one(&many.len())
                    || match &**many {
                        Many::Run { base, .. } => {
                            base.sizes.borrow().iter().any(|(_, var)| has_one(&(*var).into()))
                                || base
                                    .products
                                    .borrow()
                                    .iter()
                                    .any(|(.., var)| has_one(&(*var).into()))
                        }
                        Many::When(guard, inner, _) => {
                            guard.vars().iter().any(|var| wanted.contains(var))
                                || self.bears_on(inner, wanted)
                        }
                        Many::Repeat(_) => true,
                    }
            }
            _ => true,
        })
    }

    /// With no library, the value is only supposed to be an array.
    fn read_shape(
        &mut self,
        search: &mut Search,
        shape: &Items,
        text: &str,
        library: Option<Library>,
    ) {
        let shape = self.current_shape(shape);
        if !self.bears_on(&shape, &search.wanted) {
            return;
        }
        let unshaped = format!("not {}({text}, \"shape\")", search.hasattr);
        let doubt = library.is_none().then_some(unshaped.as_str());
        let rank = self.state().facts.simplify(&length(&shape));
        search.readings.add(&rank, Words::Rank(format!("{text}.ndim")), doubt);
        let size = |index| Words::Size { array: text.into(), rank: rank.clone(), index };
        let least = (1..=MOST_SIZES)
            .take_while(|least| self.proves(&Pred::at_least(&rank, &(*least).into())))
            .count() as i64;
        let (front, back) = (0..least, (2..=least).map(|back| -back).filter(|_| has_many(&shape)));
        for index in (least > 0).then_some(-1).into_iter().chain(back).chain(front) {
            if let Value::Int(term, _) =
                self.item_at(&shape, &if index < 0 { &rank + index } else { index.into() })
            {
                search.readings.add(&term, size(index), doubt);
            }
        }
        let count = |from: usize| match library.and_then(|library| library.element_count) {
            Some(count) if from == 0 => Words::Value(format!("{text}{count}")),
            _ => Words::Value(format!("__import__(\"math\").prod({text}.shape[{from}:])")),
        };
        for from in
            (0..=least.min(2) as usize).filter(|_| search.wants_products && has_many(&shape))
        {
            let rest = self.slice_between(&shape, &(from as i64).into(), &rank);
            let product = self.product(&rest);
            search.readings.add(&product, count(from), doubt);
        }
        // Sizes that the shape may or may not have.
        if let [Value::Many(many)] = shape.as_slice()
            && let Many::Run { base, start, .. } = &**many
            && *start == Int::ZERO
            && rank == self.state().facts.simplify(&base.rank.into())
        {
            for (position, var) in base.sizes.borrow().iter() {
                let at = |rank: i64| position.evaluate(&|var| (var == base.rank).then_some(rank));
                let ranks = || least..=2 * MOST_SIZES;
                let is_there = |rank: &i64| at(*rank).is_some_and(|at| (0..*rank).contains(&at));
                let from_end = at(2 * MOST_SIZES).map(|at| at - 2 * MOST_SIZES).filter(|index| {
                    ranks().filter(is_there).all(|rank| at(rank) == Some(rank + index))
                });
                let words = match position.as_constant().or(from_end) {
                    Some(index) => Some(size(index)).filter(|_| index.abs() <= MOST_SIZES),
                    None if ranks().all(|rank| is_there(&rank)) => {
                        let index = Printer(&|_| Some(format!("{text}.ndim"))).int(position);
                        index.map(|index| Words::Value(format!("{text}.shape[{index}]")))
                    }
                    None => None,
                };
                words
                    .into_iter()
                    .for_each(|words| search.readings.add(&(*var).into(), words, doubt));
            }
        }
    }
}

/// Containers keep their layers under numbers, and stubs their own state under an underscore.
fn is_public_attribute(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|letter| letter == '_' || letter.is_alphanumeric())
}
