//! The guarantees of gradual typing, over seeded random programs. `TENON_TEST_PROGRAMS` sets how
//! many.

mod functions;
mod lists;
mod tensors;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::folder::Folder;
use crate::python::{VECTORS, python, torch_python};

/// A program whose annotations can be weakened.
#[derive(Default)]
struct Program {
    /// With `@` in place of each annotation.
    text: String,
    /// For each `@`, its forms from the most precise to none at all.
    ladders: Vec<Vec<String>>,
    /// Values for the script's one argument.
    inputs: Vec<String>,
}

impl Program {
    fn annotation(&mut self, lead: &str, forms: &[String]) -> &'static str {
        self.ladders.push(
            forms.iter().map(|form| format!("{lead}{form}")).chain([String::new()]).collect(),
        );
        "@"
    }

    /// With each annotation so many steps weaker.
    fn render(&self, mut steps: impl FnMut(usize) -> usize) -> String {
        let mut pieces = self.text.split('@');
        let mut text = pieces.next().unwrap().to_owned();
        for (at, (piece, ladder)) in pieces.zip(&self.ladders).enumerate() {
            text += &ladder[steps(at).min(ladder.len() - 1)];
            text += piece;
        }
        text
    }
}

fn count() -> u64 {
    std::env::var("TENON_TEST_PROGRAMS").map_or(40, |count| count.parse().unwrap())
}

fn programs(generate: fn(&mut Rng) -> Program) -> impl Iterator<Item = (u64, Program)> {
    (0..count()).map(move |seed| (seed, generate(&mut Rng::with_seed(seed))))
}

fn files_with_errors(folder: &Folder) -> BTreeSet<String> {
    let found = folder.found(&[]);
    assert!(
        !found
            .iter()
            .any(|line| line.ends_with("syntax-error") || line.ends_with("internal-error")),
        "{found:?}"
    );
    found
        .iter()
        .filter(|line| line.contains(" error "))
        .map(|line| line.split(':').next().unwrap().to_owned())
        .collect()
}

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn weakening_annotations_never_adds_an_error() {
    for generate in [lists::program, tensors::program] {
        let (folder, mut chains) = (Folder::with(&VECTORS), Vec::new());
        for (seed, program) in programs(generate) {
            let (mut rng, mut steps) = (Rng::with_seed(seed), vec![0; program.ladders.len()]);
            let names = [0, 1, 2, 3, 4].map(|stage| format!("p{seed}_{stage}.py"));
            for (stage, name) in names.iter().enumerate() {
                folder.write(
                    name,
                    program.render(|at| if stage == 4 { usize::MAX } else { steps[at] }),
                );
                steps.iter_mut().for_each(|step| *step += rng.usize(..3));
            }
            chains.push(names);
        }
        let wrong = files_with_errors(&folder);
        for pair in chains.iter().flat_map(|names| names.windows(2)) {
            let (precise, weaker) = (text(&folder, &pair[0]), text(&folder, &pair[1]));
            let adds = !wrong.contains(&pair[0]) && wrong.contains(&pair[1]);
            assert!(
                !adds,
                "{precise}\nis accepted, but not\n\n{weaker}\n{}",
                folder.tenon(&["check", &pair[1]]).stdout
            );
        }
        let mended = chains
            .iter()
            .filter(|names| wrong.contains(&names[0]) && !wrong.contains(&names[4]))
            .count();
        let accepted = chains.iter().filter(|names| !wrong.contains(&names[0])).count();
        assert!(
            mended > 0 && accepted > 0,
            "the programs do not put it to the test: {mended}, {accepted}"
        );
    }
}

/// What a program prints, and the exception that ends it.
type Outcome = (String, String);

/// One program on one input, as it is and instrumented.
struct Trial {
    description: String,
    is_accepted: bool,
    is_annotated: bool,
    original: Outcome,
    checked: Outcome,
}

impl Trial {
    fn stopped_at_a_check(&self) -> bool {
        self.checked.1.starts_with("AssertionError: ") && self.checked.1.contains(" needs `")
    }
}

fn trials(generate: fn(&mut Rng) -> Program, interpreter: &str) -> Vec<Trial> {
    let folder = Folder::with(&VECTORS);
    folder.write("outcomes.py", include_str!("../../../../../tests/fixtures/running/outcomes.py"));
    let mut cases = Vec::new();
    for (seed, program) in programs(generate) {
        let (name, mut rng, is_annotated) =
            (format!("p{seed}.py"), Rng::with_seed(seed), seed % 2 == 0);
        folder.write(
            &name,
            program.render(|_| if is_annotated { rng.usize(..4) } else { usize::MAX }),
        );
        cases.push((name, is_annotated, program.inputs));
    }
    let (wrong, mut runs) = (files_with_errors(&folder), Vec::new());
    for (name, _, inputs) in &cases {
        let checked = format!("checked/{name}");
        folder.write(&checked, folder.instrumented(name));
        runs.extend(
            inputs.iter().flat_map(|input| [(name.clone(), input), (checked.clone(), input)]),
        );
    }
    let run =
        folder.interpret(interpreter, &["outcomes.py"], &serde_json::to_string(&runs).unwrap());
    let mut outcomes =
        serde_json::from_str::<Vec<Outcome>>(&run.stdout).expect(&run.stderr).into_iter();
    let mut trials = Vec::new();
    for (name, is_annotated, input) in
        cases.iter().flat_map(|(name, flag, all)| all.iter().map(move |it| (name, *flag, it)))
    {
        let (original, checked) = (outcomes.next().unwrap(), outcomes.next().unwrap());
        let program = text(&folder, &format!("checked/{name}"));
        let description =
            format!("{program}\n{name} on {input}\noriginal: {original:?}\nchecked: {checked:?}");
        trials.push(Trial {
            description,
            is_accepted: !wrong.contains(name),
            is_annotated,
            original,
            checked,
        });
    }
    trials
}

fn gives_the_same_result_or_stops_at_a_check(trials: &[Trial]) {
    for trial in trials {
        // With no annotation, a check says only what an operator would.
        let may_stop = trial.original.0.starts_with(&trial.checked.0)
            && (trial.is_annotated || !trial.original.1.is_empty());
        assert!(
            trial.checked == trial.original || (trial.stopped_at_a_check() && may_stop),
            "{}",
            trial.description
        );
    }
    assert!(
        trials.iter().any(|trial| trial.checked.1.is_empty())
            && trials.iter().any(Trial::stopped_at_a_check)
    );
}

fn never_fails_inside_an_operator(trials: &[Trial]) {
    let is_operators =
        |outcome: &Outcome| !outcome.1.is_empty() && !outcome.1.starts_with("AssertionError: ");
    let accepted = || trials.iter().filter(|trial| trial.is_accepted);
    let failed: Vec<_> = accepted().filter(|trial| is_operators(&trial.checked)).collect();
    let shortest =
        failed.iter().map(|trial| &trial.description).min_by_key(|description| description.len());
    assert!(
        failed.is_empty(),
        "{} of {} trials, such as\n{}",
        failed.len(),
        accepted().count(),
        shortest.unwrap()
    );
    assert!(
        accepted().any(|trial| is_operators(&trial.original)),
        "the programs do not put it to the test"
    );
}

static OVER_LISTS: std::sync::LazyLock<Vec<Trial>> =
    std::sync::LazyLock::new(|| trials(lists::program, python()));
static OVER_TENSORS: std::sync::LazyLock<Option<Vec<Trial>>> =
    std::sync::LazyLock::new(|| Some(trials(tensors::program, &torch_python()?)));

#[test]
fn an_instrumented_program_gives_the_same_result_or_stops_at_a_check() {
    gives_the_same_result_or_stops_at_a_check(&OVER_LISTS);
    OVER_TENSORS.as_deref().map(gives_the_same_result_or_stops_at_a_check);
}

#[test]
fn an_accepted_program_never_fails_inside_an_operator_once_instrumented() {
    never_fails_inside_an_operator(&OVER_LISTS);
    OVER_TENSORS.as_deref().map(never_fails_inside_an_operator);
}
