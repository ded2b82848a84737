//! Writing a predicate as Python, given the expressions by which code can read its terms.
//!
//! The expression must not raise where the predicate holds, so each part comes after the parts that
//! make it safe.

use std::cell::RefCell;

use tenon_logic::{Atom, Facts, Floor, Int, Names, Op, Pred, Printer, Var};

/// Variables from this number on stand for readings while a comparison is printed.
const FIRST_STAND_IN: u32 = 1 << 30;

/// No library allows more.
const HIGHEST_RANK: i64 = 64;

pub(super) enum Words {
    Value(String),
    /// The number of an array's sizes.
    Rank(String),
    /// The expressions that say a flag is true, and false.
    Test(String, String),
    /// `array.shape[index]`, of a shape that has `rank` sizes.
    Size {
        array: String,
        rank: Int,
        index: i64,
    },
}

/// An expression whose value is `scale * key + offset`.
struct Reading {
    key: Int,
    scale: i64,
    offset: i64,
    words: Words,
    /// A test that is true if the value is not of the kind that the words take it for.
    doubt: Option<String>,
}

/// The earlier of two readings of one term is used.
#[derive(Default)]
pub(super) struct Readings {
    readings: Vec<Reading>,
    /// Those of the readings that the phrases so far have used.
    pub doubts: RefCell<Vec<String>>,
}

/// A term as `scale * key + offset`, with one key for all its multiples.
fn primitive(term: &Int) -> Option<(Int, i64, i64)> {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    let sign = term.terms().last()?.coefficient.signum();
    let scale = sign * term.terms().iter().fold(0, |common, part| gcd(common, part.coefficient));
    Some(((term + -term.constant()).exact_div(&scale.into())?, scale, term.constant()))
}

fn vars(term: &Int) -> Vec<Var> {
    let mut vars = Vec::new();
    term.visit_vars(&mut |var| vars.push(var));
    vars
}

impl Readings {
    pub fn add(&mut self, term: &Int, words: Words, doubt: Option<&str>) {
        if let Some((key, scale, offset)) =
            primitive(term).filter(|(key, ..)| self.find(key).is_none())
        {
            self.readings.push(Reading {
                key,
                scale,
                offset,
                words,
                doubt: doubt.map(str::to_owned),
            });
        }
    }

    fn find(&self, key: &Int) -> Option<&Reading> {
        self.readings.iter().find(|reading| reading.key == *key)
    }

    /// The predicate, for a place where the facts hold. `None` if it has a term that cannot be
    /// read.
    pub fn phrase(&self, pred: &Pred, facts: &Facts) -> Option<String> {
        self.ordered(&self.without_choices(pred), facts)
    }

    /// `(n if rank >= 1 else 1) == 3` is `rank >= 1 and n == 3`, in which `n` is plainly there to
    /// be read.
    fn without_choices(&self, pred: &Pred) -> Pred {
        let term = match pred {
            Pred::And(parts) => {
                return Pred::all(parts.iter().map(|part| self.without_choices(part)));
            }
            Pred::Or(parts) => {
                return without_repeated_tests(parts.iter().map(|part| self.without_choices(part)));
            }
            Pred::Eq(term) | Pred::Ne(term) | Pred::Ge(term) => term,
            _ => return pred.clone(),
        };
        if let Some(plain) = self.plain_test_of_rank(pred) {
            return plain;
        }
        let is_read = |atom: &Atom| {
            self.readings.iter().any(|reading| reading.key.atoms().any(|part| part == atom))
        };
        let lifted = term.atoms().filter(|atom| !is_read(atom)).find_map(|atom| {
            let Op::Ite(condition, then, otherwise) = atom.op()? else { return None };
            let [then, otherwise] = [then, otherwise].map(|side| {
                compared(pred, &term.replace_atoms(&mut |it| (it == atom).then(|| side.clone())))
            });
            then.as_constant()
                .or(otherwise.as_constant())
                .map(|_| Pred::ite(condition, &then, &otherwise))
        });
        lifted.map_or_else(|| pred.clone(), |lifted| self.without_choices(&lifted))
    }

    /// Slicing a shape of unknown rank leaves tests such as `max(rank - 1, 0) >= 1`, which is `rank
    /// >= 2`.
    fn plain_test_of_rank(&self, test: &Pred) -> Option<Pred> {
        let [var] = test.vars()[..] else { return None };
        let rank = Int::from(var);
        self.find(&rank).filter(|reading| {
            matches!(reading.words, Words::Rank(_)) && var.floor == Floor::Zero
        })?;
        let truths: Vec<bool> =
            (0..=HIGHEST_RANK).map(|rank| test.evaluate(&|_| Some(rank))).collect::<Option<_>>()?;
        let changes: Vec<i64> = (1..)
            .zip(truths.windows(2))
            .filter(|(_, pair)| pair[0] != pair[1])
            .map(|(at, _)| at)
            .collect();
        let differs_from_zero = match changes[..] {
            [] => Pred::FALSE,
            [first] => Pred::at_least(&rank, &first.into()),
            [only, next] if next == only + 1 => Pred::equal(&rank, &only.into()),
            _ => return None,
        };
        Some(if truths[0] { !&differs_from_zero } else { differs_from_zero })
    }

    fn ordered(&self, pred: &Pred, facts: &Facts) -> Option<String> {
        let (parts, word) = match pred {
            Pred::And(parts) => (parts, " and "),
            Pred::Or(parts) => (parts, " or "),
            _ => {
                let speaker = Speaker { readings: self, facts };
                let print = |pred: &Pred| Printer(&speaker).pred(&self.over_readings(pred));
                return self.decided(pred, facts).and_then(|it| print(&it)).or_else(|| print(pred));
            }
        };
        let (mut parts, mut facts, mut phrases) = (parts.to_vec(), facts.clone(), Vec::new());
        parts.sort_by_cached_key(|part| (!matches!(part, Pred::Flag(..)), self.reads_sizes(part)));
        for (part, left) in parts.iter().zip((0..parts.len()).rev()) {
            let phrase = self.ordered(part, &facts)?;
            phrases.push(if matches!(part, Pred::And(_) | Pred::Or(_)) {
                format!("({phrase})")
            } else {
                phrase
            });
            if left > 0 {
                facts.assume(&if matches!(pred, Pred::And(_)) { part.clone() } else { !part });
            }
        }
        Some(phrases.join(word))
    }

    /// The comparison without the choices that the facts decide. After `x.ndim <= 0 or`, the size
    /// `x.shape[-1] if x.ndim >= 1 else 1` is `x.shape[-1]`.
    fn decided(&self, comparison: &Pred, facts: &Facts) -> Option<Pred> {
        let (Pred::Eq(term) | Pred::Ne(term) | Pred::Ge(term)) = comparison else { return None };
        let plain = term.replace_atoms(&mut |atom| {
            let Op::Ite(test, then, otherwise) = atom.op()? else { return None };
            let test = self.plain_test_of_rank(test).unwrap_or_else(|| test.clone());
            Some(if facts.simplify_pred(&test).as_constant()? { then } else { otherwise }.clone())
        });
        (plain != *term).then(|| compared(comparison, &plain))
    }

    fn reads_sizes(&self, pred: &Pred) -> bool {
        let sizes =
            self.readings.iter().filter(|reading| matches!(reading.words, Words::Size { .. }));
        let mentioned = pred.vars();
        sizes.flat_map(|reading| vars(&reading.key)).any(|var| mentioned.contains(&var))
    }

    /// Undoes what the normal form did to a size: `h * w - 4 * h - 4 * w == 9` is `x.shape[-1] ==
    /// 400` again.
    fn over_readings(&self, comparison: &Pred) -> Pred {
        let (Pred::Eq(term) | Pred::Ne(term) | Pred::Ge(term)) = comparison else {
            return comparison.clone();
        };
        let mut term = term.clone();
        for (id, Reading { key, scale, offset, .. }) in (FIRST_STAND_IN..).zip(&self.readings) {
            let Some(first) = key.terms().first() else { continue };
            let Some(same) = term.terms().iter().find(|part| part.factors == first.factors) else {
                continue;
            };
            let times = Int::from(same.coefficient / first.coefficient);
            let (rest, own) = (&term - &(key * &times), vars(key));
            if !vars(&rest).iter().any(|var| own.contains(var)) {
                let reading = &Int::from(Var { id, floor: Floor::None }) + -*offset;
                term = &(&rest * &scale.abs().into())
                    + &(&(&reading * &times) * &scale.signum().into());
            }
        }
        compared(comparison, &term)
    }
}

/// The same kind of comparison, of another term.
fn compared(comparison: &Pred, term: &Int) -> Pred {
    match comparison {
        Pred::Eq(_) => Pred::zero(term),
        Pred::Ne(_) => !&Pred::zero(term),
        _ => Pred::non_negative(term),
    }
}

/// `a or (not a and b)` is `a or b`.
fn without_repeated_tests(parts: impl Iterator<Item = Pred>) -> Pred {
    let whole = Pred::any(parts);
    let Pred::Or(parts) = &whole else { return whole };
    let trimmed = |part: &Pred| {
        Pred::all(part.conjuncts().iter().filter(|test| !parts.contains(&!*test)).cloned())
    };
    Pred::any(parts.iter().map(trimmed))
}

struct Speaker<'a> {
    readings: &'a Readings,
    facts: &'a Facts,
}

impl Speaker<'_> {
    fn say(&self, reading: &Reading) -> String {
        let mut doubts = self.readings.doubts.borrow_mut();
        if let Some(doubt) = reading.doubt.as_ref().filter(|doubt| !doubts.contains(doubt)) {
            doubts.push(doubt.clone());
        }
        match &reading.words {
            Words::Value(text) | Words::Rank(text) => text.clone(),
            Words::Test(yes, _) => format!("({yes})"),
            Words::Size { array, rank, index } => {
                let needed = if *index < 0 { -index } else { index + 1 };
                // The predicate does not depend on a size that is not there, so any number can
                // stand in.
                match self.facts.simplify_pred(&Pred::at_least(rank, &needed.into())).is_true() {
                    true => format!("{array}.shape[{index}]"),
                    false if *index < 0 => {
                        format!("({}*{array}.shape)[{index}]", "1, ".repeat(needed as usize))
                    }
                    false => format!("(*{array}.shape{})[{index}]", ", 1".repeat(needed as usize)),
                }
            }
        }
    }
}

fn plus(text: String, number: i64) -> String {
    match number {
        0 => text,
        _ => format!("({text} {} {})", if number > 0 { '+' } else { '-' }, number.abs()),
    }
}

impl Names for Speaker<'_> {
    fn var(&self, var: Var) -> Option<String> {
        match var.id.checked_sub(FIRST_STAND_IN) {
            Some(position) => Some(self.say(self.readings.readings.get(position as usize)?)),
            None => self.alias(&var.into()),
        }
    }

    fn flag(&self, var: Var, value: bool) -> Option<String> {
        match &self.readings.find(&var.into())?.words {
            Words::Test(yes, no) => Some(if value { yes } else { no }.clone()),
            _ => Some(format!("{}{}", if value { "" } else { "not " }, self.var(var)?)),
        }
    }

    fn alias(&self, term: &Int) -> Option<String> {
        let (key, scale, offset) = primitive(term)?;
        let reading = self.readings.find(&key)?;
        if (scale, offset) == (reading.scale, reading.offset) {
            return Some(self.say(reading));
        } else if *term != key && key.as_atom().is_some() {
            return None;
        }
        let shifted = plus(self.say(reading), -reading.offset);
        let key =
            if reading.scale == 1 { shifted } else { format!("({shifted} // {})", reading.scale) };
        Some(plus(if scale == 1 { key } else { format!("({scale} * {key})") }, offset))
    }
}
