//! The mistakes that a stub may name with `code=`, beyond those in shapes and arguments.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mistake {
    DeviceMismatch,
    InvalidView,
    GradientMisuse,
    SoftmaxOverBatch,
    SingleScore,
    DoubleSoftmax,
    ScrambledReshape,
    BatchChanged,
    BatchAsSequence,
}

impl Mistake {
    pub(crate) fn named(code: &str) -> Option<Mistake> {
        Some(match code {
            "device-mismatch" => Mistake::DeviceMismatch,
            "invalid-view" => Mistake::InvalidView,
            "gradient-misuse" => Mistake::GradientMisuse,
            "softmax-over-batch" => Mistake::SoftmaxOverBatch,
            "single-score" => Mistake::SingleScore,
            "double-softmax" => Mistake::DoubleSoftmax,
            "scrambled-reshape" => Mistake::ScrambledReshape,
            "batch-changed" => Mistake::BatchChanged,
            "batch-as-sequence" => Mistake::BatchAsSequence,
            _ => return None,
        })
    }
}
