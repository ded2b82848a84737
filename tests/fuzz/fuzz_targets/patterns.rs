//! Any string can stand where a jaxtyping shape, an einsum equation or an einops pattern is read.

#![no_main]

const PROGRAM: &str = "\
import einops, numpy, torch
from jaxtyping import Float

def annotated(x: Float[torch.Tensor, PATTERN], n: int = 2) -> Float[torch.Tensor, PATTERN]:
    return x

x, y = torch.ones(2, 6, 4), torch.ones(4, 6)
a = annotated(x)
b = torch.einsum(PATTERN, x, y)
c = numpy.einsum(PATTERN, numpy.ones((2, 2)))
d = einops.rearrange(x, PATTERN, h=2)
e = einops.reduce(x, PATTERN, 'sum')
f = einops.repeat(y, PATTERN, n=3)
g = einops.einsum(x, y, PATTERN)
h = einops.pack([x, y], PATTERN)
";

libfuzzer_sys::fuzz_target!(|pattern: &str| {
    let escaped: String =
        pattern.chars().map(|character| format!("\\U{:08x}", u32::from(character))).collect();
    let is_plain =
        !pattern.contains(|character: char| character.is_control() || "'\\".contains(character));
    let literal = format!("'{}'", if is_plain { pattern } else { &escaped });
    tenon_fuzz::evaluate(PROGRAM.replace("PATTERN", &literal));
});
