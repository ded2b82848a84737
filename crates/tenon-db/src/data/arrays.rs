//! The shapes and dtypes in `.npy`, `.npz` and safetensors files.

use std::collections::BTreeMap;
use std::io::{Read, Seek};

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};
use serde::Deserialize;

use crate::hir::Expr;
use crate::lower::lower_expression;

/// NumPy itself refuses a header of more than 10,000 bytes.
const MAX_NPY_HEADER: usize = 10_012;
const MAX_SAFETENSORS_HEADER: u64 = 4 << 20;
const MAX_ARRAYS_IN_ARCHIVE: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArrayHeader {
    pub shape: Vec<i64>,
    /// NumPy's and PyTorch's name. `None` for text, objects and records.
    pub dtype: Option<String>,
}

fn read_up_to(reader: impl Read, limit: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

pub fn read_npy(reader: impl Read) -> Option<ArrayHeader> {
    let bytes = read_up_to(reader, MAX_NPY_HEADER as u64)?;
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    // The header is a Python literal: `{'descr': '<f4', 'fortran_order': False, 'shape': (3, 4)}`.
    let (body, root) = lower_expression(&String::from_utf8_lossy(rest.get(..length as usize)?))?;
    let Expr::Dict(entries) = &body[root] else { return None };
    let field = |name: &str| {
        let is_named = |key| matches!(&body[key], Expr::Str(text) if &**text == name);
        entries.iter().find(|(key, _)| key.is_some_and(is_named)).map(|(_, value)| &body[*value])
    };
    let Expr::Tuple(sizes) = field("shape")? else { return None };
    let size = |size: &_| if let Expr::Int(size) = body[*size] { Some(size) } else { None };
    let dtype = if let Expr::Str(code) = field("descr")? { numpy_dtype(code) } else { None };
    Some(ArrayHeader { shape: sizes.iter().map(size).collect::<Option<_>>()?, dtype })
}

fn numpy_dtype(code: &str) -> Option<String> {
    let (kind, bytes) = code.strip_prefix(['<', '|', '='])?.split_at_checked(1)?;
    let bits = u32::from(bytes.parse::<u8>().ok()?) * 8;
    match (kind, bits) {
        ("b", 8) => Some("bool".into()),
        ("i", 8 | 16 | 32 | 64) => Some(format!("int{bits}")),
        ("u", 8 | 16 | 32 | 64) => Some(format!("uint{bits}")),
        ("f", 16 | 32 | 64) => Some(format!("float{bits}")),
        ("c", 64 | 128) => Some(format!("complex{bits}")),
        _ => None,
    }
}

/// Only the first bytes of each member are inflated.
pub fn read_npz(reader: impl Read + Seek) -> Option<Vec<(String, ArrayHeader)>> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(reader, &mut buffer).ok()?;
    let mut entries = archive.entries(&mut buffer);
    let mut arrays = Vec::new();
    while let Some(entry) = entries.next_entry().ok()? {
        let path = entry.file_path();
        let name = str::from_utf8(path.as_ref()).ok()?.strip_suffix(".npy")?;
        let member = archive.get_entry(entry.wayfinder()).ok()?;
        let stored = read_up_to(member.reader(), MAX_NPY_HEADER as u64)?;
        let start = match entry.compression_method() {
            CompressionMethod::STORE => stored,
            CompressionMethod::DEFLATE => decompress_to_vec_with_limit(&stored, MAX_NPY_HEADER)
                .unwrap_or_else(|cut_short| cut_short.output),
            _ => return None,
        };
        arrays.push((name.to_owned(), read_npy(start.as_slice())?));
        if arrays.len() > MAX_ARRAYS_IN_ARCHIVE {
            return None;
        }
    }
    Some(arrays)
}

pub fn read_safetensors(mut reader: impl Read) -> Option<Vec<(String, ArrayHeader)>> {
    #[derive(Deserialize)]
    struct Entry {
        dtype: String,
        shape: Vec<u32>,
    }
    let mut length = [0; 8];
    reader.read_exact(&mut length).ok()?;
    let length = Some(u64::from_le_bytes(length)).filter(|it| *it <= MAX_SAFETENSORS_HEADER)?;
    let mut entries: BTreeMap<String, serde_json::Value> =
        serde_json::from_slice(&read_up_to(reader, length)?).ok()?;
    entries.remove("__metadata__");
    let array = |(name, entry)| {
        let Entry { dtype, shape } = serde_json::from_value(entry).ok()?;
        let dtype = match dtype.split_at_checked(1)? {
            ("B", "OOL") => Some("bool".into()),
            ("B", "F16") => Some("bfloat16".into()),
            ("F", bits @ ("16" | "32" | "64")) => Some(format!("float{bits}")),
            ("I", bits @ ("8" | "16" | "32" | "64")) => Some(format!("int{bits}")),
            ("U", bits @ ("8" | "16" | "32" | "64")) => Some(format!("uint{bits}")),
            _ => None,
        };
        Some((name, ArrayHeader { shape: shape.into_iter().map(i64::from).collect(), dtype }))
    };
    entries.into_iter().map(array).collect()
}
