//! A small editor. It shares no code with the server, and counts columns in its own way.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(240);

pub struct Editor {
    pub child: Child,
    incoming: Receiver<Value>,
    root: PathBuf,
    is_utf8: bool,
    /// Counts requests and versions.
    count: i64,
    /// The open documents, by name.
    pub texts: BTreeMap<String, String>,
    /// All that the server has sent.
    pub received: Vec<Value>,
    diagnostics: BTreeMap<String, Vec<Value>>,
}

/// It panics on anything but a frame, so every test also checks that the output is the protocol alone.
fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    (output.read_line(&mut header).unwrap() + output.read_line(&mut header).unwrap() > 0).then_some(())?;
    let length = header.strip_prefix("Content-Length: ").and_then(|rest| rest.strip_suffix("\r\n\r\n"));
    let mut body = vec![0; length.unwrap_or_else(|| panic!("no header: {header:?}")).parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

pub fn string(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string")).to_owned()
}

impl Editor {
    /// Starts the server in a folder, and says nothing yet.
    pub fn spawn(root: &Path, flags: &[&str]) -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_impadt"));
        command.current_dir(root).arg("lsp").args(flags).env_remove("CARGO_TARGET_DIR");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let ((sender, incoming), mut output) = (channel(), BufReader::new(child.stdout.take().unwrap()));
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        let (texts, received, diagnostics) = Default::default();
        Editor { child, incoming, root: root.to_owned(), is_utf8: false, count: 0, texts, received, diagnostics }
    }

    /// One that can do nothing special, and so is only given final answers.
    pub fn start(root: &Path) -> Editor {
        Editor::with(root, &[], json!({}))
    }

    pub fn with(root: &Path, flags: &[&str], capabilities: Value) -> Editor {
        let mut editor = Editor::spawn(root, flags);
        editor.initialise(json!({"rootUri": editor.uri(""), "capabilities": capabilities}));
        editor
    }

    pub fn initialise(&mut self, params: Value) {
        self.is_utf8 = self.ask("initialize", params)["capabilities"]["positionEncoding"] == "utf-8";
        self.notify("initialized", json!({}));
    }

    /// A name with a colon is an address already.
    pub fn uri(&self, name: &str) -> String {
        let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let path: String = self.root.join(name).to_str().unwrap().bytes().map(escape).collect();
        if name.contains(':') { name.to_owned() } else { format!("file://{path}") }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// Gives its id.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params}).to_string().as_bytes(),
        );
        self.count.into()
    }

    #[track_caller]
    pub fn receive(&mut self) -> Value {
        let Ok(message) = self.incoming.recv_timeout(PATIENCE) else {
            panic!("nothing came after {:#?}", &self.received[self.received.len().saturating_sub(4)..])
        };
        if message["method"] == "textDocument/publishDiagnostics" {
            self.diagnostics.insert(string(&message["params"]["uri"]), list(&message["params"]["diagnostics"]));
        }
        if message.get("method").and(message.get("id")).is_some() {
            self.send(json!({"jsonrpc": "2.0", "id": message["id"], "result": null}).to_string().as_bytes());
        }
        self.received.push(message.clone());
        message
    }

    #[track_caller]
    pub fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.receive();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: &Value) -> Value {
        self.next(|message| message.get("id") == Some(id) && message.get("method").is_none())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        let mut response = self.response(&id);
        response.get_mut("result").map(Value::take).unwrap_or_else(|| panic!("{response}"))
    }

    /// Asks about a document. `params` lacks the document itself.
    #[track_caller]
    pub fn ask_of(&mut self, name: &str, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Asks about the first place in a document that starts with `at`.
    #[track_caller]
    pub fn ask_at(&mut self, name: &str, method: &str, at: &str) -> Value {
        let position = self.position(name, self.text(name).find(at).unwrap());
        let context = json!({"includeDeclaration": true, "diagnostics": []});
        let range = json!({"start": position, "end": position});
        self.ask_of(name, method, json!({"position": position, "range": range, "context": context}))
    }

    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| std::fs::read_to_string(self.root.join(name)).unwrap())
    }

    pub fn width(&self, text: &str) -> usize {
        if self.is_utf8 { text.len() } else { text.encode_utf16().count() }
    }

    pub fn position(&self, name: &str, offset: usize) -> Value {
        let before = &self.text(name)[..offset];
        json!({"line": before.matches('\n').count(), "character": self.width(before.rsplit('\n').next().unwrap())})
    }

    pub fn offset(&self, name: &str, position: &Value) -> usize {
        let (text, line) = (self.text(name), position["line"].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let fits =
            |end: &usize| text.get(start..*end).is_some_and(|before| position["character"] == self.width(before));
        let end = (start..=text.len()).find(fits).filter(|end| !text[start..*end].contains(['\r', '\n']));
        end.unwrap_or_else(|| panic!("{position} is no place in {text:?}"))
    }

    pub fn span(&self, name: &str, range: &Value) -> Range<usize> {
        self.offset(name, &range["start"])..self.offset(name, &range["end"])
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let language = if name.ends_with(".imp") || name.contains(':') { "impadt" } else { "rust" };
        let document = json!({"uri": self.uri(name), "languageId": language, "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn open_file(&mut self, name: &str) {
        self.open(name, &self.text(name));
    }

    /// Makes these changes, one after another, in one message.
    pub fn edit(&mut self, name: &str, changes: &[(Range<usize>, &str)]) {
        let mut sent = Vec::new();
        for (span, text) in changes {
            let range = json!({"start": self.position(name, span.start), "end": self.position(name, span.end)});
            sent.push(json!({"range": range, "text": text}));
            self.texts.get_mut(name).unwrap().replace_range(span.clone(), text);
        }
        self.count += 1;
        let document = json!({"uri": self.uri(name), "version": self.count});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": sent}));
    }

    #[track_caller]
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name].find(old).unwrap();
        self.edit(name, &[(start..start + old.len(), new)]);
    }

    pub fn save(&mut self, name: &str) {
        std::fs::write(self.root.join(name), &self.texts[name]).unwrap();
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Gives the request's id.
    pub fn request_hints(&mut self, name: &str) -> Value {
        let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": i32::MAX, "character": 0}});
        self.request("textDocument/inlayHint", json!({"textDocument": {"uri": self.uri(name)}, "range": range}))
    }

    #[track_caller]
    pub fn hints(&mut self, name: &str) -> Vec<Value> {
        let id = self.request_hints(name);
        let response = self.response(&id);
        list(response.get("result").unwrap_or_else(|| panic!("{response}")))
    }

    #[track_caller]
    pub fn labels(&mut self, name: &str) -> Vec<String> {
        self.hints(name).iter().map(|hint| string(&hint["label"])).collect()
    }

    /// Asks until a document has these hints.
    #[track_caller]
    pub fn await_labels(&mut self, name: &str, expected: &[&str]) {
        let started = Instant::now();
        while let found = self.labels(name)
            && found != expected
        {
            assert!(started.elapsed() < PATIENCE, "{found:?} are not {expected:?}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Empty if there is none.
    pub fn hover(&mut self, name: &str, at: &str) -> String {
        self.ask_at(name, "hover", at)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// As last published.
    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        self.diagnostics.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    /// Waits until a file's diagnostics have these codes, and gives them.
    #[track_caller]
    pub fn await_codes(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        while !self.diagnostics(name).iter().map(|found| string(&found["code"])).eq(codes.iter().copied()) {
            self.receive();
        }
        self.diagnostics(name)
    }

    pub fn apply(&mut self, name: &str, action: &Value) {
        let [edit] = &list(&action["edit"]["changes"][self.uri(name)])[..] else { panic!("{action}") };
        self.edit(name, &[(self.span(name, &edit["range"]), &string(&edit["newText"]))]);
    }

    /// Applies the action at a place whose title starts so.
    #[track_caller]
    pub fn act(&mut self, name: &str, at: &str, title: &str) {
        let actions = list(&self.ask_at(name, "codeAction", at));
        let action = actions.iter().find(|action| string(&action["title"]).starts_with(title));
        self.apply(name, action.unwrap_or_else(|| panic!("no {title:?} among {actions:#?}")));
    }

    /// Takes every action that adds an `ensures` to a document, all at once. Gives each function's name and claim.
    pub fn claim_all(&mut self, name: &str) -> Vec<(String, String)> {
        self.hints(name);
        let range = json!({"start": self.position(name, 0), "end": self.position(name, self.text(name).len())});
        let actions = self.ask_of(name, "codeAction", json!({"range": range, "context": {"diagnostics": []}}));
        let (mut claims, mut changes) = (Vec::new(), Vec::new());
        for action in list(&actions) {
            let (title, edit) = (string(&action["title"]), &action["edit"]["changes"][self.uri(name)][0]);
            if let Some((claim, function)) = title.strip_prefix("Add `ensures ").and_then(|it| it.split_once("` to `"))
            {
                claims.push((function.trim_end_matches('`').to_owned(), claim.to_owned()));
                let end = self.span(name, &edit["range"]).end;
                changes.push((end..end, string(&edit["newText"])));
            }
        }
        changes.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        self.edit(name, &Vec::from_iter(changes.iter().map(|(span, text)| (span.clone(), &**text))));
        claims
    }
}

/// `checked` is what `check --format json` printed. Gives the number of the claims.
#[track_caller]
pub fn assert_proved(claims: &[(String, String)], checked: &Value, case: impl std::fmt::Display) -> usize {
    for (function, text) in claims {
        let found =
            list(&checked["claims"]).into_iter().find(|it| it["display_name"] == *function && it["text"] == *text);
        assert!(found.as_ref().is_some_and(|it| it["verdict"] == "proved"), "{case}: {function}: {text}: {found:?}");
    }
    claims.len()
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
