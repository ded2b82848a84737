//! The annotations of a whole function. One that treats several types or ranks apart gets a union
//! of its cases.

use tenon_domain::Context as _;
use tenon_domain::state::State;
use tenon_domain::value::{Function, Value};
use tenon_interp::FrameKind;
use tenon_logic::Pred;

use super::annotation::Axes;
use crate::clients::{Clients, Describer};
use crate::report::{Annotation, Detail, Site};

/// How many cases a function is split into, and how many members a union may have.
const MOST_CASES: usize = 8;
const MOST_MEMBERS: usize = 4;

/// How the function that is being evaluated as an entry divides its calls.
#[derive(Default)]
pub(crate) struct Cases {
    /// The paths that return, with their results.
    exits: Vec<(State, Value)>,
    /// Its own tests on its inputs.
    tests: Vec<Pred>,
}

/// The annotation of each parameter, where it has one.
type Header = Vec<Option<Annotation>>;

impl Describer<'_> {
    fn describes_cases(&self) -> bool {
        self.observations().detail == Detail::General
            && !self.policy().runs_top_level
            && self.top().frame_kind == FrameKind::Entry
    }

    pub(crate) fn note_test(&mut self, condition: &Pred) {
        if self.describes_cases()
            && condition.as_constant().is_none()
            && self.sources(condition).all(|source| source.is_input())
        {
            self.observations_mut().cases.tests.push(condition.clone());
        }
    }

    /// `last` is the result of the path that is still running.
    pub(crate) fn note_exits(&mut self, returns: &[(State, Value)], last: Option<&Value>) {
        if self.describes_cases() {
            let last = last.map(|value| (self.state().clone(), value.clone()));
            self.observations_mut().cases.exits = returns.iter().cloned().chain(last).collect();
        }
    }

    pub(super) fn annotations(
        &mut self,
        function: &Function,
        arguments: &[Value],
        result: Option<&Value>,
        conditions: &[Pred],
    ) -> (Vec<(Site, Annotation)>, Option<Annotation>) {
        let (unnamed, joined) = (self.argument_axes(function, arguments), self.state().clone());
        let mut axes = unnamed.clone();
        let mut header = self.header(&mut axes, function, arguments, conditions);
        let (mut headers, mut own_results, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for (state, value) in self.cases_of_entry() {
            *self.state_mut() = state;
            let mut own = unnamed.clone();
            headers.push(self.header(&mut own, function, arguments, conditions));
            own_results.push(self.result_annotation(&mut own, &value));
            results.push(self.result_annotation(&mut axes.clone(), &value));
        }
        *self.state_mut() = joined;
        let whole = match by_cases(&header, &headers) {
            // The names of the axes are now those of the cases.
            Some(unions) => {
                (header, results) = (unions, own_results);
                None
            }
            None => result.and_then(|result| self.result_annotation(&mut axes, result)),
        };
        // What calling a coroutine or a generator gives is not what its `return` has.
        let is_direct = !function.def.is_async
            && self.code_of(function).is_some_and(|code| !code.body.is_generator);
        let result = results
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .and_then(union)
            .or(whole)
            .filter(|_| is_direct);
        self.observations_mut().stretched.clear();
        let sites =
            function.def.params.iter().map(|param| self.site(function.code.place(param.place)));
        let header =
            header.into_iter().map(|annotation| annotation.filter(|it| *it != Annotation::None));
        (sites.zip(header).filter_map(|(site, annotation)| site.zip(annotation)).collect(), result)
    }

    fn header(
        &mut self,
        axes: &mut Axes,
        function: &Function,
        arguments: &[Value],
        conditions: &[Pred],
    ) -> Header {
        let vocabulary = self.vocabulary();
        let places = function.def.params.iter().map(|param| function.code.place(param.place));
        let annotate =
            |(place, value)| self.parameter_annotation(&vocabulary, axes, value, place, conditions);
        places.zip(arguments).map(annotate).collect()
    }

    /// The exits, split further by the tests. Together they cover every working call. Empty if
    /// there is but one.
    fn cases_of_entry(&mut self) -> Vec<(State, Value)> {
        let Cases { exits: mut cases, tests } = std::mem::take(&mut self.observations_mut().cases);
        for test in tests {
            let mut finer = Vec::new();
            for (state, value) in cases.iter().take(MOST_CASES + 1) {
                for side in [test.clone(), !&test] {
                    *self.state_mut() = state.clone();
                    self.assume(&side);
                    if !self.state().facts.is_impossible() {
                        finer.push((self.state().clone(), value.clone()));
                    }
                }
            }
            if finer.len().max(cases.len()) > MOST_CASES {
                break;
            }
            cases = finer;
        }
        if (2..=MOST_CASES).contains(&cases.len()) { cases } else { Vec::new() }
    }
}

/// Each parameter as the union of its cases, if that says more and is safe. A run-time checker
/// takes the first member that fits and binds its names, so no value may fit two.
fn by_cases(joined: &Header, cases: &[Header]) -> Option<Header> {
    let mut header = Vec::new();
    for (position, whole) in joined.iter().enumerate() {
        let Some(all) = cases.iter().map(|case| case[position].clone()).collect::<Option<Vec<_>>>()
        else {
            header.push(if whole.is_none() { None } else { return None });
            continue;
        };
        let members = members(all);
        let overlap = members
            .iter()
            .enumerate()
            .any(|(at, a)| members[..at].iter().any(|b| may_overlap(a, b)));
        header.push(Some(union(members).filter(|_| !overlap)?));
    }
    (header != *joined).then_some(header)
}

/// The distinct members of the annotations, with `None` last.
fn members(annotations: Vec<Annotation>) -> Vec<Annotation> {
    let mut members = Vec::new();
    for annotation in annotations {
        for member in
            if let Annotation::Union(inner) = annotation { inner } else { vec![annotation] }
        {
            members.extend((!members.contains(&member)).then_some(member));
        }
    }
    members.sort_by_key(|member| *member == Annotation::None);
    members
}

/// `None` if it would be too long to read.
pub(super) fn union(annotations: Vec<Annotation>) -> Option<Annotation> {
    let all = members(annotations);
    let is_needed =
        |member: &&Annotation| !all.iter().any(|other| other != *member && covers(other, member));
    let mut members: Vec<Annotation> = all.iter().filter(is_needed).cloned().collect();
    match members.len() {
        0 | 1 => members.pop(),
        count => (count <= MOST_MEMBERS).then_some(Annotation::Union(members)),
    }
}

fn is_run(axis: &str) -> bool {
    axis == "..." || axis.starts_with('*')
}

/// Whether everything that meets `narrow` meets `wide`.
fn covers(wide: &Annotation, narrow: &Annotation) -> bool {
    match (wide, narrow) {
        (
            Annotation::Array { library, kind, axes, predicate: None },
            Annotation::Array {
                library: other_library, kind: other_kind, axes: other_axes, ..
            },
        ) if library == other_library && (kind == other_kind || kind == "Shaped") => {
            let [wide, narrow] =
                [axes, other_axes].map(|axes| axes.split_whitespace().collect::<Vec<_>>());
            let fits = |(wide, narrow): (&&str, &&str)| {
                wide == narrow || (*wide == "_" && !is_run(narrow))
            };
            let run = wide.iter().position(|axis| *axis == "...");
            let (front, back) =
                run.map_or((&wide[..], &[][..]), |run| (&wide[..run], &wide[run + 1..]));
            (narrow.len() == wide.len() || (run.is_some() && narrow.len() + 1 >= wide.len()))
                && front.iter().zip(&narrow).all(fits)
                && back.iter().rev().zip(narrow.iter().rev()).all(fits)
        }
        (Annotation::Tuple(wide), Annotation::Tuple(narrow)) => {
            wide.len() == narrow.len()
                && wide.iter().zip(narrow).all(|(a, b)| a == b || covers(a, b))
        }
        (Annotation::Plain { base, predicate: None }, Annotation::Plain { base: other, .. }) => {
            base == other
        }
        _ => false,
    }
}

/// Whether one array may meet both annotations.
fn may_overlap(a: &Annotation, b: &Annotation) -> bool {
    let (
        Annotation::Array { library, axes, .. },
        Annotation::Array { library: other, axes: other_axes, .. },
    ) = (a, b)
    else {
        return false;
    };
    let [a, b] = [axes, other_axes].map(|axes| axes.split_whitespace().collect::<Vec<_>>());
    let clash =
        |(a, b): (&&str, &&str)| a != b && a.parse::<u64>().is_ok() && b.parse::<u64>().is_ok();
    library == other
        && match [&a, &b].map(|axes| axes.iter().any(|axis| is_run(axis))) {
            [false, false] => a.len() == b.len() && !a.iter().zip(&b).any(clash),
            [true, false] => a.len() <= b.len() + 1,
            [false, true] => b.len() <= a.len() + 1,
            [true, true] => true,
        }
}
