//! Functions with no caller, whose branches test what their annotations say.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Program, count};
use crate::folder::Folder;

const START: &str = "from typing import Annotated\n\n";
const HEADER: &str = "def f";
/// With `#` for the value.
const OF_NUMBERS: &[&str] = &["# > 0", "# >= 0", "# != 0", "0 <= # <= 1", "0 <= # < len(xs)"];
const OF_LISTS: &[&str] = &["len(#) > 0", "len(#) == 2", "all(e > 0 for e in #)"];

struct Generator {
    rng: Rng,
    program: Program,
    /// The conditions that the annotations state.
    promised: Vec<String>,
    numbers: Vec<&'static str>,
}

fn function(seed: u64) -> Program {
    let (rng, program) = (Rng::with_seed(seed), Program::default());
    let mut it = Generator { rng, program, promised: Vec::new(), numbers: vec!["n", "m"] };
    let parameters = [
        it.annotated("xs", ": ", "list[int]", OF_LISTS),
        it.annotated("ys", ": ", "list[int]", OF_LISTS),
        it.annotated("n", ": ", "int", OF_NUMBERS),
        it.annotated("m", ": ", "int", OF_NUMBERS),
        it.annotated("p", ": ", "float", &OF_NUMBERS[..4]),
    ];
    let result =
        if it.rng.bool() { it.annotated("", " -> ", "int", &OF_NUMBERS[..3]) } else { "".into() };
    let (body, last) = (it.block("    ", 2), it.number(1));
    it.program.text =
        format!("{HEADER}{seed}({}){result}:\n{body}    return {last}\n", parameters.join(", "));
    it.program
}

impl Generator {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn annotated(&mut self, name: &str, lead: &str, base: &str, pool: &[&str]) -> String {
        let predicate = self.pick(pool);
        self.promised.extend((!name.is_empty()).then(|| predicate.replace('#', name)));
        let others = if predicate.contains("xs") { ", xs" } else { "" };
        let predicate = predicate.replace('#', "v");
        let forms = [&predicate, &format!("{predicate} and ..."), "..."]
            .map(|it| format!("Annotated[{base}, lambda v{others}: {it}]"));
        format!("{name}{}", self.program.annotation(lead, &forms))
    }

    fn list(&mut self) -> &'static str {
        self.pick(&["xs", "ys"])
    }

    fn test(&mut self) -> String {
        let (promised, list) = (self.pick(&self.promised.clone()), self.list());
        match self.rng.usize(..7) {
            0..=2 => format!("not ({promised})"),
            3 => self.pick(OF_LISTS).replace('#', list),
            4 => format!("{} in {list}", self.number(0)),
            5 => format!("p * {} > {}", self.pick(&["0.5", "p", "2"]), self.pick(&["0", "0.5"])),
            _ => self.pick(OF_NUMBERS).replace('#', &self.number(0)),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        let list = self.list();
        match self.rng.usize(..if depth == 0 { 5 } else { 16 }) {
            0 => self.rng.i32(0..3).to_string(),
            1..=3 => self.pick(&self.numbers.clone()).into(),
            4 => format!("len({list})"),
            5 | 6 => format!("{list}[{}]", self.number(depth - 1)),
            7 | 8 => format!("(12 {} {})", self.pick(&["//", "%"]), self.number(depth - 1)),
            9 => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["+", "-", "&"]),
                self.number(0)
            ),
            10 => format!("({} if {} else 1)", self.number(depth), self.test()),
            11 => format!("{}({list} + [{}])", self.pick(&["max", "min"]), self.number(0)),
            12 => format!("len([6 // e for e in {list}])"),
            13 => format!(
                "(1 if 1 / {} > 2 else 2)",
                self.pick(&["p", "(1 - p)", "(p / 2)", "(p + 1)"])
            ),
            14 => format!("(lambda: {})()", self.number(depth - 1)),
            _ => format!("max({}, 1)", self.number(depth - 1)),
        }
    }

    fn block(&mut self, indent: &str, depth: u32) -> String {
        (0..self.rng.usize(1..=2)).map(|_| self.statement(indent, depth)).collect()
    }

    fn statement(&mut self, indent: &str, depth: u32) -> String {
        let (inner, list) = (format!("{indent}    "), self.list());
        let line = match self.rng.usize(..if depth == 0 { 5 } else { 13 }) {
            0 => format!("{} = {}", self.pick(&["n", "m"]), self.number(1)),
            1 => format!("print({})", self.number(2)),
            2 => format!("{list}[{}] = {}", self.number(0), self.number(0)),
            3 => format!("{list}.{}", self.pick(&["pop()", "clear()", "reverse()"])),
            4 => format!("assert {}", self.pick(&self.promised.clone())),
            5..=7 => {
                let failure =
                    self.pick(&["assert False", "return -1", "print(1 // 0)", "return 1"]);
                format!("if {}:\n{inner}{failure}", self.test())
            }
            8 | 9 => {
                return format!("{indent}if {}:\n{}", self.test(), self.block(&inner, depth - 1));
            }
            10 => format!(
                "for e in {list}:\n{inner}if e <= 0:\n{inner}    {}",
                self.pick(&["return 1", "break"])
            ),
            11 => {
                let times = self.number(0);
                self.numbers.push("i");
                let body = self.block(&inner, 0);
                self.numbers.pop();
                return format!("{indent}for i in range({times}):\n{body}");
            }
            _ => {
                let (tried, handler) = (self.block(&inner, 0), self.block(&inner, 0));
                return format!(
                    "{indent}try:\n{inner}n = max({list})\n{tried}{indent}except ValueError:\n{handler}"
                );
            }
        };
        format!("{indent}{line}\n")
    }
}

/// The positions of the functions that get a diagnostic of one of these severities.
fn flagged(
    folder: &Folder,
    functions: &[String],
    flags: &[&str],
    severities: &[&str],
) -> BTreeSet<usize> {
    let text = START.to_owned() + &functions.concat();
    folder.write("functions.py", &text);
    let found = folder.found(&[flags, &["functions.py"]].concat());
    let function_of = |found: &String| {
        let [place, severity, code] = found.split(' ').collect::<Vec<_>>()[..] else { return None };
        assert!(!matches!(code, "syntax-error" | "internal-error"), "{found}\n{text}");
        let before = text.lines().take(place.rsplit(':').next()?.parse().ok()?);
        severities
            .contains(&severity)
            .then(|| before.filter(|it| it.starts_with(HEADER)).count() - 1)
    };
    found.iter().filter_map(function_of).collect()
}

#[test]
fn weakening_the_annotations_that_rule_out_a_branch_adds_no_error() {
    let (folder, programs) = (Folder::with(&[]), Vec::from_iter((0..count()).map(function)));
    for flags in [&[][..], &["--strict"]] {
        let (mut rng, mut steps) = (Rng::with_seed(0), vec![[0; 6]; programs.len()]);
        let mut earlier: Option<(Vec<String>, BTreeSet<usize>)> = None;
        for _ in 0..4 {
            let texts = programs.iter().zip(&steps).map(|(it, steps)| it.render(|at| steps[at]));
            let texts: Vec<String> = texts.collect();
            let wrong = flagged(&folder, &texts, flags, &["error"]);
            if let Some((stronger, known)) = &earlier {
                let added = wrong
                    .difference(known)
                    .map(|at| format!("{}is accepted, but not\n{}\n", stronger[*at], texts[*at]));
                let added: String = added.collect();
                assert!(added.is_empty(), "{flags:?}\n{added}");
            }
            earlier = Some((texts, wrong));
            steps.iter_mut().flatten().for_each(|step| *step += rng.usize(..3));
        }
        let (weakest, _) = earlier.unwrap();
        let warned = flagged(&folder, &weakest, flags, &["warning"]);
        assert!(!warned.is_empty(), "the programs do not put it to the test");
    }
}

#[test]
fn a_function_that_strict_accepts_never_fails() {
    let folder = Folder::with(&[(
        "all_inputs.py",
        include_str!("../../../../../tests/fixtures/running/all_inputs.py"),
    )]);
    let texts = Vec::from_iter((0..3 * count()).map(|seed| function(seed).render(|_| 0)));
    let doubted = flagged(&folder, &texts, &["--strict"], &["error", "warning", "check"]);
    let run = folder.python(&["all_inputs.py"], "");
    let failures: Vec<Option<String>> = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let accepted = || (0..texts.len()).filter(|at| !doubted.contains(at));
    let unsound =
        accepted().filter_map(|at| Some(format!("{}{}\n\n", texts[at], failures[at].as_ref()?)));
    let unsound: String = unsound.collect();
    assert!(unsound.is_empty(), "{unsound}");
    assert!(
        accepted().count() >= 10 && failures.iter().flatten().count() >= 10,
        "the programs do not put it to the test"
    );
}
