//! Horn clauses through their public function, on the loop `i, j = 0, 0; while i < n: i, j = i + 1,
//! step(j)`.

use tenon_logic::{Floor, Int, Pred, Var};
use tenon_solver::horn::{Application, Premises, Relation, Rule, Solution, System, Verdict, solve};

const VARS: [Var; 4] = [var(0), var(1), var(2), var(3)];

const fn var(id: u32) -> Var {
    Var { id, floor: Floor::None }
}

/// `n`, `i` and `j`.
fn terms() -> [Int; 3] {
    [0, 1, 2].map(|at| VARS[at].into())
}

/// Asks whether each goal holds once the loop has ended.
fn after_loop(step: impl Fn(&Int) -> Int, goals: &[Pred]) -> Solution {
    let ([n, i, j], flag) = (terms(), VARS[3]);
    let holds = |arguments: [Int; 3]| Application { relation: 0, arguments: arguments.to_vec() };
    let at_head = |facts: &[Pred]| Premises {
        facts: [&[Pred::Flag(flag, true)], facts].concat(),
        applications: vec![(flag, holds(terms()))],
        background: 0,
    };
    let start = Premises { facts: vec![Pred::at_least(&n, &Int::ZERO)], ..Premises::default() };
    solve(&System {
        relations: vec![Relation { parameters: VARS[..3].to_vec(), ..Relation::default() }],
        rules: vec![
            Rule { body: start, head: holds([n.clone(), Int::ZERO, Int::ZERO]) },
            Rule {
                body: at_head(&[Pred::less(&i, &n)]),
                head: holds([n.clone(), &i + 1, step(&j)]),
            },
        ],
        queries: goals.iter().map(|goal| at_head(&[Pred::at_least(&i, &n), !goal])).collect(),
        inputs: vec![VARS[0]],
    })
}

#[test]
fn linear_invariants_are_found_with_nothing_implied() {
    let [n, i, j] = terms();
    let solution = after_loop(|j| j + 2, &[Pred::equal(&j, &(&n + &n))]);
    assert_eq!(solution.verdicts, [Verdict::Impossible]);
    let invariants = &solution.invariants[0];
    assert_eq!(invariants.len(), 3, "{invariants:?}");
    assert!(
        invariants.contains(&Pred::equal(&j, &(&i + &i)))
            && invariants.contains(&Pred::at_least(&n, &i))
    );
}

#[test]
fn other_invariants_are_left_to_spacer() {
    let [_, _, j] = terms();
    let wraps = |j: &Int| Int::ite(&Pred::less(j, &7.into()), &(j + 1), &Int::ZERO);
    let solution = after_loop(
        wraps,
        &[!&Pred::equal(&(&j + &terms()[1]), &(-1).into()), !&Pred::equal(&j, &9.into())],
    );
    assert_eq!(solution.verdicts, [Verdict::Impossible, Verdict::Impossible]);
}

#[test]
fn a_query_that_can_happen_gives_its_inputs_and_spares_the_others() {
    let [n, _, j] = terms();
    let solution = after_loop(|j| j + 3, &[!&Pred::equal(&j, &12.into()), Pred::at_least(&j, &n)]);
    let [Verdict::Possible(model), Verdict::Impossible] = &solution.verdicts[..] else {
        panic!("{solution:?}")
    };
    assert_eq!(model.get(VARS[0]), Some(4));
}

#[test]
fn a_failure_too_deep_to_find_is_never_called_impossible() {
    let [_, _, j] = terms();
    let solution = after_loop(|j| &(j + j) + 1, &[Pred::less(&j, &(1 << 50).into())]);
    assert_ne!(solution.verdicts, [Verdict::Impossible]);
}
