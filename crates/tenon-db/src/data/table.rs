//! The columns of a CSV file, with the types that pandas would give them.

use std::io::Read;

use csv::{ByteRecord, ReaderBuilder};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rustc_hash::FxHashSet;

use super::is_stand_in;
use crate::encoding::BOM;

/// Of a larger file, only the names of the columns are known.
const MAX_BYTES: usize = 16 << 20;
const MAX_COLUMNS: usize = 10_000;
const MAX_DISTINCT: usize = 1000;
const MISSING: &[&str] = &[
    "", "#N/A", "#N/A N/A", "#NA", "-1.#IND", "-1.#QNAN", "-NaN", "-nan", "1.#IND", "1.#QNAN",
    "<NA>", "N/A", "NA", "NULL", "NaN", "None", "n/a", "nan", "null",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// `None` is any run of spaces and tabs.
    pub delimiter: Option<u8>,
    pub has_header: bool,
    pub skipped_lines: usize,
    pub comment: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Column {
    pub name: Option<String>,
    /// That of the cells that are not missing.
    pub kind: Option<ColumnType>,
    pub has_missing: Option<bool>,
    pub distinct: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Int,
    Float,
    Bool,
    Str,
}

/// `None` also where readers differ, as on a row that is longer than the first.
pub fn read_table(reader: impl Read, dialect: &Dialect) -> Option<Table> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).ok()?;
    let is_whole = bytes.len() <= MAX_BYTES;
    if !is_whole {
        bytes.truncate(memchr::memrchr2(b'\n', b'\r', &bytes[..MAX_BYTES / 16])?);
    }
    // A zero byte means UTF-16, or a file that is compressed or no text.
    if is_stand_in(&bytes) || bytes.contains(&0) {
        return None;
    }
    let text = plain_lines(bytes.strip_prefix(BOM).unwrap_or(&bytes), dialect)?;
    let mut reader = ReaderBuilder::new()
        .delimiter(dialect.delimiter.unwrap_or(b' '))
        .has_headers(dialect.has_header)
        .flexible(true)
        .from_reader(text.as_slice());
    let first = reader.byte_headers().ok()?.clone();
    if first.is_empty() || first.len() > MAX_COLUMNS {
        return None;
    }
    let mut tallies = vec![Tally::default(); first.len()];
    let (mut record, mut rows, mut shortest) = (ByteRecord::new(), 0, first.len());
    while reader.read_byte_record(&mut record).ok()? {
        if record.len() > first.len() {
            return None;
        }
        shortest = shortest.min(record.len());
        tallies.iter_mut().zip(&record).for_each(|(tally, cell)| tally.add(cell));
        rows += 1;
    }
    tallies[shortest..].iter_mut().for_each(|tally| tally.has_missing = true);
    let column = |(name, tally): (&[u8], Tally)| {
        let name = if dialect.has_header { Some(str::from_utf8(name).ok()?.into()) } else { None };
        Some(Column { name, ..if is_whole { tally.column() } else { Column::default() } })
    };
    let columns = first.iter().zip(tallies).map(column).collect::<Option<_>>()?;
    Some(Table { columns, rows: is_whole.then_some(rows) })
}

/// The same for a file that gzip has compressed. No more is inflated than would be read.
pub fn read_gzipped_table(reader: impl Read, dialect: &Dialect) -> Option<Table> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64).read_to_end(&mut bytes).ok()?;
    let &[0x1f, 0x8b, 8, flags @ (0 | 8), _, _, _, _, _, _, ref rest @ ..] = bytes.as_slice()
    else {
        return None;
    };
    // The only extra field that gzip writes is the file's name.
    let stream = if flags == 0 { rest } else { &rest[memchr::memchr(0, rest)? + 1..] };
    let text = match decompress_to_vec_with_limit(stream, MAX_BYTES + 1) {
        // Otherwise the file has further parts, whose rows count too.
        Ok(text) if stream.ends_with(&(text.len() as u32).to_le_bytes()) => text,
        Err(cut_short) if cut_short.status == TINFLStatus::HasMoreOutput => cut_short.output,
        _ => return None,
    };
    read_table(text.as_slice(), dialect)
}

/// The text without skipped lines, blank lines and comments, and with single spaces for runs.
fn plain_lines(bytes: &[u8], dialect: &Dialect) -> Option<Vec<u8>> {
    let starts = crate::lines::line_starts(bytes);
    let ends = starts.iter().skip(1).map(|end| *end as usize).chain([bytes.len()]);
    let lines = starts.iter().zip(ends).map(|(start, end)| &bytes[*start as usize..end]);
    let mut text = Vec::with_capacity(bytes.len());
    let has_open_quote = |line: &[u8]| memchr::memchr_iter(b'"', line).count() % 2 == 1;
    for (number, mut line) in lines.enumerate() {
        if number < dialect.skipped_lines {
            // Readers differ on whether a quoted line break ends a skipped line.
            if has_open_quote(line) {
                return None;
            }
            continue;
        }
        if let Some(at) = dialect.comment.and_then(|mark| memchr::memchr(mark, line)) {
            line = &line[..at];
            // The mark is in a cell, or follows spaces that only some readers take for a row.
            if has_open_quote(line) || (at > 0 && line.trim_ascii().is_empty()) {
                return None;
            }
        }
        let is_blank = |byte: &u8| byte.is_ascii_whitespace() && Some(*byte) != dialect.delimiter;
        if line.iter().all(is_blank) {
            continue;
        }
        if dialect.delimiter.is_some() {
            text.extend(line.iter().take_while(|byte| !matches!(byte, b'\r' | b'\n')));
        } else {
            let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            text.extend(words.collect::<Vec<_>>().join(&b' '));
        }
        text.push(b'\n');
    }
    Some(text)
}

/// What the cells of a column have been so far.
#[derive(Clone, Default)]
struct Tally {
    kind: Option<ColumnType>,
    is_doubtful: bool,
    has_missing: bool,
    texts: FxHashSet<Box<[u8]>>,
}

impl Tally {
    fn add(&mut self, cell: &[u8]) {
        if self.texts.contains(cell) {
            return;
        }
        let text = String::from_utf8_lossy(cell);
        if MISSING.contains(&text.as_ref()) {
            self.has_missing = true;
            return;
        }
        if self.texts.len() <= MAX_DISTINCT {
            self.texts.insert(cell.into());
        }
        let number = text.trim_ascii();
        let kind = if number.parse::<i64>().is_ok() {
            ColumnType::Int
        } else if let Ok(value) = number.parse::<f64>() {
            // An integer past 64 bits, or an odd spelling such as ` NAN`.
            self.is_doubtful |= !value.is_finite() || !number.contains(['.', 'e', 'E']);
            ColumnType::Float
        } else if text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false") {
            ColumnType::Bool
        } else {
            ColumnType::Str
        };
        self.kind = Some(match (self.kind.unwrap_or(kind), kind) {
            (old, new) if old == new => old,
            (ColumnType::Int | ColumnType::Float, ColumnType::Int | ColumnType::Float) => {
                ColumnType::Float
            }
            _ => ColumnType::Str,
        });
    }

    fn column(self) -> Column {
        let kind = self.kind.filter(|kind| *kind == ColumnType::Str || !self.is_doubtful);
        // `1` and `1.0` are one number.
        let value = |cell: &[u8]| {
            let text = String::from_utf8_lossy(cell);
            match kind? {
                ColumnType::Int => Some(text.trim().parse::<i64>().ok()?.to_string().into_bytes()),
                ColumnType::Float => {
                    Some((text.trim().parse::<f64>().ok()? + 0.0).to_le_bytes().to_vec())
                }
                ColumnType::Bool => Some(cell.to_ascii_lowercase()),
                ColumnType::Str => Some(cell.to_vec()),
            }
        };
        let values = self.texts.iter().map(|cell| value(cell)).collect::<Option<FxHashSet<_>>>();
        let distinct = values.filter(|_| self.texts.len() <= MAX_DISTINCT).map(|it| it.len());
        Column { name: None, kind, has_missing: Some(self.has_missing), distinct }
    }
}
