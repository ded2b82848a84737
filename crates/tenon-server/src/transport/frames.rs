//! The base protocol: `Content-Length` headers and bodies. After damaged input, reading resumes at
//! the next header.

use std::io::{self, BufRead, Read, Write};

/// Room for the largest file that Tenon reads, with every character escaped.
const MAX_BODY_BYTES: u64 = 8 * tenon_db::MAX_SOURCE_BYTES;
const MAX_LINE_BYTES: u64 = 4096;
const LENGTH_HEADER: &[u8] = b"content-length:";

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Frame {
    Body(Vec<u8>),
    /// Headers that lead to no body, and why.
    Damaged(String),
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let mut length = None;
    while let Some(line) = read_line(input)? {
        // After a body that was longer than its header said, the next header is in the middle of a
        // line.
        let header = line
            .windows(LENGTH_HEADER.len())
            .rposition(|name| name.eq_ignore_ascii_case(LENGTH_HEADER));
        if let Some(at) = header {
            length = Some(parse_length(&line[at + LENGTH_HEADER.len()..]));
        } else if !line.trim_ascii().is_empty() {
            length.get_or_insert_with(|| Err("a message has no Content-Length header".to_owned()));
        } else if let Some(length) = length.take() {
            return match length {
                Ok(length) => read_body(input, length),
                Err(reason) => Ok(Some(Frame::Damaged(reason))),
            };
        }
    }
    Ok(None)
}

/// Of a very long line, only the end.
fn read_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(MAX_LINE_BYTES as usize));
        if input.take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
    }
    Ok(Some(line))
}

fn parse_length(value: &[u8]) -> Result<u64, String> {
    let value = String::from_utf8_lossy(value.trim_ascii());
    match value.parse() {
        Ok(length) if length <= MAX_BODY_BYTES => Ok(length),
        Ok(_) => Err(format!("a message is larger than the limit of {} MiB", MAX_BODY_BYTES >> 20)),
        Err(_) => Err(format!("the Content-Length `{value}` is not a number of bytes")),
    }
}

fn read_body(input: &mut impl BufRead, length: u64) -> io::Result<Option<Frame>> {
    let mut body = Vec::new();
    let complete = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(complete.then_some(Frame::Body(body)))
}

pub(super) fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(input: &str) -> Vec<String> {
        let mut input = input.as_bytes();
        let show = |frame| match frame {
            Frame::Body(body) => String::from_utf8(body).unwrap(),
            Frame::Damaged(_) => "damaged".to_owned(),
        };
        std::iter::from_fn(|| read(&mut input).unwrap()).map(show).collect()
    }

    #[test]
    fn headers_come_in_any_order_and_case() {
        let input = "Content-Type: a\r\ncontent-length: 2\r\n\r\n{}\r\nContent-Length:1\nContent-Type: a\n\n7";
        assert_eq!(frames(input), ["{}", "7"]);
    }

    #[test]
    fn reading_resumes_after_damage() {
        let good = "Content-Length: 2\r\n\r\n{}";
        assert_eq!(frames(&format!("Content-Length: two\r\n\r\n[]{good}")), ["damaged", "{}"]);
        assert_eq!(
            frames(&format!("Content-Length: 99999999999\r\n\r\n[]{good}")),
            ["damaged", "{}"]
        );
        assert_eq!(frames(&format!("Content-Length: 1\r\n\r\n[1, 2]{good}")), ["[", "{}"]);
        assert_eq!(frames(&format!("hello\r\n\r\n{good}")), ["damaged", "{}"]);
        assert_eq!(
            frames(&format!("{}{good}", "x".repeat(3 * MAX_LINE_BYTES as usize - 5))),
            ["{}"]
        );
    }

    #[test]
    fn a_body_cut_short_is_the_end_of_input() {
        assert_eq!(frames("Content-Length: 2\r\n\r\n{}Content-Length: 9\r\n\r\n{"), ["{}"]);
    }
}
