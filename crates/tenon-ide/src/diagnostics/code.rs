//! Every diagnostic code, with its severity, its explanation and an example.

use std::fmt;

use tenon_infer::{FindingKind, Mistake};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Cannot work.
    Error,
    /// Very likely a mistake.
    Warning,
    /// Not proved: a run-time assert goes here.
    Check,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Check => "check",
            Severity::Hint => "hint",
        }
    }
}

/// All that there is to say about a code. The texts are Markdown.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub name: &'static str,
    /// Unless the settings give another.
    pub severity: Severity,
    pub summary: &'static str,
    pub explanation: &'static str,
    /// A program that gets this diagnostic, where one file can.
    pub example: Option<&'static str>,
}

macro_rules! codes {
    ($($code:ident => $about:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            pub fn about(self) -> About {
                match self {
                    $(Code::$code => $about,)*
                }
            }
        }
    };
}

codes! {
    ShapeMismatch => About {
        name: "shape-mismatch",
        severity: Severity::Error,
        summary: "An operator, a layer or a function cannot take these shapes.",
        explanation: "\
The call fails whenever it is reached. The message gives both shapes, and the notes show where each size came from.
Change the size that is wrong, or reshape the input. A mistake inside imported code is reported at your call.",
        example: Some("\
import torch
from torch import nn

layer = nn.Linear(400, 120)
y = layer(torch.zeros(32, 576))
"),
    },
    InvalidArgument => About {
        name: "invalid-argument",
        severity: Severity::Error,
        summary: "An operator refuses an argument other than a shape.",
        explanation: "\
The library raises an exception for this dtype, option or pattern. The message says what it accepts.",
        example: Some("\
import torch
from torch import nn

table = nn.Embedding(1000, 64)
y = table(torch.rand(8, 20))
"),
    },
    DeviceMismatch => About {
        name: "device-mismatch",
        severity: Severity::Error,
        summary: "Tensors that must be on one device are not.",
        explanation: "\
Move one of them with `.to(device)`, or make it there with `device=`. A module takes its parameters and buffers along, but
not its plain tensors or a plain list of layers. If the device is chosen by `torch.cuda.is_available()`, the message says
that the call fails where CUDA is available. A CPU tensor with no axes, or one used as an index, goes with any device.",
        example: Some("\
import torch
from torch import nn

device = \"cuda\" if torch.cuda.is_available() else \"cpu\"
model = nn.Linear(8, 2).to(device)
y = model(torch.zeros(4, 8))
"),
    },
    InvalidView => About {
        name: "invalid-view",
        severity: Severity::Error,
        summary: "A `view` joins axes that are not next to each other in memory.",
        explanation: "\
`transpose`, `permute` and `expand` move no data, so the axes that they bring together cannot be read as one. `reshape`
gives the same result as `view`, and copies where it must.",
        example: Some("\
import torch

heads = torch.zeros(2, 4, 10, 16)
y = heads.transpose(1, 2).view(2, 10, 64)
"),
    },
    GradientMisuse => About {
        name: "gradient-misuse",
        severity: Severity::Error,
        summary: "A call needs a tensor with gradients and gets one without, or the reverse.",
        explanation: "\
`numpy()` refuses a tensor that requires gradients: call `detach()` first. `backward()` needs a path back to a parameter,
which `detach()`, `no_grad()`, `argmax` and comparisons all cut.",
        example: Some("\
import torch
from torch import nn

y = nn.Linear(8, 2)(torch.zeros(4, 8)).numpy()
"),
    },
    RefinementViolated => About {
        name: "refinement-violated",
        severity: Severity::Error,
        summary: "A value does not meet an annotation.",
        explanation: "\
No value that arrives here meets the annotation, or all that matters is known precisely and there is a counterexample.
Mend the value, or weaken the annotation. A predicate that ends in `and ...` admits that more may be true.",
        example: Some("\
from typing import Annotated


def repeat(text: str, times: Annotated[int, lambda n: n > 0]) -> str:
    return text * times


repeat(\"ab\", 0)
"),
    },
    IndexOutOfRange => About {
        name: "index-out-of-range",
        severity: Severity::Error,
        summary: "An index is outside its sequence or axis.",
        explanation: "\
The index is too large or too small for the length at this place. An index that may or may not fit is shown only under
`--strict`.",
        example: Some("\
import torch

x = torch.zeros(4, 3)
width = x.shape[2]
"),
    },
    DivisionByZero => About {
        name: "division-by-zero",
        severity: Severity::Error,
        summary: "A divisor is zero.",
        explanation: "\
The right side of `/`, `//` or `%` is zero here, often because an earlier `//` rounded down. A divisor that may or may
not be zero is shown only under `--strict`.",
        example: Some("\
heads = 48 // 64
width = 48 // heads
"),
    },
    AssertionFails => About {
        name: "assertion-fails",
        severity: Severity::Error,
        summary: "An `assert` fails, or a test on sizes leads to a `raise`.",
        explanation: "\
The program's own check rejects the values that reach it. Where the check is inside a function, the error is at the
call that passes them.",
        example: Some("\
import torch

x = torch.zeros(8, 30)
assert x.shape[1] % 4 == 0
"),
    },
    InvalidAnnotation => About {
        name: "invalid-annotation",
        severity: Severity::Error,
        summary: "An annotation is malformed, or no value meets it.",
        explanation: "\
Tenon cannot read the shape string or the predicate, or its parts contradict each other.",
        example: Some("\
from jaxtyping import Float
from torch import Tensor


def pool(x: Float[Tensor, \"*batch *rest\"]):
    return x.mean()
"),
    },
    InvalidStub => About {
        name: "invalid-stub",
        severity: Severity::Error,
        summary: "One of your stubs has a mistake.",
        explanation: "\
A rule in a folder given by `--stubs` or the `stubs` setting went wrong while Tenon ran it. The error is at the stub's
own line.",
        example: None,
    },
    SyntaxError => About {
        name: "syntax-error",
        severity: Severity::Error,
        summary: "The text is not Python.",
        explanation: "\
Tenon skips the statement and checks the rest of the file. Editors do not show this code, since your Python language
server does.",
        example: Some("\
size = 3 +
"),
    },
    UnreadableFile => About {
        name: "unreadable-file",
        severity: Severity::Error,
        summary: "A file cannot be read as Python or as a notebook.",
        explanation: "\
The message names the cause: permissions, a size past the limit, a damaged notebook, or an encoding that Python also
refuses, such as UTF-16. The other files are still checked.",
        example: Some("\
# coding: klingon
"),
    },
    FailingBranch => About {
        name: "failing-branch",
        severity: Severity::Warning,
        summary: "An operation fails whenever its branch is taken.",
        explanation: "\
The branch depends on a parameter that a stronger annotation could restrict, so it may be that no caller ever takes it.
Mend the operation, or rule the branch out in the annotation. It becomes an error where a call is seen to get there.",
        example: Some("\
import torch


def project(x):
    if x.ndim == 3:
        return x.t()
    return x @ torch.ones(4, 2)
"),
    },
    SilentBroadcast => About {
        name: "silent-broadcast",
        severity: Severity::Warning,
        summary: "Shapes broadcast in a way that is very likely unintended.",
        explanation: "\
`[n, 1]` against `[n]` gives `[n, n]`, so a loss or a difference compares every item with every other and raises
nothing. Squeeze the one or unsqueeze the other. An outer product that is spelled out, as in `a[:, None] - b`, gets no
warning.",
        example: Some("\
import torch
from torch import nn

predicted = nn.Linear(8, 1)(torch.zeros(32, 8))
loss = nn.functional.mse_loss(predicted, torch.zeros(32))
"),
    },
    SoftmaxOverBatch => About {
        name: "softmax-over-batch",
        severity: Severity::Warning,
        summary: "A softmax runs over the samples of a batch, not over the classes.",
        explanation: "\
Each sample's result then depends on the others, and its probabilities do not add up to 1. The batch is the axis that a
`DataLoader` made, or that a loss takes for it. Name the axis of the classes.",
        example: Some("\
import torch
from torch import nn

scores = nn.Linear(8, 3)(torch.zeros(4, 8)).log_softmax(0)
loss = nn.functional.nll_loss(scores, torch.tensor([0, 1, 2, 1]))
"),
    },
    SingleScore => About {
        name: "single-score",
        severity: Severity::Warning,
        summary: "A softmax or an `argmax` runs over a layer's only output.",
        explanation: "\
The softmax of one score is always 1 and its `argmax` always 0, whatever the model has learned. Use `sigmoid` or compare
the score with 0, or give the layer an output for each class.",
        example: Some("\
import torch
from torch import nn

chance = nn.Linear(8, 1)(torch.zeros(4, 8)).softmax(1)
"),
    },
    DoubleSoftmax => About {
        name: "double-softmax",
        severity: Severity::Warning,
        summary: "A loss that takes scores is given probabilities.",
        explanation: "\
`cross_entropy` applies a softmax of its own. A second one flattens the gradients, so the model learns slowly and the
loss cannot reach 0. Pass the scores as they are. `nll_loss` takes the result of `log_softmax`.",
        example: Some("\
import torch
from torch import nn

chances = nn.Linear(8, 3)(torch.zeros(4, 8)).softmax(1)
loss = nn.functional.cross_entropy(chances, torch.tensor([0, 1, 2, 1]))
"),
    },
    ScrambledReshape => About {
        name: "scrambled-reshape",
        severity: Severity::Warning,
        summary: "A reshape puts an axis in another place, which only `permute` can do.",
        explanation: "\
A reshape keeps the elements in their order, so the new axis has the old one's size but not its contents. Move the axis
with `permute` or `transpose` first.",
        example: Some("\
import torch

image = torch.rand(32, 48, 3)
h, w, c = image.shape
channels_first = image.reshape(c, h, w)
"),
    },
    BatchChanged => About {
        name: "batch-changed",
        severity: Severity::Warning,
        summary: "A `view(-1, n)` before a linear layer changes the number of samples.",
        explanation: "\
`n` is not the size of one sample, so the `-1` takes up the difference and the layer gets pieces of samples as its rows.
Use `flatten(1)`, and give the layer the number of features that it yields.",
        example: Some("\
import torch
from torch import nn

maps = torch.zeros(4, 16, 10, 10)
y = nn.Linear(400, 10)(maps.view(-1, 400))
"),
    },
    BatchAsSequence => About {
        name: "batch-as-sequence",
        severity: Severity::Warning,
        summary: "A layer that takes the sequence first is given the batch first.",
        explanation: "\
Recurrent and attention layers read `[time, batch, features]` by default, and a `DataLoader` puts the batch first. The
layer then runs across the samples. Make it with `batch_first=True`.",
        example: Some("\
import torch
from torch import nn
from torch.utils.data import DataLoader

rnn = nn.LSTM(16, 32)
for batch in DataLoader(torch.zeros(64, 20, 16), batch_size=8):
    states, _ = rnn(batch)
"),
    },
    AxesAssumedEqual => About {
        name: "axes-assumed-equal",
        severity: Severity::Warning,
        summary: "The code works only if two differently named axes are equal.",
        explanation: "\
It passes a test on square inputs and fails on others. Swap the axes, or give them one name if they are always equal.",
        example: Some("\
from jaxtyping import Float
from torch import Tensor


def flip(x: Float[Tensor, \"rows cols\"]) -> Float[Tensor, \"rows cols\"]:
    return x.T
"),
    },
    FailedCheck => About {
        name: "failed-check",
        severity: Severity::Warning,
        summary: "A run-time check failed under `tenon run`.",
        explanation: "\
The message gives the shapes or values that it failed on. Every other check of the same condition is shown too. The
warning stays until the code around the failed check changes, or you run `tenon clear`.",
        example: None,
    },
    DamagedRecord => About {
        name: "damaged-record",
        severity: Severity::Warning,
        summary: "A line of the failed checks or of the recorded shapes cannot be read.",
        explanation: "\
A line of `.tenon/failures.jsonl` or `.tenon/shapes.jsonl` is damaged, or another version of Tenon wrote it. It is skipped,
and the other lines still count. Delete the line, or run `tenon clear`.",
        example: None,
    },
    UnknownCode => About {
        name: "unknown-code",
        severity: Severity::Warning,
        summary: "A `# tenon: ignore` comment names a code that does not exist.",
        explanation: "\
That part of the comment silences nothing. The message gives the nearest code.",
        example: Some("\
size = 3  # tenon: ignore[shape-mismach]
"),
    },
    InternalError => About {
        name: "internal-error",
        severity: Severity::Warning,
        summary: "Tenon itself failed on a function, a class or a file.",
        explanation: "\
This is a fault in Tenon, not in your program. That code is not checked; all else is. Please report the message with
the code that causes it.",
        example: None,
    },
    RuntimeCheck => About {
        name: "runtime-check",
        severity: Severity::Check,
        summary: "A requirement was neither proved nor refuted.",
        explanation: "\
It depends on data from outside, or on an annotation that is too weak for the body, so an assert checks it when the
program runs under Tenon. Tighten the annotation or write the assert yourself, and the check goes.",
        example: Some("\
import torch
from jaxtyping import Float
from torch import Tensor


def project(x: Float[Tensor, \"b features\"]):
    return x @ torch.ones(16, 4)
"),
    },
    ConstantBranch => About {
        name: "constant-branch",
        severity: Severity::Hint,
        summary: "A test on shapes always has the same value.",
        explanation: "\
One side of the branch never runs. Editors show that side as unnecessary, and offer to remove it.",
        example: Some("\
from torch import Tensor


def rows(x: Tensor):
    b, n = x.shape
    if x.dim() == 3:
        x = x.flatten(1)
    return x
"),
    },
}

impl Code {
    pub fn name(self) -> &'static str {
        self.about().name
    }

    pub fn names() -> Vec<&'static str> {
        Code::ALL.iter().map(|code| code.name()).collect()
    }

    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The code's page of the manual, without a heading.
    pub fn explain(self) -> String {
        let About { severity, summary, explanation, example, .. } = self.about();
        let example =
            example.map(|program| format!("\n```python\n{program}```\n")).unwrap_or_default();
        format!("{summary} Severity: `{}`.\n\n{explanation}\n{example}", severity.name())
    }
}

impl From<FindingKind> for Code {
    fn from(kind: FindingKind) -> Code {
        match kind {
            FindingKind::ShapeMismatch => Code::ShapeMismatch,
            FindingKind::InvalidArgument => Code::InvalidArgument,
            FindingKind::RefinementViolated => Code::RefinementViolated,
            FindingKind::IndexOutOfRange => Code::IndexOutOfRange,
            FindingKind::DivisionByZero => Code::DivisionByZero,
            FindingKind::AssertionFails => Code::AssertionFails,
            FindingKind::InvalidAnnotation => Code::InvalidAnnotation,
            FindingKind::InvalidStub => Code::InvalidStub,
            FindingKind::Stated(mistake) => match mistake {
                Mistake::DeviceMismatch => Code::DeviceMismatch,
                Mistake::InvalidView => Code::InvalidView,
                Mistake::GradientMisuse => Code::GradientMisuse,
                Mistake::SoftmaxOverBatch => Code::SoftmaxOverBatch,
                Mistake::SingleScore => Code::SingleScore,
                Mistake::DoubleSoftmax => Code::DoubleSoftmax,
                Mistake::ScrambledReshape => Code::ScrambledReshape,
                Mistake::BatchChanged => Code::BatchChanged,
                Mistake::BatchAsSequence => Code::BatchAsSequence,
            },
            FindingKind::SilentBroadcast => Code::SilentBroadcast,
            FindingKind::FailingBranch => Code::FailingBranch,
            FindingKind::AxesAssumedEqual => Code::AxesAssumedEqual,
            FindingKind::RuntimeCheck => Code::RuntimeCheck,
            FindingKind::ConstantBranch(_) => Code::ConstantBranch,
            FindingKind::InternalError => Code::InternalError,
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
