//! The question about a function, and its answers as plain data.

use tenon_db::{File, Name};

use crate::report::Site;

pub struct Question {
    pub file: File,
    /// A function, or a class, an object or a function that makes one, perhaps with `.method`.
    pub function: String,
    /// The arguments that make the object, as they would stand between the parentheses.
    pub init: Option<String>,
    /// Python expressions over the parameters.
    pub constraints: Vec<String>,
}

/// Why a question cannot be put, as a sentence.
#[derive(Debug)]
pub struct BadQuestion(pub String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Yes,
    No,
    Unknown,
}

impl From<Option<bool>> for Truth {
    fn from(answer: Option<bool>) -> Truth {
        answer.map_or(Truth::Unknown, |holds| if holds { Truth::Yes } else { Truth::No })
    }
}

/// Every answer is about the inputs that meet the constraints and the written annotations.
#[derive(Debug)]
pub struct Space {
    /// The function's name in its definition.
    pub function: Option<Site>,
    /// The parameter that gets the object, if it is a method.
    pub receiver: Option<Name>,
    /// Whether any of them works.
    pub works: Truth,
    /// For each tensor parameter.
    pub ranks: Vec<Ranks>,
    pub typing: Static,
    pub improvements: Improvements,
    /// The tests on shapes that the call reaches, in any file.
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub struct Ranks {
    pub parameter: String,
    /// For each rank that works, the sizes that all working inputs of that rank share.
    pub working: Vec<Vec<Option<i64>>>,
    pub undecided: Vec<usize>,
    /// The lowest rank that was neither tried nor ruled out.
    pub untried_from: Option<usize>,
}

#[derive(Debug)]
pub enum Static {
    Exists(Typing),
    Prevented(Obstacle),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Typing {
    pub shapes: Vec<(String, Vec<i64>)>,
    /// What was chosen for other inputs, as Python conditions: `heads == 2`.
    pub given: Vec<String>,
    /// The operations that may still fail on these shapes, because of the data or of code that
    /// cannot be seen.
    pub unchecked: Vec<Site>,
}

/// Needs that cannot all be met.
#[derive(Debug, Default)]
pub struct Obstacle {
    /// The sizes that they are about: `x.shape[1]`.
    pub dimensions: Vec<String>,
    pub needs: Vec<Need>,
}

#[derive(Debug)]
pub struct Need {
    /// `None` for a constraint of the question.
    pub site: Option<Site>,
    pub message: String,
}

#[derive(Debug)]
pub struct Improvements {
    /// Whether some typing says more than the written annotations.
    pub possible: Truth,
    /// Whether there are finitely many such typings.
    pub finite: Truth,
    /// Whether one is at least as precise as all others.
    pub best: Truth,
    /// The number of static typings, where they were all found.
    pub count: Option<usize>,
}

#[derive(Debug)]
pub struct Branch {
    /// The test.
    pub site: Site,
    pub course: Course,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Course {
    /// It has this value for every input that reaches it.
    Constant(bool),
    /// It has this value for every input that works: the other side fails, there or later.
    ConstantWhereWorking(bool),
    /// It goes both ways, with the condition under which it is true if that can be said.
    Varies(Option<String>),
    Unknown,
}
