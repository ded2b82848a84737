//! What evaluating an entry yields: plain data, free of offsets.

pub use tenon_domain::value::{DType, Library, Site};
use tenon_hir::ExprId;
use tenon_interp::{Fault, FaultKind, Violation};
pub use tenon_interp::{Mistake, Role};

/// How much an evaluation records. Every level has the findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Detail {
    /// Findings alone, with no fixes that need a signature.
    Verdicts,
    /// Also signatures, fixes, and observations of the entry's own code, true of every call.
    General,
    /// Observations of all code that the entry reaches, in any file, as it is reached.
    Follow,
    /// For a script as [`Detail::Follow`], and otherwise as [`Detail::General`], with a short name
    /// for each size. It also has the calls that are made.
    Hints,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub findings: Vec<Finding>,
    /// One for each place, holding every distinct shape seen there.
    pub observations: Vec<Observation>,
    pub signatures: Vec<Signature>,
    /// Which checks have one cause.
    pub origins: Vec<Origin>,
    /// The number of obligations proved.
    pub proved: u32,
    /// The number of statements that were given up, for lack of fuel.
    pub unfollowed: u32,
    /// Of any function that the entry reaches, as the entry calls it.
    pub invariants: Vec<Invariants>,
    pub hinted: Hinted,
}

/// What only [`Detail::Hints`] records.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hinted {
    pub calls: Vec<crate::Call>,
    /// The names of sizes that are not the user's, by the function whose run made them up.
    pub invented: Vec<(tenon_db::BodyId, String)>,
    /// Whether what was supposed may have kept some of the entry's code from running.
    pub skips_code: bool,
}

/// The cause of some run-time checks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Where an unknown value enters, or else the first operation that needs a check.
    pub site: Site,
    /// What gives that value, such as "`torch.load`", and what it is assigned to.
    pub maker: Option<String>,
    pub variable: Option<String>,
    pub demand: Option<Demand>,
    /// The first operation, such as "`self.fc`".
    pub user: String,
    pub is_about_shapes: bool,
    pub reason: String,
    /// Whether an annotation would remove the checks. Otherwise they only reflect a gap in Tenon.
    pub is_actionable: bool,
    /// Whether they ask only for the axes that are indexed, outside `--strict`.
    pub is_indexing: bool,
    /// Origins that agree on this are one, although they come from several functions.
    pub unknown: Option<Unknown>,
    /// Each with whether it has a finding of its own. The goals of the others cannot be written as
    /// asserts.
    pub operations: Vec<(Site, bool)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// What an expression gives, such as one in a constructor or in a function with many callers.
    Result(Site),
    /// The attributes of a class's instances that change between the calls of its methods.
    State(tenon_db::BodyId),
    /// What a library's function gives, wherever it is called, if the stubs lack its rule.
    Unruled(String),
}

/// What a variable must be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Demand {
    pub assertion: String,
    /// The same as a shape, where that says it all.
    pub shape: Option<String>,
}

/// What has been inferred of a function's loops and recursion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariants {
    /// The function's name in its definition.
    pub function: Site,
    /// As in [`Signature::invariants`].
    pub lines: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub kind: FindingKind,
    /// In the entry's file, except for [`FindingKind::InvalidStub`].
    pub site: Site,
    pub message: String,
    pub related: Vec<Related>,
    /// Present for [`FindingKind::RuntimeCheck`] and [`FindingKind::AxesAssumedEqual`].
    pub check: Option<Check>,
    pub fixes: Vec<Fix>,
    pub suspect: Option<Suspect>,
}

/// A jaxtyping annotation that has a part in a failure, and may be the real mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suspect {
    pub annotation: Site,
    /// That of the value which does not meet it. `None` for a use of the parameter that it
    /// describes.
    pub rank: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FindingKind {
    /// Error: an operator or layer cannot take these shapes.
    ShapeMismatch,
    /// Error: an operator refuses an argument other than a shape, such as a dtype or a pattern.
    InvalidArgument,
    /// Error: a value does not meet a written annotation.
    RefinementViolated,
    /// Error: an index is outside its sequence or axis.
    IndexOutOfRange,
    /// Error.
    DivisionByZero,
    /// Error: an `assert` fails, or a test on sizes leads to a `raise`.
    AssertionFails,
    /// Error: an annotation is malformed, or no value meets it.
    InvalidAnnotation,
    /// Error: a stub given with `--stubs` has a mistake. The site is in the stub.
    InvalidStub,
    /// Warning: an error, in a branch that a stronger annotation could rule out.
    FailingBranch,
    /// Error or warning: another mistake that a stub knows of.
    Stated(Mistake),
    /// Warning: shapes broadcast in a way that is very likely unintended.
    SilentBroadcast,
    /// Warning: a check that holds only if two differently named axes are equal.
    AxesAssumedEqual,
    /// Check: not proved, so asserted at run time.
    RuntimeCheck,
    /// Hint: a test on shapes always has this value. The site is the test.
    ConstantBranch(bool),
    /// Warning: Tenon itself failed on this entry.
    InternalError,
}

impl FindingKind {
    /// Whether evaluation has found that the code cannot do what it is meant to.
    pub(crate) fn is_failure(self) -> bool {
        use FindingKind::*;
        matches!(
            self,
            ShapeMismatch
                | InvalidArgument
                | RefinementViolated
                | IndexOutOfRange
                | DivisionByZero
                | AssertionFails
                | FailingBranch
                | Stated(_)
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub site: Site,
    pub message: String,
}

/// A run-time assert. It must hold once the operands of the finding's site are evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Check {
    /// For people: `x.shape[-1] == 16`.
    pub assertion: String,
    /// For instrumenting: the same with `$0`, `$1` for the values of `operands`. Other names are in
    /// scope at the site. Empty where the site is in a loop whose passes need different asserts:
    /// the operation's own check must do.
    pub template: String,
    /// Expressions of the same body, in the order of evaluation.
    pub operands: Vec<ExprId>,
    /// All of the operation's operands. Each of `operands` is one of these, or is written out
    /// inside one.
    pub inputs: Vec<ExprId>,
    /// Whether it enforces a written refinement, which no operation would do without it.
    pub is_written: bool,
    /// Whether its goal cannot be put into words, so that `assertion` only runs the operation.
    pub is_unstated: bool,
    /// Why it could not be proved.
    pub reason: String,
    /// The obligation with its variables renamed canonically: equal for checks that ask the same
    /// thing.
    pub canonical: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Give these parameters (by the place of their names) or variables (by their targets) these
    /// annotations.
    Annotate(Vec<(Site, Annotation)>),
    /// Replace these expressions, as in correcting a layer's size.
    Replace(Vec<(Site, String)>),
}

/// An annotation that Tenon can write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// jaxtyping's `kind[Tensor, "axes"]`, inside `Annotated[..., lambda]` where a predicate is
    /// left over.
    Array {
        library: Library,
        kind: String,
        axes: String,
        predicate: Option<String>,
    },
    /// `int`, `bool` or `Callable`, inside `Annotated[..., lambda]` where there is a predicate.
    Plain {
        base: String,
        predicate: Option<String>,
    },
    /// `Callable[..., result]`.
    Callable(Box<Annotation>),
    Tuple(Vec<Annotation>),
    Union(Vec<Annotation>),
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    pub site: Site,
    pub role: Role,
    pub value: Described,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Described {
    Array(DescribedArray),
    /// An integer, or a tuple of sizes or tensors, in words.
    Text(String),
    /// A function or a class of the user's, or an instance of one: the site of the name in its
    /// definition (for an instance, of the method that a call runs), which keys its [`Signature`].
    Definition(Site),
    /// A layer from the stubs, with its signature: `[*b, 400] -> [*b, 120]`.
    Layer(String),
    Unknown(Lost),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DescribedArray {
    pub library: Library,
    /// The alternatives, the most usual first.
    pub shapes: Vec<Vec<Dim>>,
    /// What later code needs of a value from unknown code, where that is more than is known.
    /// Otherwise empty.
    pub required: Vec<Vec<Dim>>,
    pub dtype: Option<&'static str>,
    /// Those that are not the usual ones, such as `device=cuda`.
    pub properties: Vec<String>,
    /// Where the shape was lost, if part of it is unknown.
    pub lost: Option<Lost>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Dim {
    Fixed(i64),
    Symbolic(String),
    Unknown,
    /// Any number of dimensions, with a name or an empty string.
    Run(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lost {
    pub site: Option<Site>,
    /// A clause such as "`torch.load` reads it at run time".
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The function's name in its definition.
    pub site: Site,
    /// Qualified within the file: `Net.forward`.
    pub name: String,
    /// `(x: [b, 3, h, w]) -> [b, 10]`.
    pub text: String,
    /// What callers must meet beyond the shapes in `text`, as Python expressions.
    pub preconditions: Vec<String>,
    /// Inferred refinements of loops and recursion: `lo: 0 <= lo`.
    pub invariants: Vec<String>,
    /// The most precise annotation that is true of every working call, for each parameter that has
    /// one.
    pub parameters: Vec<(Site, Annotation)>,
    pub result: Option<Annotation>,
}

impl std::fmt::Display for Dim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Dim::Fixed(size) => write!(f, "{size}"),
            Dim::Symbolic(text) => f.write_str(text),
            Dim::Unknown => f.write_str("?"),
            Dim::Run(name) if name.is_empty() => f.write_str("..."),
            Dim::Run(name) => write!(f, "*{name}"),
        }
    }
}

/// `[b, 16, h // 2]`.
pub fn show_shape(shape: &[Dim]) -> String {
    format!("[{}]", shape.iter().map(Dim::to_string).collect::<Vec<_>>().join(", "))
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, site: Site, message: String) -> Finding {
        Finding {
            kind,
            site,
            message,
            related: Vec::new(),
            check: None,
            fixes: Vec::new(),
            suspect: None,
        }
    }
}

impl From<Fault> for Finding {
    fn from(fault: Fault) -> Finding {
        let kind = match fault.kind {
            FaultKind::Annotation => FindingKind::InvalidAnnotation,
            FaultKind::Stub => FindingKind::InvalidStub,
        };
        Finding::new(kind, fault.site, fault.message)
    }
}

impl From<Violation> for FindingKind {
    fn from(violation: Violation) -> FindingKind {
        match violation {
            Violation::ShapeMismatch => FindingKind::ShapeMismatch,
            Violation::InvalidArgument => FindingKind::InvalidArgument,
            Violation::RefinementViolated => FindingKind::RefinementViolated,
            Violation::IndexOutOfRange => FindingKind::IndexOutOfRange,
            Violation::DivisionByZero => FindingKind::DivisionByZero,
            Violation::Stated(mistake) => FindingKind::Stated(mistake),
            Violation::AssertionFails => FindingKind::AssertionFails,
        }
    }
}
