//! Positions, counted here independently of the server.

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Utf8,
    Utf16,
}

impl Unit {
    pub fn capabilities(self) -> Value {
        match self {
            Unit::Utf8 => json!({ "general": { "positionEncodings": ["utf-8", "utf-16"] } }),
            Unit::Utf16 => json!({}),
        }
    }

    pub fn position(self, text: &str, offset: usize) -> Value {
        let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let last = before.rsplit('\n').next().unwrap();
        let character = match self {
            Unit::Utf8 => last.len(),
            Unit::Utf16 => last.encode_utf16().count(),
        };
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    pub fn range(self, text: &str, start: usize, end: usize) -> Value {
        json!({ "start": self.position(text, start), "end": self.position(text, end) })
    }

    /// The range of the first `needle`.
    pub fn find(self, text: &str, needle: &str) -> Value {
        let start = text.find(needle).unwrap();
        self.range(text, start, start + needle.len())
    }

    pub fn offset(self, text: &str, position: &Value) -> usize {
        let splits_line_end =
            |offset: usize| text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
        let mut offsets = (0..=text.len())
            .filter(|&offset| text.is_char_boundary(offset) && !splits_line_end(offset));
        offsets.find(|&offset| self.position(text, offset) == *position).unwrap()
    }

    pub fn slice<'a>(self, text: &'a str, range: &Value) -> &'a str {
        &text[self.offset(text, &range["start"])..self.offset(text, &range["end"])]
    }

    pub fn apply(self, text: &str, edits: &Value) -> String {
        let mut edited = text.to_owned();
        for edit in edits.as_array().unwrap().iter().rev() {
            let range = self.offset(text, &edit["range"]["start"])
                ..self.offset(text, &edit["range"]["end"]);
            edited.replace_range(range, edit["newText"].as_str().unwrap());
        }
        edited
    }
}
