//! Bytes to text and back, by Python's rules for source files (PEP 263).

use std::fmt;

use encoding_rs::DecoderResult;

pub(crate) const BOM: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithBom,
    Ascii,
    /// Apart from `Legacy`, where the web's meaning of this name is windows-1252.
    Latin1,
    Legacy(&'static encoding_rs::Encoding),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// UTF-16 or UTF-32.
    Wide(&'static str),
    NulByte {
        line: u32,
    },
    BadByte {
        line: u32,
        byte: u8,
        encoding: Encoding,
    },
    UnknownEncoding {
        line: u32,
        name: String,
    },
    /// One that Python has and Tenon lacks.
    UnsupportedEncoding {
        line: u32,
        name: String,
    },
    BomConflict {
        line: u32,
        name: String,
    },
}

/// A character that the file's encoding cannot hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodeError {
    pub character: char,
    pub encoding: Encoding,
}

/// Decodes a Python source file. The text has no byte-order mark, and keeps its line ends.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    if let Some(name) = wide_encoding(&bytes) {
        return Err(DecodeError::Wide(name));
    }
    if let Some(offset) = memchr::memchr(0, &bytes) {
        return Err(DecodeError::NulByte { line: line_at(&bytes, offset) });
    }
    let has_bom = bytes.starts_with(BOM);
    if has_bom {
        bytes.drain(..BOM.len());
    }
    let encoding = match declaration(&bytes) {
        None if has_bom => Encoding::Utf8WithBom,
        None => Encoding::Utf8,
        Some((line, name)) => match Encoding::named(&name) {
            Some(Encoding::Utf8) if has_bom => Encoding::Utf8WithBom,
            _ if has_bom => return Err(DecodeError::BomConflict { line, name }),
            Some(encoding) => encoding,
            None if !is_rare_code_page(&name) => {
                return Err(DecodeError::UnknownEncoding { line, name });
            }
            None if bytes.is_ascii() => Encoding::Ascii,
            None => return Err(DecodeError::UnsupportedEncoding { line, name }),
        },
    };
    match encoding.decode(&bytes) {
        Ok(text) => Ok((text, encoding)),
        Err(offset) => Err(DecodeError::BadByte {
            line: line_at(&bytes, offset),
            byte: bytes[offset],
            encoding,
        }),
    }
}

/// Recognises UTF-16 and UTF-32 by the mark, or by the zeros around two leading ASCII characters.
pub(crate) fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => Some("UTF-16"),
        _ => None,
    }
}

fn line_at(bytes: &[u8], offset: usize) -> u32 {
    crate::lines::line_starts(&bytes[..offset]).len() as u32
}

/// The coding declaration and its line: a comment on the first line, or on the second if the first
/// has no code.
fn declaration(bytes: &[u8]) -> Option<(u32, String)> {
    let mut rest = bytes;
    for number in 1..=2 {
        let (line, after) =
            rest.split_at(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        let line = line.trim_ascii_start();
        if !line.is_empty() && !line.starts_with(b"#") {
            return None;
        }
        if let Some(name) =
            memchr::memmem::find_iter(line, b"coding").find_map(|at| declared_name(&line[at + 6..]))
        {
            return Some((number, name));
        }
        rest = after.strip_prefix(b"\r\n").or(after.get(1..))?;
    }
    None
}

fn declared_name(after_keyword: &[u8]) -> Option<String> {
    let [b':' | b'=', rest @ ..] = after_keyword else { return None };
    let bytes = rest
        .trim_ascii_start()
        .iter()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
    Some(bytes.map(|&byte| char::from(byte)).collect::<String>()).filter(|name| !name.is_empty())
}

fn is_rare_code_page(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["cp", "ibm", "mac", "iso2022", "koi8", "euc", "shift", "big5"]
        .iter()
        .any(|family| name.starts_with(family))
}

impl Encoding {
    fn named(name: &str) -> Option<Encoding> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        // Python allows a suffix on these, for Emacs's `utf-8-unix`.
        let is = |base: &str| {
            name.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
        };
        let compact = name.replace('-', "");
        let label = match compact.as_str() {
            _ if is("utf-8") => return Some(Encoding::Utf8),
            _ if is("latin-1") || is("iso-8859-1") || is("iso-latin-1") => {
                return Some(Encoding::Latin1);
            }
            "utf8" | "utf" | "u8" | "cp65001" => return Some(Encoding::Utf8),
            "latin1" | "latin" | "l1" | "iso88591" | "8859" | "cp819" => {
                return Some(Encoding::Latin1);
            }
            "ascii" | "usascii" | "us" | "646" => return Some(Encoding::Ascii),
            "cp932" | "mskanji" | "shiftjis" => "shift_jis",
            "cp936" | "ms936" | "euccn" => "gbk",
            "cp949" | "ms949" | "uhc" | "euckr" => "euc-kr",
            "cp950" | "ms950" => "big5",
            "eucjp" | "ujis" => "euc-jp",
            "cp874" => "windows-874",
            "latin9" => "iso-8859-15",
            "macroman" => "macintosh",
            "maccyrillic" => "x-mac-cyrillic",
            _ => &name,
        };
        let find = |label: &str| encoding_rs::Encoding::for_label(label.as_bytes());
        find(label)
            .or_else(|| find(&compact))
            .filter(|found| found.is_ascii_compatible())
            .map(Encoding::Legacy)
    }

    /// Fails with the offset of the first bad byte.
    fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        match self {
            Encoding::Ascii if !bytes.is_ascii() => {
                Err(encoding_rs::Encoding::ascii_valid_up_to(bytes))
            }
            Encoding::Utf8 | Encoding::Utf8WithBom | Encoding::Ascii => {
                str::from_utf8(bytes).map(str::to_owned).map_err(|error| error.valid_up_to())
            }
            Encoding::Latin1 => Ok(encoding_rs::mem::decode_latin1(bytes).into_owned()),
            Encoding::Legacy(encoding) => {
                let mut decoder = encoding.new_decoder_without_bom_handling();
                let room = decoder
                    .max_utf8_buffer_length_without_replacement(bytes.len())
                    .unwrap_or_default();
                let mut text = String::with_capacity(room);
                match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
                    (DecoderResult::Malformed(bad, after), read) => {
                        Err(read - usize::from(bad + after))
                    }
                    _ => Ok(text),
                }
            }
        }
    }

    /// The inverse of [`decode`]: the bytes to save for `text`.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodeError> {
        self.try_encode(text).ok_or_else(|| {
            let unfit = text
                .chars()
                .find(|character| self.try_encode(character.encode_utf8(&mut [0; 4])).is_none());
            EncodeError { character: unfit.unwrap_or(char::REPLACEMENT_CHARACTER), encoding: self }
        })
    }

    fn try_encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf8WithBom => Some([BOM, text.as_bytes()].concat()),
            Encoding::Ascii => text.is_ascii().then(|| text.into()),
            Encoding::Latin1 => {
                text.chars().map(|character| u8::try_from(character).ok()).collect()
            }
            Encoding::Legacy(encoding) => {
                let (bytes, _, lossy) = encoding.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }
}

impl DecodeError {
    pub fn line(&self) -> Option<u32> {
        match self {
            DecodeError::Wide(_) => None,
            DecodeError::NulByte { line }
            | DecodeError::BadByte { line, .. }
            | DecodeError::UnknownEncoding { line, .. }
            | DecodeError::UnsupportedEncoding { line, .. }
            | DecodeError::BomConflict { line, .. } => Some(*line),
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Encoding::Utf8 | Encoding::Utf8WithBom => "UTF-8",
            Encoding::Ascii => "ASCII",
            Encoding::Latin1 => "Latin-1",
            Encoding::Legacy(encoding) => encoding.name(),
        })
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::Wide(name) => {
                write!(f, "the file is in {name}, which Python cannot read; save it as UTF-8")
            }
            DecodeError::NulByte { line } => {
                write!(f, "line {line} has a NUL byte, which Python does not allow")
            }
            DecodeError::BadByte { line, byte, encoding } => write!(
                f,
                "byte 0x{byte:02x} on line {line} is not valid {encoding}; save the file as {encoding}, or declare \
                 its encoding with `# coding: NAME`"
            ),
            DecodeError::UnknownEncoding { line, name } => {
                write!(
                    f,
                    "line {line} declares `{name}`, which is not an encoding for Python source"
                )
            }
            DecodeError::UnsupportedEncoding { line, name } => {
                write!(
                    f,
                    "line {line} declares the encoding `{name}`, which Tenon cannot read; use UTF-8"
                )
            }
            DecodeError::BomConflict { line, name } => {
                write!(
                    f,
                    "the file starts with a UTF-8 byte-order mark, but line {line} declares `{name}`"
                )
            }
        }
    }
}

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file's encoding, {}, has no character {:?}", self.encoding, self.character)
    }
}

impl std::error::Error for DecodeError {}
impl std::error::Error for EncodeError {}
