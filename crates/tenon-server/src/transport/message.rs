//! From a frame's bytes to a JSON-RPC message in the form that tower-lsp accepts.

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::frames::Frame;

#[derive(Debug, PartialEq)]
pub(super) enum Incoming {
    /// A request or a notification.
    Call(Request),
    /// The answer to a request of ours.
    Answer(Response),
    /// Not a message. This is the error to send back.
    Rejected(Response),
}

impl From<Frame> for Incoming {
    fn from(frame: Frame) -> Incoming {
        let parsed = match frame {
            Frame::Body(body) => {
                parse(&body).map_err(|error| format!("a message is not JSON: {error}"))
            }
            Frame::Damaged(reason) => Err(reason),
        };
        match parsed {
            Ok(message) => classify(message),
            Err(reason) => reject(Id::Null, Error::parse_error(), reason),
        }
    }
}

fn reject(id: Id, error: Error, reason: String) -> Incoming {
    Incoming::Rejected(Response::from_error(id, Error { message: reason.into(), ..error }))
}

/// A buffer may hold text that is not Unicode. Dropping its edit would leave our copy wrong from
/// then on.
fn parse(body: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&replace_lone_surrogates(&String::from_utf8_lossy(body))))
}

fn replace_lone_surrogates(json: &str) -> String {
    let escaped_unit =
        |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match (escaped_unit(rest), rest.get(6..).and_then(escaped_unit))
        {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some("\u{fffd}")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}

fn classify(mut message: Value) -> Incoming {
    let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
    let invalid = |id, error| {
        reject(id, Error::invalid_request(), format!("not a JSON-RPC message: {error}"))
    };
    if message.get("method").is_some() {
        adapt(&mut message);
        serde_json::from_value(message)
            .map_or_else(|error| invalid(id, error.to_string()), Incoming::Call)
    } else if message.get("result").or(message.get("error")).is_some() {
        // Whoever waits for this answer must not wait for ever because it is malformed.
        let failure = || Response::from_error(id, Error::internal_error());
        Incoming::Answer(serde_json::from_value(message).unwrap_or_else(|_| failure()))
    } else {
        invalid(id, "it has no `method`".to_owned())
    }
}

/// Bridges the places where tower-lsp differs from the specification or from real editors.
fn adapt(message: &mut Value) {
    if message["method"] == "shutdown" {
        // Editors send `null` or `{}`, and tower-lsp refuses both.
        message.as_object_mut().map(|fields| fields.remove("params"));
    } else if message["method"] == "initialized" {
        message["params"] = Value::Object(Default::default());
    } else if message["method"] == "initialize"
        && let Some(Value::Object(workspace)) =
            message.pointer_mut("/params/capabilities/workspace")
        && let Some(diagnostics) = workspace.remove("diagnostics")
    {
        // lsp-types 0.94 misspells this capability.
        workspace.insert("diagnostic".to_owned(), diagnostics);
    }
}

/// Adds to the answer to `initialize` the capability that lsp-types 0.94 has no field for.
pub(super) fn offer_notebooks(response: Response) -> Response {
    let (id, mut result) = response.into_parts();
    if let Ok(offer) = &mut result {
        offer["capabilities"]["notebookDocumentSync"] = crate::notebooks::capability();
    }
    Response::from_parts(id, result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let parsed = parse(br#""\ud83d\ude00 \ud83d \ude00\u00e9 \\ud83d""#).unwrap();
        assert_eq!(parsed, "😀 \u{fffd} \u{fffd}é \\ud83d");
        assert_eq!(parse(b"\"a\xffb\"").unwrap(), "a\u{fffd}b");
        assert!(parse("\"\\é\\".as_bytes()).is_err());
    }
}
