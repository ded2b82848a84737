//! Every diagnostic code, with its severity, its explanation and an example.

use std::fmt;

use tenon_infer::FindingKind;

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
        summary: "A line of the record of failed checks cannot be read.",
        explanation: "\
A run was cut off while it wrote `.tenon/failures.jsonl`, or another version of Tenon wrote the line. It is skipped, and
the other lines still count. Delete the line, or run `tenon clear`.",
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
            FindingKind::SilentBroadcast => Code::SilentBroadcast,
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
