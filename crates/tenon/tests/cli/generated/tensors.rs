//! Programs that pass a tensor from outside through PyTorch's operators. Each works on the first of
//! its inputs.

use fastrand::Rng;

use super::Program;

const START: &str = "\
import json
import sys

import torch
from jaxtyping import Float
from torch import Tensor, nn
";

pub(super) fn program(rng: &mut Rng) -> Program {
    let mut program = Program { text: START.into(), ..Program::default() };
    let first: Vec<usize> = (0..rng.usize(2..5)).map(|_| rng.usize(2..7)).collect();
    let (mut shape, mut script) = (first.clone(), String::new());
    for number in 0..rng.usize(1..4) {
        let parameter = annotation(rng, &mut program, ": ", &shape);
        let steps: Vec<String> = (0..rng.usize(1..4)).map(|_| operation(rng, &mut shape)).collect();
        let result = annotation(rng, &mut program, " -> ", &shape);
        let body: String = steps.iter().map(|step| format!("    x = {step}\n")).collect();
        program.text += &format!("\n\ndef f{number}(x{parameter}){result}:\n{body}    return x\n");
        script += &format!("x = f{number}(x)\nprint(x.shape)\n");
        if rng.bool() {
            script += &format!("x = {}\n", operation(rng, &mut shape));
        }
    }
    program.text += &format!(
        "\n\nx = torch.ones(torch.Size(json.loads(sys.argv[1])))\n{script}print(x.shape)\n"
    );
    program.inputs.push(format!("{first:?}"));
    for _ in 0..10 {
        let (mut other, at) = (first.clone(), rng.usize(..first.len()));
        match rng.usize(..5) {
            0 => _ = other.remove(at),
            1 => other.insert(at, rng.usize(1..3)),
            2 => other[at] = 1,
            _ => other[at] += rng.usize(1..=other[at]),
        }
        program.inputs.push(format!("{other:?}"));
    }
    program
}

/// Now and then it is wrong about one size.
fn annotation(rng: &mut Rng, program: &mut Program, lead: &str, shape: &[usize]) -> &'static str {
    let mut axes: Vec<String> = shape.iter().map(usize::to_string).collect();
    if rng.usize(..10) == 0 {
        axes[rng.usize(..shape.len())] = "9".into();
    }
    let mut forms = vec![axes.join(" ")];
    axes[0] = "_".into();
    forms.extend([axes.join(" "), vec!["_"; axes.len()].join(" "), "...".into()]);
    let forms: Vec<String> = forms
        .iter()
        .map(|axes| format!("Float[Tensor, \"{axes}\"]"))
        .chain(["Tensor".into()])
        .collect();
    program.annotation(lead, &forms)
}

/// An expression over `x` that works on this shape, which it changes to that of its result.
fn operation(rng: &mut Rng, shape: &mut Vec<usize>) -> String {
    let (rank, size) = (shape.len(), rng.usize(2..7));
    let last = shape[rank - 1];
    match rng.usize(..9) {
        0 => {
            shape[rank - 1] = size;
            format!("torch.matmul(x, torch.ones({last}, {size}))")
        }
        1 => format!("x + torch.ones({last})"),
        2 => format!("torch.ones({}, 1) * x.relu()", shape[rank - 2]),
        3 => {
            shape.swap(0, 1);
            "x.transpose(0, 1)".into()
        }
        4 => {
            *shape = vec![shape.iter().product::<usize>() / last, last];
            format!("x.reshape(-1, {last})")
        }
        5 => {
            let other = format!("{shape:?}");
            shape[0] *= 2;
            format!("torch.cat([x, torch.ones({other})])")
        }
        6 if rank >= 3 => {
            let channels = std::mem::replace(&mut shape[rank - 3], size);
            format!("nn.Conv2d({channels}, {size}, 3, padding=1)(x)")
        }
        7 if rank >= 3 => {
            *shape = vec![shape[0], shape[1..].iter().product()];
            "x.flatten(1)".into()
        }
        _ => {
            shape[rank - 1] = size;
            format!("nn.Linear({last}, {size})(x)")
        }
    }
}
