//! What calling a function may assign, read off its text and that of the functions it calls.
//!
//! Names are resolved in the present state, with no regard for the order of statements. After
//!
//! ```python
//! Thread(target=tally.bump).start()
//! ```
//!
//! `tally.count` is unknown, since `bump` assigns `self.count`, and the rest of `tally` is kept.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use tenon_domain::cost;
use tenon_domain::state::{Addr, Cell, Record};
use tenon_domain::value::{
    ClassId, Code, Descriptor, Function, Opaque, Reason, Source, Value, View,
};
use tenon_hir::{Argument, Expr, ExprId, FunctionCode, Name, Stmt, effects};

use super::havoc::Reach;
use crate::Machine;
use crate::eval::mangle;

/// How many functions are read for one call, and how many values one expression may stand for.
const MOST_FUNCTIONS: usize = 64;
const MOST_VALUES: usize = 32;
/// How many escaped functions each unknown call is taken to run again.
const MOST_ESCAPED: usize = 8;
/// How many objects and containers count as within reach of a function.
const MOST_IN_SIGHT: usize = 256;
/// The question that an unknown answers with the values that it is one of.
const CANDIDATES: View = View::Applied("one of");
/// The one that it answers with the object of which it is an attribute, under an unknown name.
const OWNER: View = View::Applied("member of");

#[derive(Default)]
struct Effects {
    fields: Vec<(Addr, Name)>,
    containers: Vec<Value>,
    /// The objects that get an attribute whose name is not written out.
    owners: Vec<Addr>,
    /// Each function that has been read, and its first argument.
    read: Vec<(Addr, Option<Value>)>,
}

/// A function that is being read, and what its variables may hold.
struct Reading {
    function: Rc<Function>,
    code: Rc<Code>,
    variables: Vec<(Name, Vec<Value>)>,
}

impl Machine<'_> {
    /// Forgets what a call of this value may assign.
    pub(crate) fn havoc_effects(&mut self, callee: &Value) {
        self.havoc_calls(std::slice::from_ref(callee));
    }

    /// Tells whether there was anything to forget.
    fn havoc_calls(&mut self, callees: &[Value]) -> bool {
        let mut effects = Effects::default();
        callees.iter().for_each(|callee| self.read_call(&mut effects, callee, Vec::new()));
        let any = effects.fields.len() + effects.containers.len() + effects.owners.len() > 0;
        for addr in effects.owners {
            let mut record = self.record(addr).cloned().unwrap_or_default();
            self.havoc_plain_fields(&mut record);
            self.write(addr, Cell::Record(Record { open: true, ..record }));
        }
        effects.fields.into_iter().for_each(|(addr, name)| self.havoc_field(addr, name));
        for container in effects.containers {
            if let Value::List(addr) | Value::Dict(addr) | Value::Set(addr) = container.unwrapped()
            {
                self.havoc_cell(*addr, &mut Vec::new());
                self.havoc_originals(*addr);
            }
        }
        any
    }

    /// Unknown code has got hold of something that it may call, now or later.
    pub(super) fn escape(&mut self, callee: &Value) {
        if self.havoc_calls(std::slice::from_ref(callee))
            && !self.is_importing()
            && !self.escaped.iter().any(|known| known.same(callee))
        {
            self.escaped.insert(0, callee.clone());
            self.escaped.truncate(MOST_ESCAPED);
        }
    }

    /// Some code has run that was not followed.
    pub(crate) fn havoc_escaped(&mut self) {
        self.has_missed_calls |= !self.is_importing();
        if !self.escaped.is_empty() && !self.is_importing() {
            self.havoc_calls(&self.escaped.clone());
        }
    }

    /// Forgets the containers that the running code can reach, and what any function or method
    /// within its reach may assign.
    ///
    /// ```python
    /// model = Trainer(scoring=scorer)  # some of this is lost,
    /// model.fit(x)  # and so it is not seen that this calls `scorer`
    /// assert scorer.calls == 1
    /// ```
    pub(crate) fn havoc_within_sight(&mut self) {
        let mut pending: Vec<Value> =
            self.variables(self.stack.len() - 1).into_iter().map(|(_, value)| value).collect();
        pending.extend(self.closures.iter().cloned().map(Value::Function));
        // The globals that the running code names.
        let code = self.top().code.clone();
        for expr in &code.body.exprs {
            if let Expr::Name(name) = expr
                && let Some((_, index)) = self.module_for(code.module, *name)
                && index.mutated_by_functions.contains(name)
            {
                pending.push(self.global(code.module, *name));
            }
        }
        let (mut callees, mut containers, mut seen) =
            (Vec::new(), Vec::new(), FxHashSet::default());
        while let Some(value) = pending.pop().filter(|_| seen.len() < MOST_IN_SIGHT) {
            match &value {
                Value::Class(class) => callees.extend(self.methods_of(&value, *class)),
                Value::Object(object) if seen.insert(object.addr) => {
                    callees.extend(self.methods_of(&value, object.class));
                    let fields = self.record(object.addr).into_iter().flat_map(|it| &it.fields);
                    pending.splice(..0, fields.map(|(_, field)| field.clone()));
                    pending.extend(object.inner.clone());
                }
                Value::List(addr) | Value::Dict(addr) | Value::Set(addr) if seen.insert(*addr) => {
                    containers.push(*addr)
                }
                Value::Function(_) | Value::Bound(_) => callees.push(value),
                _ => {}
            }
        }
        self.havoc_calls(&callees);
        containers.into_iter().for_each(|addr| self.havoc_cell(addr, &mut Vec::new()));
    }

    /// Those that are not a stub's, and do not construct.
    fn methods_of(&mut self, owner: &Value, class: ClassId) -> Vec<Value> {
        let codes = self.class(class).mro.iter().filter_map(|base| self.class(*base).code.as_ref());
        let names: Vec<Name> = codes
            .filter(|code| code.is_in_project)
            .flat_map(|code| &code.body.block)
            .filter_map(|stmt| if let Stmt::Function(def) = stmt { Some(def.name) } else { None })
            .filter(|name| !matches!(name.as_str(), "__init__" | "__post_init__"))
            .collect();
        names.into_iter().flat_map(|name| self.possible_attribute(owner, name)).collect()
    }

    /// Notes that an unknown is one of these objects, so that what is done to it may be done to any
    /// of them.
    pub(crate) fn note_candidates(&mut self, unknown: &Value, items: &[Value]) {
        let objects: Vec<Value> =
            items.iter().filter(|item| matches!(item, Value::Object(_))).cloned().collect();
        if let (Value::Unknown(opaque), false) = (unknown, objects.is_empty()) {
            opaque.views.borrow_mut().push((CANDIDATES, Value::tuple(objects)));
        }
    }

    /// An attribute of an unknown is assigned.
    pub(crate) fn havoc_candidates(&mut self, opaque: &Opaque, name: Name) {
        let Some(Value::Tuple(objects)) = opaque.seen(&CANDIDATES) else { return };
        for object in objects.iter() {
            if let Value::Object(object) = object {
                self.havoc_field(object.addr, name);
            }
        }
    }

    /// A method of an unknown is called.
    pub(crate) fn havoc_method_of_candidates(&mut self, opaque: &Opaque, name: Name) {
        let Some(Value::Tuple(objects)) = opaque.seen(&CANDIDATES) else { return };
        let methods: Vec<Value> =
            objects.iter().flat_map(|object| self.possible_attribute(object, name)).collect();
        self.havoc_calls(&methods);
    }

    /// Notes that an unknown is some attribute of an object, and so may be any of its methods.
    pub(crate) fn note_owner(&mut self, unknown: &Value, owner: &Value) {
        if let (Value::Unknown(opaque), Value::Object(_)) = (unknown, owner) {
            opaque.views.borrow_mut().push((OWNER, owner.clone()));
        }
    }

    /// An unknown is called: `getattr(model, action)()`.
    pub(crate) fn havoc_owner(&mut self, opaque: &Opaque) {
        if let Some(ref owner @ Value::Object(ref object)) = opaque.seen(&OWNER) {
            let methods = self.methods_of(owner, object.class);
            self.havoc_calls(&methods);
            self.havoc_properties(owner, Reach::Objects);
        }
    }

    fn read_call(&mut self, effects: &mut Effects, callee: &Value, mut arguments: Vec<Vec<Value>>) {
        match callee {
            Value::Function(function) => self.read_function(effects, function, arguments, &[]),
            Value::Bound(bound) => {
                arguments.insert(0, vec![bound.1.clone()]);
                self.read_call(effects, &bound.0, arguments);
            }
            Value::Method(_, name) if effects::is_mutator(name) => {
                effects.containers.extend(arguments.into_iter().take(1).flatten())
            }
            Value::Object(_) => {
                for method in self.possible_attribute(callee, name!("__call__")) {
                    if let Value::Bound(_) = method {
                        self.read_call(effects, &method, arguments.clone());
                    }
                }
            }
            Value::Choice(choice) => [&choice.then, &choice.otherwise]
                .into_iter()
                .for_each(|side| self.read_call(effects, side, arguments.clone())),
            _ => {}
        }
    }

    fn read_function(
        &mut self,
        effects: &mut Effects,
        function: &Rc<Function>,
        arguments: Vec<Vec<Value>>,
        outer: &[(Name, Vec<Value>)],
    ) {
        let first = arguments.first().and_then(|values| values.first()).cloned();
        let is_read = |(own, other): &(Addr, Option<Value>)| {
            *own == function.attributes
                && match (other, &first) {
                    (Some(a), Some(b)) => a.same(b),
                    (a, b) => a.is_none() && b.is_none(),
                }
        };
        // A rule that gets nothing, and closes over nothing, can reach nothing of the user's.
        let is_pure = function.code.is_stub()
            && function.scope.is_none()
            && arguments.iter().all(Vec::is_empty);
        if is_pure || effects.read.len() >= MOST_FUNCTIONS || effects.read.iter().any(is_read) {
            return;
        }
        effects.read.push((function.attributes, first));
        let Some(code) = self.code_of(function) else { return };
        let mut arguments = arguments.into_iter();
        let variables = function
            .def
            .params
            .iter()
            .map(|param| (param.name, arguments.next().unwrap_or_default()))
            .chain(outer.iter().cloned())
            .collect();
        let mut reading = Reading { function: function.clone(), code: code.clone(), variables };
        let exprs = match function.def.code {
            FunctionCode::Lambda(last) => function.def.place.0.min(last.0)..last.0 + 1,
            FunctionCode::Body(_) => {
                self.read_statements(effects, &mut reading);
                0..code.body.exprs.len() as u32
            }
        };
        self.fuel.burn(cost::copy(exprs.len()));
        for id in exprs.map(ExprId) {
            let Expr::Call(callee, arguments) = &code.body[id] else { continue };
            let mut values = Vec::new();
            for argument in arguments {
                if let Argument::Positional(expr) = argument {
                    values.push(self.possible_values(&reading, *expr));
                }
            }
            if let (Expr::Name(name), [owners, ..], Some(Argument::Positional(field))) =
                (&code.body[*callee], values.as_slice(), arguments.get(1))
                && *name == "setattr"
            {
                for addr in owners.iter().filter_map(|owner| self.attributes_of(owner)) {
                    match &code.body[*field] {
                        Expr::Str(field) => effects.fields.push((addr, Name::from(field))),
                        _ if code.is_stub() => {}
                        _ => effects.owners.push(addr),
                    }
                }
            }
            let callees = self.possible_values(&reading, *callee);
            if callees.is_empty() && !code.is_stub() {
                self.read_handing_over(effects, &reading, *callee, values.concat());
            }
            for callee in callees {
                self.read_call(effects, &callee, values.clone());
            }
        }
    }

    /// A call of something that is not read may call what it is given. Unknown code may change it
    /// too.
    fn read_handing_over(
        &mut self,
        effects: &mut Effects,
        reading: &Reading,
        mut callee: ExprId,
        given: Vec<Value>,
    ) {
        let (functions, others): (Vec<Value>, Vec<Value>) =
            given.into_iter().partition(|it| matches!(it, Value::Function(_) | Value::Bound(_)));
        functions.iter().for_each(|function| self.read_call(effects, function, Vec::new()));
        while let Expr::Attribute(base, _) = reading.code.body[callee] {
            callee = base;
        }
        if let (Expr::Name(name), false) = (&reading.code.body[callee], others.is_empty()) {
            let outer = self.frame_with(&reading.function, *name);
            let root = match outer.and_then(|frame| self.field(frame, *name)) {
                Some(value) => value.clone(),
                None => self.global(reading.code.module, *name),
            };
            if matches!(self.force(root), Value::Unknown(it) if matches!(it.source, Source::Lost(_, Reason::Import)))
            {
                effects.containers.extend(others);
            }
        }
    }

    fn read_statements(&mut self, effects: &mut Effects, reading: &mut Reading) {
        let code = reading.code.clone();
        effects::visit(&code.body.block, &mut |stmt| {
            let source = match stmt {
                Stmt::Assign { value, .. } => self.possible_values(reading, *value),
                Stmt::For { iterable, .. } => {
                    let all = self.possible_values(reading, *iterable);
                    self.possible_items(&all)
                }
                _ => Vec::new(),
            };
            effects::targets(stmt)
                .iter()
                .for_each(|target| self.read_store(effects, reading, *target, &source));
            if let Stmt::AugAssign { target, .. } = stmt {
                effects.containers.extend(self.possible_values(reading, *target));
            } else if let Stmt::Function(def) = stmt
                && !code.is_stub()
            {
                // A function that it defines may be called too.
                let inner = Rc::new(Function {
                    def: def.clone(),
                    code: code.clone(),
                    scope: reading.function.scope.clone(),
                    class: None,
                    defaults: Vec::new(),
                    attributes: self.reserve(),
                    own_code: OnceCell::new(),
                });
                self.read_function(effects, &inner, Vec::new(), &reading.variables);
            }
        });
    }

    fn read_store(
        &mut self,
        effects: &mut Effects,
        reading: &mut Reading,
        target: ExprId,
        source: &[Value],
    ) {
        let code = reading.code.clone();
        match &code.body[target] {
            Expr::Name(name) if code.body.globals.contains(name) => {
                effects.fields.push((self.globals_of(code.module), *name))
            }
            Expr::Name(name) if code.body.nonlocals.contains(name) => effects
                .fields
                .extend(self.frame_with(&reading.function, *name).map(|frame| (frame, *name))),
            Expr::Name(name) => reading.variables.push((*name, source.to_vec())),
            Expr::Attribute(base, name) => {
                let name = self.stored_name(reading, *name);
                for owner in self.possible_values(reading, *base) {
                    effects.fields.extend(self.attributes_of(&owner).map(|addr| (addr, name)));
                }
            }
            Expr::Subscript(base, _) => {
                effects.containers.extend(self.possible_values(reading, *base));
                // Reading a `defaultdict` may add to it.
                if let Expr::Subscript(outer, _) = code.body[*base] {
                    let outer = self.possible_values(reading, outer).into_iter();
                    effects.containers.extend(outer.filter(|it| matches!(it, Value::Object(_))));
                }
            }
            Expr::Tuple(parts) | Expr::List(parts) => {
                let items = self.possible_items(source);
                parts.iter().for_each(|part| self.read_store(effects, reading, *part, &items));
            }
            _ => {}
        }
    }

    fn stored_name(&self, reading: &Reading, name: Name) -> Name {
        reading.function.class.map_or(name, |class| mangle(&self.class(class).name, name))
    }

    fn attributes_of(&self, owner: &Value) -> Option<Addr> {
        match owner {
            Value::Object(object) => Some(object.addr),
            Value::Class(class) => Some(self.class(*class).attributes),
            Value::Function(function) => Some(function.attributes),
            _ => None,
        }
    }

    /// The innermost frame around a function that has this variable.
    fn frame_with(&self, function: &Function, name: Name) -> Option<Addr> {
        self.watch(function.code.module, name);
        let scopes = std::iter::successors(function.scope.as_ref(), |scope| scope.parent.as_ref());
        scopes
            .map(|scope| scope.frame)
            .chain([self.globals_of(function.code.module)])
            .find(|frame| self.field(*frame, name).is_some())
    }

    /// The mutable things and functions that an expression may give. Nothing is run, and nothing
    /// imported.
    fn possible_values(&mut self, reading: &Reading, expr: ExprId) -> Vec<Value> {
        let mut values = match &reading.code.body[expr] {
            Expr::Name(name) => {
                let own = reading
                    .variables
                    .iter()
                    .filter(|(own, _)| own == name)
                    .flat_map(|(_, values)| values);
                let is_parameter =
                    reading.function.def.params.iter().any(|param| param.name == *name);
                // A generator's own variables are in the frame that it closes over.
                let outer = self
                    .frame_with(&reading.function, *name)
                    .filter(|_| !is_parameter || reading.code.body.is_generator);
                own.chain(outer.and_then(|frame| self.field(frame, *name))).cloned().collect()
            }
            Expr::Attribute(base, name) => self
                .possible_values(reading, *base)
                .iter()
                .flat_map(|owner| {
                    let stored = self.stored_name(reading, *name);
                    let own = self.attributes_of(owner).and_then(|addr| self.field(addr, stored));
                    self.possible_attribute(owner, if own.is_some() { stored } else { *name })
                })
                .collect(),
            Expr::Subscript(base, _) => {
                let all = self.possible_values(reading, *base);
                self.possible_items(&all)
            }
            _ => Vec::new(),
        };
        while let Some(at) = values.iter().position(|value| matches!(value, Value::Choice(_))) {
            if let Value::Choice(choice) = values.swap_remove(at) {
                values.extend([choice.then.clone(), choice.otherwise.clone()]);
            }
        }
        values.retain(|value| {
            matches!(
                value,
                Value::Object(_)
                    | Value::List(_)
                    | Value::Dict(_)
                    | Value::Set(_)
                    | Value::Tuple(_)
                    | Value::Class(_)
                    | Value::Function(_)
                    | Value::Bound(_)
            )
        });
        values.truncate(MOST_VALUES);
        values
    }

    fn possible_attribute(&mut self, owner: &Value, name: Name) -> Vec<Value> {
        if let (Value::Object(object), true) = (owner, name == name!("__dict__")) {
            return vec![Value::Dict(object.addr)];
        }
        if let Some(own) = self.attributes_of(owner).and_then(|addr| self.field(addr, name)) {
            return vec![own.clone()];
        }
        let class = match owner {
            Value::Class(class) => Some(*class),
            other => self.class_of(other),
        };
        match class.map(|class| self.inherited(class, 0, name)) {
            Some(method @ (Value::Function(_) | Value::Method(..)))
                if !matches!(owner, Value::Class(_)) =>
            {
                vec![Value::bound(method, owner.clone())]
            }
            Some(Value::Descriptor(ref descriptor))
                if let (Descriptor::OfClass(function), Some(class)) = (&**descriptor, class) =>
            {
                vec![Value::bound(function.clone(), Value::Class(class))]
            }
            member => member.into_iter().collect(),
        }
    }

    fn possible_items(&mut self, containers: &[Value]) -> Vec<Value> {
        let mut items = Vec::new();
        for container in containers {
            match container.unwrapped() {
                Value::Tuple(own) => items.extend(own.iter().cloned()),
                Value::List(addr) | Value::Set(addr) | Value::Dict(addr) => {
                    match self.cell(*addr) {
                        Some(Cell::Items(own)) => {
                            items.extend(own.iter().take(MOST_VALUES).cloned())
                        }
                        Some(Cell::Table(table)) => items
                            .extend(table.iter().take(MOST_VALUES).map(|(_, value)| value.clone())),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        items
    }
}
