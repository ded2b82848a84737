//! Ways to mend what an operation is given. Trying them shows which one the operation wants.

use tenon_db::{Db, File, parse};
use tenon_infer::{Described, DescribedArray, Detail, Dim, Fix, Observation, Role, Site};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, TextSize};

use super::fixes::{Candidate, Remedy};
use crate::outline::{child, is_primary, nodes_around, tokens};
use crate::place::excerpt;
use crate::reports::{General, is_top_level, reports};
use crate::shapes::is_informative;
use crate::{Code, Diagnostic, Place, Severity, TextEdit};

/// Where several work, the first is the likeliest mistake.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mend {
    KeepAxis,
    Flatten,
    Permute,
    Transpose,
    Squeeze,
    Unsqueeze,
    Cast,
    Logarithm,
}

const REDUCTIONS: &[&str] =
    &["sum", "mean", "std", "var", "norm", "prod", "max", "min", "amax", "amin", "logsumexp"];

pub(super) fn mends(db: &dyn Db, diagnostic: &Diagnostic) -> Vec<Candidate> {
    let Place { file, range } = diagnostic.place;
    let is_fault = diagnostic.severity <= Severity::Warning && diagnostic.check.is_none();
    let root = parse(db, file).syntax();
    let operation = nodes_around(&root, range).find(|node| !operands(node).is_empty());
    let with_array =
        |it: SyntaxNode| Some((array_at(db, Place { file, range: it.text_range() })?, it));
    let operands = operation.iter().filter(|_| is_fault).flat_map(operands);
    let (arrays, mut found): (Vec<_>, _) = (operands.filter_map(with_array).collect(), Vec::new());
    let ranks: Vec<usize> = arrays.iter().map(|(array, _)| array.shapes[0].len()).collect();
    for (array, operand) in &arrays {
        let mender = Mender { operand, array, ranks: &ranks };
        match diagnostic.code {
            Code::SilentBroadcast => found.extend(mender.axes()),
            Code::ShapeMismatch | Code::RefinementViolated => found
                .extend(mender.axes().into_iter().chain(mender.layouts()).chain(mender.casts())),
            Code::InvalidArgument => found.extend(mender.casts()),
            _ => {}
        }
    }
    // A softmax that is written in the loss's own call has no other use, and is better removed.
    let is_inside = |site: Site| {
        Place::of(db, site).is_some_and(|it| it.file == file && range.contains_range(it.range))
    };
    let is_removed =
        |fix: &Fix| matches!(fix, Fix::Replace(all) if all.iter().all(|it| is_inside(it.0)));
    if let Some((array, operand)) = arrays.first()
        && diagnostic.code == Code::DoubleSoftmax
        && !diagnostic.fixes.iter().any(is_removed)
    {
        let mender = Mender { operand, array, ranks: &ranks };
        found.push(mender.followed_by(Mend::Logarithm, "Take the logarithm of {}", ".log()"));
    }
    found.sort_by_key(|(mend, ..)| *mend);
    let candidate = |(mend, title, edits)| Candidate { title, edits, remedy: Remedy::Input(mend) };
    found.into_iter().map(candidate).collect()
}

fn operands(operation: &SyntaxNode) -> Vec<SyntaxNode> {
    let expressions = |node: &SyntaxNode| node.children().filter(|it| it.kind().is_expression());
    match operation.kind() {
        BinaryExpr | CompareExpr => expressions(operation).collect(),
        AugAssignStmt | SubscriptExpr => expressions(operation).skip(1).collect(),
        CallExpr => {
            let method = operation.first_child().filter(|callee| callee.kind() == AttributeExpr);
            let arguments = child(operation, ArgList).into_iter().flat_map(|list| list.children());
            let values = arguments.flat_map(|argument| match argument.kind() {
                KeywordArg | ListExpr | TupleExpr => expressions(&argument).collect(),
                _ => vec![argument],
            });
            method.and_then(|method| method.first_child()).into_iter().chain(values).collect()
        }
        _ => Vec::new(),
    }
}

/// What the file's own run has at each expression, and then what any call has.
fn expressions(db: &dyn Db, file: File) -> Vec<&Observation> {
    let run = reports(db, file, Detail::Follow, is_top_level);
    let followed = run.into_iter().flat_map(|(_, report)| &report.observations);
    let all = followed.chain(General::of(db, file).observations);
    all.filter(|observation| observation.role == Role::Expression).collect()
}

/// `None` unless its rank is known.
fn array_at(db: &dyn Db, place: Place) -> Option<DescribedArray> {
    expressions(db, place.file).into_iter().find_map(|it| match &it.value {
        Described::Array(array)
            if Place::of(db, it.site) == Some(place)
                && !array.shapes.first()?.iter().any(|dim| matches!(dim, Dim::Run(_))) =>
        {
            Some(array.clone())
        }
        _ => None,
    })
}

/// Whether the shape of the operation around this range is known. An error also goes when a value
/// becomes unknown.
pub(super) fn is_understood(db: &dyn Db, Place { file, range }: Place) -> bool {
    let around = |it: &Observation| {
        Place::of(db, it.site).filter(|it| it.file == file && it.range.contains_range(range))
    };
    let seen = expressions(db, file).into_iter().filter_map(|it| Some((around(it)?, &it.value)));
    seen.min_by_key(|(place, _)| place.range.len()).is_none_or(|(_, value)| match value {
        Described::Array(array) => array.shapes.iter().all(|shape| is_informative(shape)),
        value => !matches!(value, Described::Unknown(_)),
    })
}

type Found = (Mend, String, Vec<TextEdit>);

struct Mender<'a> {
    operand: &'a SyntaxNode,
    array: &'a DescribedArray,
    /// Those of all the operands.
    ranks: &'a [usize],
}

impl Mender<'_> {
    fn shape(&self) -> &[Dim] {
        &self.array.shapes[0]
    }

    fn name(&self) -> String {
        format!("`{}`", excerpt(&self.operand.to_string(), 30))
    }

    /// The first spelling is PyTorch's. Other libraries follow NumPy.
    fn spelled<'s>(&self, torch: &'s str, numpy: &'s str) -> &'s str {
        if self.array.library.package == "torch" { torch } else { numpy }
    }

    fn followed_by(&self, mend: Mend, title: &str, suffix: &str) -> Found {
        let range = self.operand.text_range();
        let edits = match is_primary(self.operand) {
            true => vec![TextEdit::insert(range.end(), suffix.to_owned())],
            false => vec![
                TextEdit::insert(range.start(), "(".to_owned()),
                TextEdit::insert(range.end(), format!("){suffix}")),
            ],
        };
        (mend, title.replace("{}", &self.name()).replace("{suffix}", &format!("`{suffix}`")), edits)
    }

    fn layouts(&self) -> Vec<Found> {
        let permute = |title, order: &str| {
            let method = self.spelled("permute", "transpose");
            self.followed_by(Mend::Permute, title, &format!(".{method}({order})"))
        };
        let transpose =
            |suffix| self.followed_by(Mend::Transpose, "Transpose {}: {suffix}", suffix);
        let (first, last) =
            ("Put the channels of {} first: {suffix}", "Put the channels of {} last: {suffix}");
        let mut found = match self.shape().len() {
            0 | 1 => return Vec::new(),
            2 => return vec![transpose(".T")],
            3 if matches!(self.shape()[2], Dim::Fixed(1 | 3 | 4)) => {
                vec![permute(first, "2, 0, 1")]
            }
            4 => vec![permute(first, "0, 3, 1, 2"), permute(last, "0, 2, 3, 1")],
            _ => Vec::new(),
        };
        found.push(transpose(self.spelled(".transpose(-2, -1)", ".swapaxes(-2, -1)")));
        let reshape = format!(".reshape(len({}), -1)", self.operand);
        if self.array.library.package == "torch" || self.operand.kind() == NameExpr {
            let suffix = self.spelled(".flatten(1)", &reshape);
            found.push(self.followed_by(Mend::Flatten, &self.flattening(), suffix));
        }
        found
    }

    /// "Flatten `x`: 1 × 28 × 28 is 784".
    fn flattening(&self) -> String {
        let sizes = &self.shape()[1..];
        let product = sizes.iter().try_fold(1i64, |product, size| match size {
            Dim::Fixed(size) => product.checked_mul(*size),
            _ => None,
        });
        let factors = sizes.iter().map(Dim::to_string).collect::<Vec<_>>().join(" × ");
        product
            .map_or("Flatten {}: {suffix}".into(), |it| format!("Flatten {{}}: {factors} is {it}"))
    }

    fn axes(&self) -> Vec<Found> {
        let (shape, mut found) = (self.shape(), Vec::from_iter(self.kept_axis()));
        for axis in (0..shape.len()).rev().filter(|axis| shape[*axis] == Dim::Fixed(1)).take(2) {
            let index = if axis + 1 == shape.len() { -1 } else { axis as i64 };
            let title = "Drop an axis of size 1 from {}: {suffix}";
            found.push(self.followed_by(Mend::Squeeze, title, &format!(".squeeze({index})")));
        }
        let additions = match shape.len() {
            // Another axis would only widen the gap.
            rank if self.ranks.iter().any(|other| *other < rank) => &[][..],
            0 => &[][..],
            1 => &[(".unsqueeze(1)", "[:, None]")][..],
            _ => &[(".unsqueeze(1)", "[:, None]"), (".unsqueeze(-1)", "[..., None]")][..],
        };
        for (torch, numpy) in additions {
            let title = "Add an axis to {}: {suffix}";
            found.push(self.followed_by(Mend::Unsqueeze, title, self.spelled(torch, numpy)));
        }
        found
    }

    /// The operand may be the reduction, or the variable that was last given its result.
    fn kept_axis(&self) -> Option<Found> {
        let call = match self.operand.kind() {
            NameExpr => last_value(self.operand)?,
            _ => self.operand.clone(),
        };
        let name = call.first_child().filter(|_| call.kind() == CallExpr)?.last_token()?;
        let arguments = child(&call, ArgList)?;
        let end: TextSize = arguments.last_child()?.text_range().end();
        let keyword = self.spelled("keepdim", "keepdims");
        (REDUCTIONS.contains(&name.text()) && tokens(&arguments).all(|it| it.text() != keyword))
            .then(|| {
                let title =
                    format!("Keep the axis that `{}` removes: `{keyword}=True`", name.text());
                (Mend::KeepAxis, title, vec![TextEdit::insert(end, format!(", {keyword}=True"))])
            })
    }

    fn casts(&self) -> Vec<Found> {
        let casts = [
            ("float32", ".float()", ".astype(\"float32\")"),
            ("int64", ".long()", ".astype(int)"),
            ("bool", ".bool()", ".astype(bool)"),
        ];
        let others =
            casts.into_iter().filter(|(to, ..)| self.array.dtype.is_some_and(|it| it != *to));
        let cast = |(to, torch, numpy)| {
            let title = format!("Convert {{}} to {to}: {{suffix}}");
            self.followed_by(Mend::Cast, &title, self.spelled(torch, numpy))
        };
        others.map(cast).collect()
    }
}

/// What the nearest assignment above, in the same block or one around it, gives to the name.
fn last_value(name: &SyntaxNode) -> Option<SyntaxNode> {
    let statements = name.ancestors().take_while(|node| node.kind() != FunctionDef);
    let mut above = statements
        .filter(|node| node.kind().is_statement())
        .flat_map(|it| std::iter::successors(it.prev_sibling(), SyntaxNode::prev_sibling));
    let binds = |it: &SyntaxNode| {
        it.kind() == AssignStmt
            && it.first_child().is_some_and(|target| target.text() == name.text())
    };
    above.find(binds)?.last_child()
}
