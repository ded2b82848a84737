//! The integers of a configuration as the expressions of a body, so that a size can point to its
//! line there just as it does in Python.

use std::sync::Arc;

use tenon_syntax::{TextRange, TextSize};

use crate::hir::{Body, ExprId};
use crate::lower::{SourceMap, lower_numbers};
use crate::{BodyId, Db, File};

/// No definition has this name.
pub(crate) const NUMBERS: &str = "<numbers>";

/// The word that starts at `offset`.
pub fn number_range(text: &str, offset: u32) -> Option<TextRange> {
    let length = text.get(offset as usize..)?.bytes().take_while(is_in_word).count();
    Some(TextRange::at(offset.into(), TextSize::from(length as u32)))
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_+-".contains(byte)
}

#[salsa::tracked]
fn plain_numbers(db: &dyn Db, file: File) -> Vec<(i64, TextRange)> {
    let (text, bytes) = (file.text(db), file.text(db).as_bytes());
    let starts = (0..bytes.len()).filter(|&at| at == 0 || !is_in_word(&bytes[at - 1]));
    let words = starts.filter_map(|start| number_range(text, start as u32));
    words.filter_map(|range| Some((text[range].replace('_', "").parse().ok()?, range))).collect()
}

#[salsa::tracked]
pub(crate) fn lowered_numbers(db: &dyn Db, file: File) -> (Arc<Body>, SourceMap) {
    lower_numbers(plain_numbers(db, file))
}

/// The expression for the decimal integer that starts at `offset`.
pub fn number_at(db: &dyn Db, file: File, offset: u32) -> Option<(BodyId, ExprId)> {
    let numbers = plain_numbers(db, file);
    let position = numbers.binary_search_by_key(&offset, |(_, range)| range.start().into()).ok()?;
    Some((BodyId { file, key: NUMBERS.into() }, ExprId(position as u32)))
}
