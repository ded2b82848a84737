//! One call of the function on tensors of given shapes, and the conditions under which it works.

use std::rc::Rc;

use tenon_domain::Context as _;
use tenon_domain::state::{Label, State};
use tenon_domain::value::{Place, Reason, Source, Value, whole};
use tenon_hir::Name;
use tenon_interp::{Eval, Machine, Stop, budget};
use tenon_logic::{Facts, Floor, Int, Pred, Var};
use tenon_solver::Answer;

use super::ledger::{Demand, Goals, Ledger, Origin};
use super::parameters::{Parameter, arguments, is_used_as_integer};
use super::subject::{Snippet, Subject, suggestion};
use super::{BadQuestion, Question, Site};
use crate::clients::Clients;
use crate::verdict::Explanation;

/// The steps of one trial, and of all of them.
const TRIAL: u64 = budget::SCRIPT / 2;
const ALL_TRIALS: u64 = 8 * budget::SCRIPT;
const MOST_TRIALS: u32 = 1500;

/// The shape of each tensor parameter, or `None` to leave its rank open.
pub(super) type Shapes = [Option<Vec<Int>>];

pub(super) enum End {
    Returns,
    /// No input of these shapes works. Where it failed and why, if that is known.
    Fails(Option<(Origin, String)>),
    Unknown,
}

pub(super) struct Trial {
    pub end: End,
    /// Of each tensor parameter.
    pub ranks: Vec<Int>,
    pub facts: Facts,
    pub ledger: Ledger,
    /// What every working input meets.
    pub necessary: Vec<Pred>,
    /// What it takes besides to pass on both sides of each branch on data.
    pub on_all_data: Vec<Pred>,
}

/// Whether the conditions have a common solution.
pub(super) fn solve<'a>(conditions: impl IntoIterator<Item = &'a Pred>) -> Answer {
    tenon_solver::satisfiable(&[], &Pred::all(conditions.into_iter().cloned()))
}

/// Calls one function again and again, each time from the same state.
pub(super) struct Bench<'db> {
    pub vm: Machine<'db>,
    subject: Subject,
    parameters: Vec<Parameter>,
    pub constraints: Vec<(String, Snippet)>,
    start: State,
    /// What the constructor needs of the arguments that were left open.
    made: Ledger,
    /// By tensor and axis. They are the same in every trial.
    sizes: Vec<Vec<Var>>,
    trials: u32,
}

impl<'db> Bench<'db> {
    /// The function's name in its definition, and the parameter that gets the object.
    pub fn definition(&self) -> (Option<Site>, Option<Name>) {
        let Subject { written, receiver, .. } = &self.subject;
        let first = written.def.params.first().filter(|_| receiver.is_some());
        let site = Site { body: written.code.id, expr: written.def.place };
        (Some(site).filter(|_| !written.code.is_stub()), first.map(|param| param.name))
    }

    pub fn new(mut vm: Machine<'db>, question: &Question) -> Result<Bench<'db>, BadQuestion> {
        let module = vm
            .module(question.file)
            .ok_or_else(|| BadQuestion("the file cannot be read".into()))?;
        let code = vm.module_code(module);
        vm.push_root(code.clone());
        // The solver is asked about whole trials instead of each obligation.
        vm.fuel_mut().forbid_questions();
        let fresh = vm.state().clone();
        let make = |vm: &mut Machine<'_>, integers: &[Name]| {
            *vm.state_mut() = fresh.clone();
            *vm.ledger_mut() = Some(Ledger::default());
            vm.fuel_mut().allow(TRIAL);
            let subject = vm.recorder_mut().find_subject(&code, question, integers)?;
            let demands = vm.ledger_mut().replace(Ledger::default()).unwrap_or_default().demands;
            vm.fuel_mut().allow(TRIAL);
            Ok((subject, Ledger { demands, ..Ledger::default() }))
        };
        let (mut subject, mut made) = make(&mut vm, &[])?;
        let mut snippets = Vec::new();
        for text in &question.constraints {
            let snippet = Snippet::parse(&code, text);
            let snippet = snippet.ok_or_else(|| {
                BadQuestion(format!("`--where {text}` is not a Python expression"))
            })?;
            let open = subject.open_arguments.iter().map(|(name, _)| *name);
            let known: Vec<_> =
                subject.written.def.params.iter().map(|param| param.name).chain(open).collect();
            let is_unknown = |name: &_| {
                !known.contains(name) && matches!(vm.global(module, *name), Value::Absent)
            };
            if let Some(name) = snippet.names().into_iter().find(is_unknown) {
                let hint = suggestion(&name, known);
                return Err(BadQuestion(format!(
                    "`--where` uses `{name}`, which is no parameter{hint}"
                )));
            }
            snippets.push(snippet);
        }
        let mut parameters = vm.recorder_mut().survey_parameters(&subject, &snippets);
        let integers = subject.open_arguments.iter().filter(|(_, value)| is_used_as_integer(value));
        let integers: Vec<Name> = integers.map(|(name, _)| *name).collect();
        // Arithmetic on integers is exact, where on unknown values it is put off.
        if !integers.is_empty() {
            (subject, made) = make(&mut vm, &integers)?;
            parameters = vm.recorder_mut().survey_parameters(&subject, &snippets);
        }
        let sizes = parameters
            .iter()
            .filter_map(|parameter| parameter.library.map(|_| Vec::new()))
            .collect();
        let constraints = question.constraints.iter().cloned().zip(snippets).collect();
        let mut bench = Bench {
            start: vm.state().clone(),
            vm,
            subject,
            parameters,
            constraints,
            made,
            sizes,
            trials: 0,
        };
        bench.check_constraints()?;
        Ok(bench)
    }

    /// A constraint that Tenon cannot read would otherwise seem to hold.
    fn check_constraints(&mut self) -> Result<(), BadQuestion> {
        for index in 0..self.constraints.len() {
            let (values, _) = self.begin(&vec![None; self.sizes.len()], Goals::Assumed);
            let holds = self.constraint(index, &values);
            let is_named = |var: &Var| {
                self.vm
                    .symbols()
                    .get(*var)
                    .is_some_and(|it| it.source.is_input() && !matches!(it.label, Label::None))
            };
            if !holds.is_ok_and(|holds| holds.vars().iter().all(is_named)) {
                let text = &self.constraints[index].0;
                return Err(BadQuestion(format!(
                    "Tenon cannot read `--where {text}` as a condition on shapes or numbers"
                )));
            }
        }
        Ok(())
    }

    pub fn tensors(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.library.is_some())
    }

    /// The variables for the shape of a tensor parameter that has this rank.
    pub fn sizes(&mut self, tensor: usize, rank: usize) -> Vec<Var> {
        let Some((name, place)) = self.tensors().nth(tensor).map(|it| (it.name, it.place)) else {
            return Vec::new();
        };
        for axis in self.sizes[tensor].len()..rank {
            let label = Label::Text(format!("{name}.shape[{axis}]").into());
            self.sizes[tensor].push(self.vm.symbols_mut().fresh(
                Floor::One,
                label,
                Source::Parameter(place),
            ));
        }
        self.sizes[tensor][..rank].to_vec()
    }

    pub fn is_input(&self, var: Var) -> bool {
        self.vm.symbols().get(var).is_some_and(|symbol| symbol.source.is_input())
    }

    /// Whether the variable is a size or the rank of a tensor parameter.
    pub fn is_of_shape(&self, var: Var) -> bool {
        let source = self.vm.symbols().get(var).map(|symbol| &symbol.source);
        matches!(source, Some(Source::Parameter(place)) if self.tensors().any(|tensor| tensor.place == *place))
    }

    pub fn is_spent(&self) -> bool {
        self.trials > MOST_TRIALS || self.vm.fuel().used() > ALL_TRIALS
    }

    pub fn run(&mut self, shapes: &Shapes, goals: Goals) -> Trial {
        self.run_under(self.constraints.len(), shapes, goals)
    }

    /// With every rank open, and no constraint.
    pub fn run_unconstrained(&mut self) -> Trial {
        self.run_under(0, &vec![None; self.sizes.len()], Goals::Assumed)
    }

    fn run_under(&mut self, constraints: usize, shapes: &Shapes, goals: Goals) -> Trial {
        let (values, ranks) = self.begin(shapes, goals);
        self.trials += 1;
        let end = if self.is_spent() {
            End::Unknown
        } else if let Some(index) = (0..constraints).find(|index| !self.impose(*index, &values)) {
            End::Fails(Some((Origin::Constraint(index), self.constraints[index].0.clone())))
        } else {
            let result = self.vm.call(&self.subject.callee, arguments(&self.parameters, &values));
            self.end_of(result)
        };
        let ledger = self.vm.ledger_mut().take().unwrap_or_default();
        let facts =
            if let End::Returns = end { self.vm.state().facts.clone() } else { Facts::default() };
        let mut necessary = facts.since(0);
        let guarded = ledger
            .demands
            .iter()
            .filter(|demand| !demand.guard.is_true() || goals == Goals::SetAside);
        necessary.extend(guarded.map(|demand| demand.guard.implies(&demand.goal)));
        let on_all_data =
            self.on_all_data(&ledger).into_iter().map(|(_, condition)| condition).collect();
        Trial { end, ranks, facts, ledger, necessary, on_all_data }
    }

    /// Resets the evaluator, and gives the arguments and the ranks of the tensors among them.
    fn begin(&mut self, shapes: &Shapes, goals: Goals) -> (Vec<Value>, Vec<Int>) {
        let vm = &mut self.vm;
        *vm.state_mut() = self.start.clone();
        vm.fuel_mut().allow(TRIAL);
        *vm.ledger_mut() = Some(Ledger { goals, ..self.made.clone() });
        let (mut shapes, mut ranks) = (shapes.iter(), Vec::new());
        let mut argument = |parameter: &Parameter| {
            let Some(library) = parameter.library else { return parameter.general.clone() };
            let shape = match shapes.next().and_then(Option::as_ref) {
                Some(sizes) => {
                    sizes.iter().map(|size| Value::Int(size.clone(), parameter.place)).collect()
                }
                None => {
                    let (owner, born) =
                        (Some(parameter.name.as_str().into()), vm.symbols_mut().tick());
                    vec![whole(vm.symbols_mut().base(
                        owner,
                        None,
                        Source::Parameter(parameter.place),
                        born,
                    ))]
                }
            };
            ranks.push(tenon_domain::value::length(&shape));
            vm.new_array(library, Rc::new(shape), None)
        };
        (self.parameters.iter().map(&mut argument).collect(), ranks)
    }

    fn constraint(&mut self, index: usize, values: &[Value]) -> Eval<Pred> {
        let value = self.constraints[index]
            .1
            .evaluate(&mut self.vm, self.subject.variables(&self.parameters, values))?;
        self.vm.truth(&value).map(|holds| self.vm.simplify(&holds))
    }

    /// Requires a constraint. Tells whether it can hold: one about an axis that is not there
    /// cannot.
    fn impose(&mut self, index: usize, values: &[Value]) -> bool {
        self.vm.ledger_mut().iter_mut().for_each(|ledger| ledger.constraint = Some(index));
        let holds = self.constraint(index, values).unwrap_or(Pred::FALSE);
        if !holds.is_true()
            && !self
                .vm
                .recorder_mut()
                .record_obligation(&holds, crate::FindingKind::RefinementViolated)
        {
            self.vm.assume(&holds);
        }
        self.vm.ledger_mut().iter_mut().for_each(|ledger| ledger.constraint = None);
        !holds.is_false() && !self.vm.state().facts.is_impossible()
    }

    fn end_of(&mut self, result: Eval) -> End {
        let last_test =
            self.vm.ledger().as_ref().and_then(|ledger| ledger.tests.last()).map(|test| test.place);
        match result {
            Ok(_) if !self.vm.state().facts.is_impossible() => End::Returns,
            Ok(_) | Err(Stop::Dead) => End::Fails(None),
            Err(Stop::Raise(raised)) => {
                match raised
                    .failure
                    .as_ref()
                    .and_then(Explanation::of)
                    .map(|failure| failure.summary())
                {
                    Some((place, message)) => {
                        End::Fails(Some((Origin::Other(place), message.to_owned())))
                    }
                    None if raised.deliberate => End::Fails(Some((
                        Origin::Other(last_test.unwrap_or(Place::NOWHERE)),
                        "it raises an exception".into(),
                    ))),
                    None => End::Unknown,
                }
            }
            Err(Stop::Spent | Stop::Left) => End::Unknown,
        }
    }

    /// What each demand on shapes asks of the inputs if the tests on data that lead to it go its
    /// way.
    pub fn on_all_data<'a>(&self, ledger: &'a Ledger) -> Vec<(&'a Demand, Pred)> {
        let is_on_data = |var: Var| {
            matches!(
                self.vm.symbols().get(var).map(|symbol| &symbol.source),
                Some(Source::Lost(_, Reason::Data))
            ) && ledger
                .tests
                .iter()
                .any(|test| matches!(test.condition, Pred::Flag(own, _) if own == var))
        };
        let strengthen = |demand: &'a Demand| {
            let (on_data, others): (Vec<_>, Vec<_>) = (demand.guard.conjuncts().iter().cloned())
                .partition(|part| matches!(part, Pred::Flag(var, _) if is_on_data(*var)));
            let is_on_inputs = || demand.goal.vars().into_iter().all(|var| self.is_input(var));
            (!on_data.is_empty() && matches!(demand.origin, Origin::Shapes(_)) && is_on_inputs())
                .then(|| (demand, Pred::all(others).implies(&demand.goal)))
        };
        ledger.demands.iter().filter_map(strengthen).collect()
    }
}
