//! Strings of axes in jaxtyping's notation.

use rustc_hash::FxHashSet;
use tenon_infer::{Annotation, DescribedArray, Dim};

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(|first: char| first.is_ascii_digit())
        && text.chars().all(continues_name)
}

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_run(axis: &str) -> bool {
    axis == "..." || axis.trim_start_matches('#').starts_with('*')
}

/// Orders strings by how much they say, so that tightening comes to an end.
pub(super) fn precision(axes: &str) -> (bool, usize, usize) {
    let single = || axes.split_whitespace().filter(|axis| !is_run(axis));
    let numbers = single().filter(|axis| axis.parse::<u64>().is_ok());
    (!axes.split_whitespace().any(is_run), single().count(), numbers.count())
}

/// The axes that have a size, as a run-time checker goes through a function's annotations.
#[derive(Clone, Default)]
pub(super) struct Scope {
    names: FxHashSet<String>,
    refuses_formulas: bool,
}

impl Scope {
    pub fn without_formulas() -> Scope {
        Scope { refuses_formulas: true, ..Scope::default() }
    }

    /// Notes the names in the text of an annotation that is already there.
    pub fn read(&mut self, text: &str) {
        self.names.extend(
            text.split([' ', '"', '\'', '#']).filter(|word| is_name(word)).map(str::to_owned),
        );
    }

    /// Notes the annotation's names, and blanks each formula over a name that has no size yet:
    /// jaxtyping would raise.
    pub fn admit(&mut self, annotation: &mut Annotation) {
        match annotation {
            Annotation::Array { axes, .. } => {
                *axes = axes
                    .split_whitespace()
                    .map(|axis| self.axis(axis))
                    .collect::<Vec<_>>()
                    .join(" ");
            }
            Annotation::Tuple(items) => items.iter_mut().for_each(|item| self.admit(item)),
            // Only one alternative matches, so only what all of them name is sure to have a size.
            Annotation::Union(alternatives) => {
                let scopes = alternatives.iter_mut().map(|alternative| {
                    let mut scope = self.clone();
                    scope.admit(alternative);
                    scope.names
                });
                self.names =
                    scopes.reduce(|all, one| &all & &one).unwrap_or_else(|| self.names.clone());
            }
            Annotation::Plain { .. } | Annotation::Callable(_) | Annotation::None => {}
        }
    }

    fn axis<'a>(&mut self, axis: &'a str) -> &'a str {
        let size = axis.trim_start_matches('#');
        if is_name(size) {
            self.names.insert(size.to_owned());
        }
        if self.refuses_formulas && !is_run(axis) && !size.chars().all(continues_name) {
            return "_";
        }
        // What is in braces comes from the arguments.
        let outside_braces = size.split(['{', '}']).step_by(2);
        let mut names = outside_braces
            .flat_map(|part| part.split(|it| !continues_name(it)))
            .filter(|word| is_name(word));
        if is_run(axis)
            || names.all(|name| self.names.contains(name) || ["min", "max"].contains(&name))
        {
            axis
        } else {
            "_"
        }
    }
}

/// The annotation of a value that the evaluator described.
pub(crate) fn annotation_of(array: &DescribedArray) -> Option<Annotation> {
    let kind = match array.dtype.unwrap_or_default() {
        "bool" => "Bool",
        dtype if dtype.contains("float") => "Float",
        dtype if dtype.starts_with("int") => "Int",
        dtype if dtype.starts_with("uint") => "UInt",
        dtype if dtype.starts_with("complex") => "Complex",
        _ => "Shaped",
    };
    let alternative = |shape: &Vec<Dim>| {
        let has_one_run_at_most =
            shape.iter().filter(|dim| matches!(dim, Dim::Run(_))).count() <= 1;
        let axes = shape.iter().map(axis_of).collect::<Vec<_>>().join(" ");
        has_one_run_at_most.then(|| Annotation::Array {
            library: array.library,
            kind: kind.into(),
            axes,
            predicate: None,
        })
    };
    let shapes = if array.required.is_empty() { &array.shapes } else { &array.required };
    let mut alternatives = shapes.iter().map(alternative).collect::<Option<Vec<_>>>()?;
    if alternatives.len() > 1 { Some(Annotation::Union(alternatives)) } else { alternatives.pop() }
}

fn axis_of(dim: &Dim) -> String {
    let is_arithmetic =
        |text: &str| text.chars().all(|it| continues_name(it) || " +-*/%()".contains(it));
    match dim {
        Dim::Fixed(size) => size.to_string(),
        Dim::Symbolic(text) if is_arithmetic(text) && !text.contains(" if ") => {
            text.replace(' ', "")
        }
        Dim::Symbolic(_) | Dim::Unknown => "_".into(),
        Dim::Run(name) if is_name(name) => format!("*{name}"),
        Dim::Run(_) => "...".into(),
    }
}

#[cfg(test)]
mod tests {
    use tenon_infer::Library;

    use super::*;

    fn array(axes: &str) -> Annotation {
        Annotation::Array {
            library: Library::named("torch", "Tensor"),
            kind: "Float".into(),
            axes: axes.into(),
            predicate: None,
        }
    }

    #[test]
    fn formulas_need_their_names() {
        let mut scope = Scope::default();
        scope.read("Float[Tensor, \"b h\"]");
        scope.admit(&mut Annotation::Union(vec![array("w"), Annotation::None]));
        let mut result = array("*rest h//2 w//2 {self.n}+1 c 2*c 3");
        scope.admit(&mut result);
        assert_eq!(result, array("*rest h//2 _ {self.n}+1 c 2*c 3"));
    }

    #[test]
    fn ranks_and_numbers_are_more_precise() {
        assert!(["...", "*b n", "*b 16", "b n", "b 16"].map(precision).is_sorted_by(|a, b| a < b));
    }
}
