//! Reads messages. The reader of `lsp-server` gives up at the first that is malformed, and this one goes on.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::Value;

use super::client::Refusal;
use super::uri::repair_all;
use crate::base::limits::FILE_BYTES;

/// Room for the largest file, with its escapes.
const MESSAGE_BYTES: u64 = 4 * FILE_BYTES as u64;
const HEADER_BYTES: u64 = 4_096;

pub enum Incoming {
    Message(Message),
    /// With its id, or null.
    Malformed(Value, Refusal),
}

/// `None` at the end of the input. Answers to the server's own requests are skipped, since it needs none.
pub fn read(input: &mut dyn BufRead) -> io::Result<Option<Incoming>> {
    let unparsed = |why: &str| Incoming::Malformed(Value::Null, Refusal::new(ErrorCode::ParseError, why));
    loop {
        let length = match read_header(input)? {
            None => return Ok(None),
            Some(Some(length @ ..=MESSAGE_BYTES)) => length,
            Some(Some(_)) => return Ok(Some(unparsed("the message is too long"))),
            Some(None) => return Ok(Some(unparsed("the header has no valid Content-Length"))),
        };
        let mut body = Vec::new();
        if input.take(length).read_to_end(&mut body)? < length as usize {
            return Ok(None);
        }
        match serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&mended(&body))) {
            Ok(value) if is_response(&value) => {}
            Ok(value) => return Ok(Some(classify(value))),
            Err(error) => return Ok(Some(unparsed(&format!("this is not JSON: {error}")))),
        }
    }
}

/// The length that the next header states. What stands before that is skipped, since it may be the rest of a message
/// whose own length was wrong.
fn read_header(input: &mut dyn BufRead) -> io::Result<Option<Option<u64>>> {
    const FIELD: &[u8] = b"content-length:";
    let (mut length, mut has_begun, mut line) = (None, false, Vec::new());
    loop {
        if input.take(HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(64));
            continue;
        }
        line.make_ascii_lowercase();
        if let Some(at) = memchr::memmem::rfind(&line, FIELD) {
            length = str::from_utf8(&line[at + FIELD.len()..]).ok().and_then(|number| number.trim().parse().ok());
        }
        match line.trim_ascii().is_empty() {
            true if has_begun => return Ok(Some(length)),
            is_blank => has_begun = !is_blank,
        }
        line.clear();
    }
}

/// A buffer may hold stray bytes, or half of a surrogate pair. Each is replaced by a character of its own width, since
/// dropping the message would put every later edit in the wrong place.
fn mended(body: &[u8]) -> String {
    let text: String = body.utf8_chunks().map(|it| it.valid().to_owned() + &"?".repeat(it.invalid().len())).collect();
    let escape = r"\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}|(\\u[dD][89a-fA-F][[:xdigit:]]{2})|\\.";
    let escape = regex_lite::Regex::new(escape).expect("it is a valid pattern");
    let replaced = |found: &regex_lite::Captures| found.get(1).map_or(&found[0], |_| "\u{fffd}").to_owned();
    escape.replace_all(&text, replaced).into_owned()
}

fn is_response(value: &Value) -> bool {
    value.get("method").is_none() && value.get("result").or(value.get("error")).is_some()
}

fn classify(mut value: Value) -> Incoming {
    let mut take = |field: &str| value.get_mut(field).map(Value::take);
    let (id, method, mut params) = (take("id"), take("method"), take("params").unwrap_or_default());
    let invalid = |id: Option<Value>, why: &str| {
        let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
        Incoming::Malformed(id, Refusal::new(ErrorCode::InvalidRequest, why))
    };
    let Some(Value::String(method)) = method else { return invalid(id, "a message is an object with a `method`") };
    repair_all(&mut params);
    match id.clone().map(serde_json::from_value) {
        None => Incoming::Message(Notification { method, params }.into()),
        Some(Ok(id)) => Incoming::Message(Request { id, method, params }.into()),
        Some(Err(_)) => invalid(id, "an `id` is a string, or an integer of 32 bits"),
    }
}
