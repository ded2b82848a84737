//! Programs over integers and lists, with effects in the middle of their expressions.

use fastrand::Rng;

use super::Program;

const START: &str = "\
import json
import sys
from typing import Annotated

import vectors


def note(tag, value):
    print(tag)
    return value
";

struct Generator<'a> {
    rng: &'a mut Rng,
    program: Program,
    /// How many functions can be called. Each takes an integer and a list, and gives an integer.
    functions: usize,
    integers: Vec<String>,
    lists: Vec<String>,
}

pub(super) fn program(rng: &mut Rng) -> Program {
    let program = Program { text: START.into(), ..Program::default() };
    let mut it = Generator { rng, program, functions: 0, integers: Vec::new(), lists: Vec::new() };
    for number in 0..it.rng.usize(1..4) {
        let (n, xs) = (
            it.refinement(": ", "int", &["v > 0", "v % 2 == 0", "v < 4", "v != 2"]),
            it.list_refinement(),
        );
        let result = it.refinement(" -> ", "int", &["v >= 0", "v != 1"]);
        it.program.text += &format!("\n\ndef f{number}(n{n}, xs{xs}){result}:\n");
        (it.integers, it.lists) = (vec!["n".into()], vec!["xs".into()]);
        it.block("    ", 2);
        let value = it.integer(1);
        it.program.text += &format!("    return {value}\n");
        it.functions += 1;
    }
    it.program.text +=
        "\n\ndata = json.loads(sys.argv[1])\nk, left, right = int(data[0]), data[1], data[2]\n";
    (it.integers, it.lists) = (vec!["k".into()], vec!["left".into(), "right".into()]);
    it.block("", 3);
    for _ in 0..12 {
        let [left, right] = [(); 2].map(|()| vec![1; [2, 2, 2, 4, 0, 1, 3][it.rng.usize(..7)]]);
        it.program.inputs.push(format!("[{}, {left:?}, {right:?}]", it.rng.i32(-1..4)));
    }
    it.program
}

impl Generator<'_> {
    fn refinement(&mut self, lead: &str, base: &str, predicates: &[&str]) -> &'static str {
        if self.rng.bool() {
            return "";
        }
        let predicate = predicates[self.rng.usize(..predicates.len())];
        let forms = [predicate, &format!("{predicate} and ..."), "..."]
            .map(|it| format!("Annotated[{base}, lambda v: {it}]"));
        self.program.annotation(lead, &[&forms[..], &[base.to_owned()]].concat())
    }

    fn list_refinement(&mut self) -> &'static str {
        self.refinement(": ", "list[int]", &["len(v) == 2", "len(v) > 0", "len(v) % 2 == 0"])
    }

    fn block(&mut self, indent: &str, statements: usize) {
        for _ in 0..self.rng.usize(1..=statements) {
            let (number, choice) = (self.integers.len() + self.lists.len(), self.rng.usize(..6));
            let line = match choice {
                0 => format!("v{number} = {}", self.list(2)),
                1 => format!("v{number} = {}", self.integer(2)),
                2 => format!("if {} > 1:\n{indent}    print({})", self.integer(0), self.integer(2)),
                3 => format!(
                    "for _ in range({}):\n{indent}    print({})",
                    self.rng.usize(1..4),
                    self.integer(1)
                ),
                _ => format!("print({})", self.integer(2)),
            };
            self.program.text += &format!("{indent}{line}\n");
            self.lists.extend((choice == 0).then(|| format!("v{number}")));
            self.integers.extend((choice == 1).then(|| format!("v{number}")));
        }
    }

    fn integer(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.usize(..if depth == 0 { 4 } else { 15 }) {
            0 => self.rng.i32(0..4).to_string(),
            1 | 2 => self.integers[self.rng.usize(..self.integers.len())].clone(),
            3 => format!("len({})", self.list(inner)),
            4 => format!(
                "({} {} {})",
                self.integer(inner),
                ["+", "-"][self.rng.usize(..2)],
                self.integer(inner)
            ),
            5 => format!("note({}, {})", self.rng.u8(..), self.integer(inner)),
            6 => format!(
                "({} if {} > 1 else {})",
                self.integer(depth),
                self.integer(0),
                self.integer(inner)
            ),
            7 => format!(
                "({} {} {})",
                self.integer(0),
                ["and", "or"][self.rng.usize(..2)],
                self.integer(depth)
            ),
            8 => format!("sum([{} for _ in range(2)])", self.integer(depth)),
            9 => format!("(lambda: {})()", self.integer(depth)),
            10..=12 if self.functions > 0 => {
                format!(
                    "f{}({}, {})",
                    self.rng.usize(..self.functions),
                    self.integer(inner),
                    self.list(inner)
                )
            }
            _ => format!("vectors.dot({}, {})", self.list(inner), self.list(inner)),
        }
    }

    fn list(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.usize(..if depth == 0 { 3 } else { 8 }) {
            0 => format!("[{}, 1]", self.rng.i32(0..4)),
            1..=3 => self.lists[self.rng.usize(..self.lists.len())].clone(),
            4 => format!("vectors.add({}, {})", self.list(inner), self.list(inner)),
            5 => format!("vectors.pairs({})", self.list(inner)),
            6 => format!("vectors.take({}, count={})", self.list(inner), self.integer(inner)),
            _ => format!("note({}, {})", self.rng.u8(..), self.list(inner)),
        }
    }
}
