//! The shapes that comments and docstrings give to parameters.
//!
//! ```python
//! def forward(self, x,  # (B, T, C)
//!             mask):
//!     """mask: a tensor of shape [B, T]"""
//! ```

use rustc_hash::FxHashMap;
use tenon_db::{BodyId, Db, File, Name, line_index, parse};
use tenon_infer::{Axis, FunctionUse, Given};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, TextSize};

use crate::outline::{child, nodes_around};
use crate::slots::{SlotKind, Slots};

/// Words that make a list in brackets a type rather than a shape.
const TYPES: &[&str] = &[
    "tensor", "ndarray", "array", "optional", "int", "float", "str", "bool", "none", "true",
    "false", "list", "tuple", "dict",
];

pub(super) fn read(db: &dyn Db, file: File, slots: &Slots) -> FxHashMap<BodyId, FunctionUse> {
    let (root, text, lines) = (parse(db, file).syntax(), file.text(db), line_index(db, file));
    let mut found = FxHashMap::default();
    for function in &slots.functions {
        let Some(node) = nodes_around(&root, function.header).find(|it| it.kind() == FunctionDef)
        else {
            continue;
        };
        let all = function.slots.iter().filter_map(|&site| slots.get(site));
        let parameters: Vec<_> =
            all.filter(|it| it.kind != SlotKind::Result).map(|it| it.name).collect();
        let names: Vec<&str> = parameters.iter().map(|&range| &text[range]).collect();
        let (prose, mut groups, mut own) = (opening_prose(&node), Vec::new(), Vec::new());
        for (&range, &name) in parameters.iter().zip(&names).filter(|(_, it)| **it != "self") {
            let line = |offset: TextSize| lines.line(offset.into());
            let beside = parameters
                .iter()
                .filter(|it| line(it.start()) == line(range.start()) && &text[**it] != "self");
            let is_alone = beside.count() == 1;
            let mut trailing =
                prose.iter().filter(|(at, _)| is_alone && line(*at) == line(range.start()));
            let sizes = trailing.find_map(|(_, comment)| shape_in(comment));
            let Some(sizes) =
                sizes.or_else(|| prose.iter().find_map(|(_, it)| shape_of(name, &names, it)))
            else {
                continue;
            };
            let sizes = sizes.iter().map(|size| axis(size, &mut groups)).collect();
            own.push((Name::from(name), Given::Array { library: None, dtype: None, sizes }));
        }
        found.insert(function.body, own);
    }
    found
}

fn axis(size: &str, groups: &mut Vec<String>) -> Axis {
    let number = size.parse().ok();
    let group =
        groups.iter().position(|known| known == size && !size.is_empty()).unwrap_or(groups.len());
    groups.push(size.to_owned());
    Axis {
        group: Some(group).filter(|_| number.is_none()),
        number,
        name: is_name(size).then(|| size.to_owned()),
    }
}

/// The docstring, and the comments up to the first statement: later ones may be of other values.
fn opening_prose(function: &SyntaxNode) -> Vec<(TextSize, String)> {
    let is_docstring = |it: &SyntaxNode| {
        it.kind() == ExprStmt && it.first_child().is_some_and(|it| it.kind() == StringExpr)
    };
    let mut statements = child(function, Block).into_iter().flat_map(|block| block.children());
    let end = statements
        .find(|it| !is_docstring(it))
        .map_or(function.text_range().end(), |it| it.text_range().start());
    let tokens = function.descendants_with_tokens().filter_map(|it| it.into_token());
    let opening = tokens.take_while(|token| token.text_range().start() < end);
    let prose = opening.filter(|it| {
        it.kind() == Comment || it.parent_ancestors().nth(1).is_some_and(|it| is_docstring(&it))
    });
    prose.map(|token| (token.text_range().start(), token.text().to_owned())).collect()
}

/// The shape after the parameter's name, on a line that it opens or on the more indented ones
/// below.
fn shape_of(name: &str, parameters: &[&str], prose: &str) -> Option<Vec<String>> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines: Vec<&str> = prose.lines().collect();
    for (at, line) in lines.iter().enumerate() {
        let opening = line.trim_start_matches(|it: char| !is_letter(it));
        let opening = ["param ", "input ", "Input "]
            .iter()
            .find_map(|it| opening.strip_prefix(it))
            .unwrap_or(opening);
        let Some(rest) = opening.strip_prefix(name).filter(|rest| !rest.starts_with(is_letter))
        else {
            continue;
        };
        let opens_other = |it: &str| {
            parameters
                .contains(&it.trim_start().split(|it| !is_letter(it)).next().unwrap_or_default())
        };
        let below =
            lines[at + 1..].iter().take_while(|it| indent(it) > indent(line) && !opens_other(it));
        if let Some(shape) = [rest].into_iter().chain(below.take(2).copied()).find_map(shape_in) {
            return Some(shape);
        } else if let Some(rank) = rank_in(rest) {
            return Some(vec![String::new(); rank]);
        }
    }
    // In the middle of a sentence: "a sequence idx (LongTensor of shape (b, t))".
    let opening = format!(" {name} (");
    let remarks = prose.split(&opening).skip(1).filter_map(|it| it.split_once("shape "));
    let mut own = remarks.filter(|(before, _)| !before.contains([')', '\n']));
    own.find_map(|(_, rest)| shape_in(rest.lines().next().filter(|it| it.starts_with(['(', '[']))?))
}

/// The rank of "a 1-D tensor", where no other is named.
fn rank_in(text: &str) -> Option<usize> {
    let lowered = text.to_lowercase().replace('-', "");
    let words: Vec<&str> = lowered.split(|it| !is_letter(it)).filter(|it| !it.is_empty()).collect();
    let rank = |word: &str| word.strip_suffix('d')?.parse().ok().filter(|it| (1..=5).contains(it));
    let at = words.iter().position(|word| rank(word).is_some())?;
    let is_array = matches!(words.get(at + 1), Some(&("tensor" | "array")));
    let is_only =
        !words.iter().any(|it| ["or", "list", "tuple", "sequence", "least", "most"].contains(it));
    rank(words[at]).filter(|_| is_array && is_only)
}

/// The first list of sizes in round or square brackets.
fn shape_in(text: &str) -> Option<Vec<String>> {
    let list = |(at, bracket): (usize, &str)| {
        let inside = text[at + 1..].split_once(if bracket == "(" { ')' } else { ']' })?.0;
        let sizes: Vec<&str> = inside
            .strip_suffix(',')
            .unwrap_or(inside)
            .split(',')
            .map(|it| it.trim().trim_start_matches("<= "))
            .collect();
        let is_size = |size: &&str| {
            let mut factors = size.split(['*', '/', '+', '-']).map(str::trim);
            size.starts_with(is_letter)
                && factors
                    .all(|it| it.chars().all(is_letter) && !TYPES.contains(&&*it.to_lowercase()))
        };
        // `[0, 1]` is a range of values.
        let is_range = sizes[0] == "0";
        (inside.contains(',') && !is_range && sizes.iter().all(is_size))
            .then(|| sizes.into_iter().map(str::to_owned).collect())
    };
    text.match_indices(['(', '[']).find_map(list)
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(prose: &str) -> Option<String> {
        shape_of("x", &["x", "y"], prose).map(|sizes| sizes.join(" "))
    }

    #[test]
    fn common_styles_are_read() {
        for prose in [
            "# x: (B, T, C)",
            "x (Tensor, optional): shape `[B, T, C]`",
            ":param x: [B, T, C] tokens",
            "Args:\n    x (torch.Tensor):\n        of shape (B, T, C)\n    y: (N,)",
        ] {
            assert_eq!(shape(prose).as_deref(), Some("B T C"), "{prose}");
        }
        assert_eq!(shape("x: (N,) steps").as_deref(), Some("N"));
        assert_eq!(shape("Extends x (a tensor of shape (b,t)) by one").as_deref(), Some("b t"));
        assert_eq!(shape_of("x", &["x"], ":param x: a 2-D Tensor").map(|it| it.len()), Some(2));
    }

    #[test]
    fn other_brackets_are_not_shapes() {
        for prose in [
            "x: in [0, 1]",
            "x: (..., d)",
            "x: (*, d)",
            "x: one\ny: (B, T)",
            "xs: (B, T)",
            "x (see a, b)",
            "x: a 1-D or 2-D array",
            "x: a list of 2D tensors",
            "Adds x (a number) to y of shape (b, t)",
        ] {
            assert_eq!(shape(prose), None, "{prose}");
        }
    }
}
