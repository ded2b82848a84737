//! jaxtyping's notation for shapes and dtypes.

use tenon_domain::value::{DType, DTypeKind};
use tenon_hir::Name;

pub struct Axis {
    pub size: Size,
    /// `#`: the size may also be 1.
    pub broadcastable: bool,
}

pub enum Size {
    Fixed(i64),
    Named(Name),
    /// `_`.
    Any,
    /// `*name`, or `...`.
    Run(Option<Name>),
    /// A Python expression over earlier axes and the function's parameters.
    Formula(String),
}

/// Marks a name that stood in braces: `{n}` is the argument `n`, even if an axis has that name too.
pub const ARGUMENT: &str = "_argument_";

pub(super) fn argument(name: &str) -> Name {
    Name::from(&format!("{ARGUMENT}{name}"))
}

pub(super) fn parse(text: &str) -> Result<Vec<Axis>, String> {
    let (mut axes, mut open) = (Vec::new(), 0);
    for word in text.split_whitespace() {
        let opened = word.matches('(').count() as isize - word.matches(')').count() as isize;
        match open {
            // People write `(h w)` as einops does, for one axis.
            0 if opened > 0 => axes.push(Axis { size: Size::Any, broadcastable: false }),
            0 => axes.push(axis(word)?),
            _ => {}
        }
        open += opened;
    }
    if open != 0 {
        return Err("a parenthesis is not closed".into());
    }
    match axes.iter().filter(|axis| matches!(axis.size, Size::Run(_))).count() {
        0 | 1 => Ok(axes),
        _ => Err("a shape can have only one `*name` or `...`".into()),
    }
}

fn split_modifiers(word: &str) -> (&str, &str) {
    word.split_at(word.len() - word.trim_start_matches(['#', '*', '_', '?']).len())
}

fn axis(word: &str) -> Result<Axis, String> {
    if word.contains(',') && !word.contains('(') {
        return Err("axes are separated by spaces, not commas".into());
    }
    let (modifiers, rest) = split_modifiers(word);
    // `rows=4` documents an axis.
    let (more, rest) = rest
        .split_once('=')
        .filter(|(_, value)| !value.contains('='))
        .map_or(("", rest), |(_, value)| split_modifiers(value));
    let has = |modifier: char| modifiers.contains(modifier) || more.contains(modifier);
    let is_name = rest.starts_with(char::is_alphabetic)
        && rest.chars().all(|letter| letter == '_' || letter.is_alphanumeric());
    let size = match rest {
        "..." => Size::Run(None),
        _ if has('*') && (has('_') || rest.is_empty()) => Size::Run(None),
        _ if has('*') && is_name => Size::Run(Some(rest.into())),
        _ if has('*') => {
            return Err(format!("`{word}` is not an axis: only a name can follow `*`"));
        }
        _ if has('_') || rest.is_empty() => Size::Any,
        _ if is_name => Size::Named(rest.into()),
        _ if let Ok(size) = rest.parse() => Size::Fixed(size),
        _ => {
            let mut pieces = rest.split('{');
            let mut formula = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let is_name = |letter: char| letter == '_' || letter.is_alphanumeric();
                let (name, after) =
                    piece.split_at(piece.find(|it| !is_name(it)).unwrap_or(piece.len()));
                let is_argument = name.starts_with(char::is_alphabetic) && !after.starts_with('(');
                formula += &format!("({}{piece}", if is_argument { ARGUMENT } else { "" })
                    .replacen('}', ")", 1);
            }
            tenon_hir::lower::lower_expression(&formula).ok_or_else(|| {
                format!("`{word}` is not an axis: it is no name, number or expression")
            })?;
            Size::Formula(formula)
        }
    };
    Ok(Axis { size, broadcastable: has('#') })
}

/// The one dtype that a name such as `Float32` allows.
pub fn exact_dtype(name: &str) -> Option<DType> {
    DType::named(&name.to_lowercase())
}

/// What is known of a dtype that a name such as `Float` allows.
pub(super) fn general_dtype(name: &str) -> Option<DType> {
    match name {
        "Float" => DType::any_of(DTypeKind::Float),
        "Complex" => DType::any_of(DTypeKind::Complex),
        "Int" => DType::any_of(DTypeKind::Signed),
        "UInt" => DType::any_of(DTypeKind::Unsigned),
        _ => exact_dtype(name),
    }
}

pub fn allows(name: &str, dtype: DType) -> bool {
    use DTypeKind::*;
    let kinds: &[DTypeKind] = match name {
        "Float" => &[Float],
        "Complex" => &[Complex],
        "Inexact" => &[Float, Complex],
        "Int" => &[Signed],
        "UInt" => &[Unsigned],
        "Integer" => &[Signed, Unsigned],
        "Real" => &[Signed, Unsigned, Float],
        "Num" => &[Signed, Unsigned, Float, Complex],
        _ => return exact_dtype(name).is_none_or(|exact| exact.equals(dtype) != Some(false)),
    };
    kinds.contains(&dtype.kind())
}
