//! The solver through its public functions: chosen questions, and seeded random ones against brute
//! force.

use fastrand::Rng;
use tenon_logic::{Floor, Int, Pred, Var};
use tenon_solver::{
    Answer, Model, Statistics, canonical, satisfiable, thread_statistics, z3_version,
};

fn var(id: u32, floor: Floor) -> Int {
    Var { id, floor }.into()
}

fn sizes<const N: usize>(first: u32) -> [Int; N] {
    std::array::from_fn(|index| var(first + index as u32, Floor::One))
}

fn n(value: i64) -> Int {
    value.into()
}

fn divides(divisor: &Int, e: &Int) -> Pred {
    Pred::zero(&e.modulo(divisor))
}

fn counted(facts: &[Pred], goal: &Pred) -> (Answer, Statistics) {
    let before = thread_statistics();
    (satisfiable(facts, goal), thread_statistics() - before)
}

#[track_caller]
fn assert_solves(model: &Model, preds: &[Pred]) {
    for pred in preds {
        assert_eq!(pred.evaluate(&|var| model.get(var)), Some(true), "{pred:?} under {model:?}");
    }
    assert!(model.iter().all(|(var, value)| var.lower_bound().is_none_or(|bound| value >= bound)));
}

#[test]
fn the_pinned_z3_is_the_one_that_is_loaded() {
    assert!(z3_version().contains(env!("Z3_SYS_Z3_VERSION")), "{}", z3_version());
}

#[test]
fn everyday_questions_need_no_z3() {
    let [b, c, h, w, heads] = sizes(0);
    let pooled = |side: &Int| (side + -4).floor_div(&n(2));
    let features = &(&pooled(&h) * &pooled(&w)) * &n(16);
    let flag = Pred::Flag(Var { id: 9, floor: Floor::None }, false);
    let questions = [
        vec![Pred::equal(&features, &n(400)), Pred::at_least(&h, &n(6)), Pred::at_least(&w, &n(6))],
        vec![Pred::equal(&features, &n(400)), Pred::equal(&h, &w)],
        vec![Pred::equal(&(&(&c * &h) * &w), &n(150_528)), Pred::equal(&c, &n(3))],
        vec![
            divides(&heads, &c),
            Pred::equal(&heads, &n(12)),
            divides(&n(64), &c),
            Pred::less(&n(1000), &c),
        ],
        vec![!&divides(&heads, &c), Pred::at_least(&c, &heads)],
        vec![Pred::equal(&w, &(&h + -1000)), Pred::less(&b, &w)],
        vec![Pred::equal(&Int::ite(&flag, &h.floor_div(&n(32)), &n(1)), &n(7))],
    ];
    for preds in questions {
        let (Answer::Yes(model), counts) = counted(&preds[1..], &preds[0]) else {
            panic!("{preds:?}")
        };
        assert_solves(&model, &preds);
        assert_eq!(
            counts,
            Statistics { witness: 1, cache: 0, z3: 0 },
            "{}",
            canonical(&preds[1..], &preds[0])
        );
    }
}

#[test]
fn true_goals_are_proved() {
    let [a, b, c] = sizes(0);
    let [low, high] = [3, 4].map(|id| var(id, Floor::None));
    let middle = (&low + &high).floor_div(&n(2));
    let theorems = [
        (vec![], Pred::at_least(&a, &n(1))),
        (vec![], Pred::at_least(&(&a * &b), &a)),
        (vec![], Pred::less(&a.modulo(&b), &b)),
        (vec![], Pred::at_least(&a, &a.floor_div(&b))),
        (vec![Pred::less(&low, &high)], Pred::less(&middle, &high)),
        (vec![divides(&n(8), &a)], divides(&n(4), &a)),
        (vec![divides(&b, &a)], Pred::equal(&(&(&a.floor_div(&b) * &b) * &c), &(&a * &c))),
        (vec![Pred::less(&low, &n(0))], Pred::less(&a.floor_div(&low), &n(0))),
        (vec![Pred::less(&low, &n(0))], Pred::at_least(&n(0), &high.modulo(&low))),
    ];
    for (facts, goal) in theorems {
        assert_eq!(satisfiable(&facts, &!&goal), Answer::No, "{}", canonical(&facts, &goal));
    }
}

#[test]
fn only_connected_facts_count() {
    let [a, b, c, d] = sizes(0);
    let absurd = Pred::less(&d, &n(0));
    let facts = [absurd, Pred::less(&c, &n(3)), Pred::less(&b, &c), Pred::less(&a, &b)];
    assert_eq!(satisfiable(&facts, &Pred::at_least(&a, &n(1))), Answer::No);
    assert!(matches!(satisfiable(&facts[..3], &Pred::at_least(&b, &n(1))), Answer::Yes(_)));
    assert_eq!(canonical(&facts[..2], &Pred::equal(&c, &n(2))), "-2+1*p0 == 0, 2-1*p0 >= 0");
    assert_eq!(satisfiable(&facts, &Pred::TRUE), Answer::Yes(Model::default()));
    assert_eq!(satisfiable(&[], &Pred::FALSE), Answer::No);
}

/// Its least solution is 2,276 and 2,277, which the search for a witness does not reach.
fn remainders(first: u32) -> Pred {
    let [a, b] = sizes(first);
    let leaves = |divisor, remainder| Pred::equal(&a.modulo(&n(divisor)), &n(remainder));
    Pred::all([leaves(97, 45), leaves(101, 54), Pred::equal(&b, &(&a + 1))])
}

#[test]
fn a_renamed_question_does_not_reach_z3_again() {
    assert_eq!(counted(&[], &remainders(0)).1, Statistics { witness: 0, cache: 0, z3: 1 });
    let (Answer::Yes(model), counts) = counted(&[], &remainders(50)) else { panic!() };
    assert_eq!(counts, Statistics { witness: 0, cache: 1, z3: 0 });
    assert_solves(&model, &[remainders(50)]);
}

#[test]
fn lower_bounds_are_part_of_the_canonical_form() {
    let is_zero = |floor| satisfiable(&[], &Pred::at_least(&n(0), &var(0, floor)));
    assert_eq!(is_zero(Floor::One), Answer::No);
    assert!(matches!(is_zero(Floor::Zero), Answer::Yes(_)));
}

#[test]
fn a_hard_question_is_unknown() {
    let [a, b, c] = sizes(0).map(|size| &(&size * &size) * &size);
    assert_eq!(satisfiable(&[], &Pred::equal(&(&a + &b), &c)), Answer::Unknown);
}

#[test]
fn an_enormous_fact_is_left_out_and_nothing_is_claimed() {
    let [a, b] = sizes(0);
    let tower = (0..40).fold(a.clone(), |e, _| Int::min(&(&e * &n(2)), &(&e + &b)));
    assert_eq!(satisfiable(&[Pred::less(&tower, &n(0))], &Pred::equal(&a, &n(1))), Answer::Unknown);
}

const VARS: [Var; 4] = [
    Var { id: 0, floor: Floor::None },
    Var { id: 1, floor: Floor::Zero },
    Var { id: 2, floor: Floor::One },
    Var { id: 3, floor: Floor::None },
];
const FLAG: Var = VARS[3];
const LIMIT: i64 = 6;

fn random_int(rng: &mut Rng, depth: u32) -> Int {
    if depth == 0 {
        return if rng.u8(..4) == 0 { n(rng.i64(-5..9)) } else { VARS[rng.usize(..3)].into() };
    }
    let (a, b) = (random_int(rng, depth - 1), random_int(rng, depth - 1));
    // Of either sign, and never zero.
    let divisor = &(&b * &n(2)) + 1;
    match rng.u8(..9) {
        0 => &a + &b,
        1 => &a - &b,
        2 => &a * &b,
        3 => a.floor_div(&divisor),
        4 => a.modulo(&divisor),
        5 => Int::min(&a, &b),
        6 => Int::max(&a, &b),
        7 => Int::ite(&random_pred(rng, depth - 1), &a, &b),
        _ => a,
    }
}

fn random_pred(rng: &mut Rng, depth: u32) -> Pred {
    let (a, b) = (random_int(rng, depth), random_int(rng, depth.saturating_sub(1)));
    match rng.u8(..6) {
        0 | 1 => Pred::equal(&a, &b),
        2 => !&Pred::equal(&a, &b),
        3 => Pred::less(&a, &b).or(&Pred::Flag(FLAG, rng.bool())),
        _ => Pred::less(&a, &b),
    }
}

#[test]
fn answers_agree_with_brute_force() {
    let mut rng = Rng::with_seed(7);
    let range = |var: Var| var.lower_bound().unwrap_or(-LIMIT)..=LIMIT;
    let bounds = VARS[..3].iter().flat_map(|&var| {
        [Pred::at_least(&var.into(), &n(-LIMIT)), Pred::at_least(&n(LIMIT), &var.into())]
    });
    let bounds: Vec<Pred> = bounds.collect();
    let mut tally = [0; 3];
    for _ in 0..300 {
        let goal = Pred::all((0..3).map(|_| random_pred(&mut rng, 2)));
        let holds =
            |values: [i64; 4]| goal.evaluate(&|var| Some(values[var.id as usize])) == Some(true);
        let exists = range(VARS[0]).any(|a| {
            range(VARS[1])
                .any(|b| range(VARS[2]).any(|c| holds([a, b, c, 0]) || holds([a, b, c, 1])))
        });
        match satisfiable(&bounds, &goal) {
            Answer::Yes(model) => {
                assert!(exists, "{}", canonical(&[], &goal));
                assert_solves(&model, &[goal]);
                tally[0] += 1;
            }
            Answer::No => {
                assert!(!exists, "{}", canonical(&[], &goal));
                tally[1] += 1;
            }
            Answer::Unknown => tally[2] += 1,
        }
    }
    assert!(tally[0] > 50 && tally[1] > 50 && tally[2] < 6, "{tally:?}");
}
