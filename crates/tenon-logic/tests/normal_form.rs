//! The normal form, by example and against plain arithmetic.

use tenon_logic::{Facts, Floor, Int, Pred, Printer, Var};

const NAMES: [&str; 4] = ["b", "c", "h", "w"];

fn size(name: &str) -> Int {
    Var { id: NAMES.iter().position(|n| *n == name).unwrap() as u32, floor: Floor::One }.into()
}

fn name(var: Var) -> Option<String> {
    Some(NAMES[var.id as usize].into())
}

fn show(e: &Int) -> String {
    Printer(&name).int(e).unwrap()
}

fn conv(size: &Int, kernel: i64, stride: i64, padding: i64) -> Int {
    &(size + (2 * padding - kernel)).floor_div(&stride.into()) + 1
}

#[test]
fn nested_convolutions_collapse() {
    let h = size("h");
    assert_eq!(show(&conv(&h, 3, 1, 1)), "h");
    assert_eq!(show(&conv(&h, 2, 2, 0)), "h // 2");
    assert_eq!(show(&conv(&h, 3, 2, 0)), "(h - 1) // 2");
    assert_eq!(show(&conv(&conv(&h, 7, 2, 3), 3, 2, 1)), "(h + 3) // 4");
}

#[test]
fn products_print_as_factors_and_divide_exactly() {
    let (h, w) = (&size("h") + -4, &size("w") + -4);
    let area = &(&h * &w) * &16.into();
    assert_eq!(show(&area), "16 * (h - 4) * (w - 4)");
    assert_eq!(show(&area.floor_div(&w)), "16 * h - 64");
}

#[test]
fn divisibility_lets_heads_merge_again() {
    let (b, c, h) = (size("b"), size("c"), size("h"));
    let divides = Pred::zero(&c.modulo(&h));
    assert_eq!(Printer(&name).pred(&divides).unwrap(), "c % h == 0");
    let mut facts = Facts::default();
    facts.assume(&divides);
    let head = c.floor_div(&h);
    assert_eq!(facts.simplify(&(&(&b * &h) * &head)), &b * &c);
    assert_eq!(facts.simplify(&(&b * &c).floor_div(&(&b * &head))), h);
    assert!(facts.simplify_pred(&Pred::at_least(&head, &Int::ONE)).is_true());
}

#[test]
fn disjunctions_narrow_as_facts_arrive() {
    let rank = size("b");
    let mut facts = Facts::default();
    facts.assume(&Pred::equal(&rank, &3.into()).or(&Pred::equal(&rank, &4.into())));
    assert!(facts.simplify_pred(&Pred::at_least(&rank, &3.into())).is_true());
    facts.assume(&!&Pred::equal(&rank, &3.into()));
    assert_eq!(facts.simplify(&rank), 4.into());
}

const FLOORS: [Floor; 4] = [Floor::One, Floor::One, Floor::Zero, Floor::None];

/// A random term, with its value under `values` by plain arithmetic.
fn term(rng: &mut fastrand::Rng, values: &[i64; 4], depth: u32) -> (Int, i64) {
    if depth == 0 {
        let (id, constant) = (rng.usize(..6), rng.i64(-3..7));
        return match FLOORS.get(id) {
            Some(&floor) => (Var { id: id as u32, floor }.into(), values[id]),
            None => (constant.into(), constant),
        };
    }
    let shallower = rng.u32(..depth);
    let ((a, x), (b, y)) = (term(rng, values, depth - 1), term(rng, values, shallower));
    let floor = || (x as f64 / y as f64).floor() as i64;
    match rng.u32(..9) {
        0 => (&a - &b, x - y),
        1 => (&a * &b, x * y),
        2 | 3 if y != 0 => (a.floor_div(&b), floor()),
        4 if y != 0 => (a.modulo(&b), x - y * floor()),
        5 => (a.min(&b), x.min(y)),
        6 => (a.max(&b), x.max(y)),
        7 => {
            let (condition, holds) = pred(rng, values, shallower);
            (Int::ite(&condition, &a, &b), if holds { x } else { y })
        }
        _ => (&a + &b, x + y),
    }
}

fn pred(rng: &mut fastrand::Rng, values: &[i64; 4], depth: u32) -> (Pred, bool) {
    let ((a, x), (b, y)) = (term(rng, values, depth), term(rng, values, depth.min(1)));
    match rng.u32(..4) {
        0 => (Pred::less(&a, &b), x < y),
        1 => (Pred::equal(&a, &(&b + (x - y))), true),
        2 if depth > 0 => {
            let (other, holds) = pred(rng, values, depth - 1);
            (Pred::equal(&a, &b).or(&other), x == y || holds)
        }
        _ => (Pred::equal(&a, &b), x == y),
    }
}

#[test]
fn rewriting_under_true_facts_keeps_values() {
    for seed in 0..20_000 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let values = [rng.i64(1..9), rng.i64(1..5), rng.i64(0..5), rng.i64(-4..5)];
        let value = |var: Var| values.get(var.id as usize).copied();
        let mut facts = Facts::default();
        for _ in 0..rng.u32(..4) {
            let (fact, holds) = pred(rng, &values, 2);
            facts.assume(&if holds { fact } else { !&fact });
        }
        assert!(!facts.is_impossible(), "seed {seed}");
        let (e, expected) = term(rng, &values, 3);
        let simpler = facts.simplify(&e);
        assert_eq!(simpler.evaluate(&value), Some(expected), "seed {seed}");
        let bounds = facts.bounds(&simpler);
        assert!(!bounds.at_least(expected + 1) && !bounds.at_most(expected - 1), "seed {seed}");
        let (goal, holds) = pred(rng, &values, 2);
        let decided = facts.simplify_pred(&goal);
        assert_eq!(decided.evaluate(&value), Some(holds), "seed {seed}");
        assert_eq!(decided.is_negation_of(&goal), decided == !&goal, "seed {seed}");
        assert!(goal.is_negation_of(&!&goal), "seed {seed}");
        // The second answer comes from the memo.
        let (other, is_true) = pred(rng, &values, 1);
        let fact = if is_true { other } else { !&other };
        let [first, again] = [(); 2].map(|()| facts.supposing(&fact).simplify_pred(&goal));
        assert_eq!((first.evaluate(&value), &first), (Some(holds), &again), "seed {seed}");
    }
}

#[test]
fn a_quotient_of_a_size_is_no_larger_than_the_size() {
    let [size, any] = [Floor::One, Floor::None].map(|floor| Int::from(Var { id: 0, floor }));
    let least = |n: &Int| Facts::default().simplify(&n.min(&n.floor_div(&2.into())));
    assert_eq!(least(&size), size.floor_div(&2.into()));
    assert_ne!(least(&any), any.floor_div(&2.into()));
}
