//! An image's size, and what Pillow would call its mode.

use std::io::{Cursor, Read};

use imagesize::ImageType;

/// Thumbnails and colour profiles come before the size of a JPEG.
const MAX_HEADER_BYTES: u64 = 512 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ImageHeader {
    pub width: u32,
    pub height: u32,
    pub format: &'static str,
    pub mode: Option<&'static str>,
    /// Whether EXIF data may swap the sides.
    pub may_turn: bool,
}

pub fn read_image(reader: impl Read) -> Option<ImageHeader> {
    let mut bytes = Vec::new();
    reader.take(MAX_HEADER_BYTES).read_to_end(&mut bytes).ok()?;
    let kind = imagesize::image_type(&bytes).ok()?;
    let has = |word: &str| memchr::memmem::find(&bytes, word.as_bytes()).is_some();
    let (format, mode, may_turn) = match kind {
        ImageType::Png => ("PNG", png_mode(&bytes), has("eXIf")),
        ImageType::Jpeg => ("JPEG", jpeg_mode(&bytes), may_turn(&bytes)),
        ImageType::Bmp => ("BMP", bmp_mode(&bytes)?, false),
        ImageType::Gif => ("GIF", None, false),
        // The EXIF data comes last, and a flag in the extended header announces it.
        ImageType::Webp => {
            ("WEBP", None, bytes.get(12..16)? == b"VP8X" && bytes.get(20)? & 0b1000 != 0)
        }
        _ => return None,
    };
    let size = kind.reader_size(&mut Cursor::new(&bytes)).ok()?;
    let side = |side| i32::try_from(side).ok().filter(|side| *side > 0).map(i32::unsigned_abs);
    Some(ImageHeader {
        width: side(size.width)?,
        height: side(size.height)?,
        format,
        mode,
        may_turn,
    })
}

fn png_mode(bytes: &[u8]) -> Option<&'static str> {
    // The bit depth, and the colour type.
    match bytes.get(24..26)? {
        [1, 0] => Some("1"),
        [2 | 4 | 8, 0] => Some("L"),
        [8, 2] => Some("RGB"),
        [_, 3] => Some("P"),
        [8, 4] => Some("LA"),
        [8, 6] => Some("RGBA"),
        _ => None,
    }
}

/// `None` for the oldest header, whose sizes are elsewhere.
fn bmp_mode(bytes: &[u8]) -> Option<Option<&'static str>> {
    (*bytes.get(14)? >= 40).then_some((*bytes.get(28)? == 24).then_some("RGB"))
}

/// The marker and the contents of each segment of a JPEG that comes before its pixels.
fn segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = bytes.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        let &[0xff, marker, high, low, ..] = rest else { return None };
        let contents = rest.get(4..2 + usize::from(u16::from_be_bytes([high, low])))?;
        rest = &rest[4 + contents.len()..];
        (marker != 0xda).then_some((marker, contents))
    })
}

fn jpeg_mode(bytes: &[u8]) -> Option<&'static str> {
    let (_, frame) = segments(bytes).find(|(marker, _)| matches!(marker, 0xc0..=0xc2))?;
    match frame.get(5)? {
        1 => Some("L"),
        3 => Some("RGB"),
        4 => Some("CMYK"),
        _ => None,
    }
}

/// Looks for the orientation's entry, in either byte order. Those from 5 on swap the sides.
fn may_turn(jpeg: &[u8]) -> bool {
    let turns = |entry: &[u8]| {
        matches!(
            entry,
            [0x12, 1, 3, 0, 1, 0, 0, 0, 5..=8, 0] | [1, 0x12, 0, 3, 0, 0, 0, 1, 0, 5..=8]
        )
    };
    segments(jpeg).any(|(marker, exif)| marker == 0xe1 && exif.windows(10).any(turns))
}
