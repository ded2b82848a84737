//! Any program is checked with no internal error.

#![no_main]

use std::ops::Range;

use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use tenon_syntax::ast::{AstNode, Expr};

/// Values at the edges, and forms around what was there, for which `$` stands.
const REPLACEMENTS: &str = "0; -1; 1; None; True; ...; ''; 'é'; (); []; {}; 0.5; 1e999; 2 ** 31; 2 ** 61; 4097; \
    9223372036854775807; (-9223372036854775807 - 1); 10 ** 30; input(); int(input()); range(10 ** 15); *$; -$; [$]; \
    ($, $); $ * $; $ ** $; $ // $; $ % $; $ << $; $[$]; $[::$]; $[$:$]; $($); $(); len($); $.shape; $.T; \
    ($ if input() else $); [$ for _ in $]; {$: $}; (lambda: $); f'{$}'; (not $); $ < $; $ in $; $ @ $";

fuzz_target!(|program: &str| tenon_fuzz::evaluate(program.to_owned()));

// Changes to bytes mostly give syntax errors, which keep the evaluator out of the code around them.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut rng = Rng::with_seed(seed.into());
    let changed = str::from_utf8(&data[..size])
        .ok()
        .and_then(|program| replace_expression(program, &mut rng));
    match changed.filter(|program| program.len() <= max_size && rng.u8(..5) > 0) {
        Some(program) => {
            data[..program.len()].copy_from_slice(program.as_bytes());
            program.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

fn replace_expression(program: &str, rng: &mut Rng) -> Option<String> {
    let expressions = tenon_syntax::parse(program).syntax().descendants().filter_map(Expr::cast);
    let ranges: Vec<Range<usize>> =
        expressions.map(|expression| expression.syntax().text_range().into()).collect();
    let (old, other) = (rng.choice(&ranges)?.clone(), &program[rng.choice(&ranges)?.clone()]);
    let form = rng.choice(REPLACEMENTS.split("; ").collect::<Vec<_>>())?;
    let new = if rng.u8(..3) == 0 {
        other.to_owned()
    } else {
        form.replacen('$', &program[old.clone()], 1).replace('$', other)
    };
    Some([&program[..old.start], &new, &program[old.end..]].concat())
}
