//! The server's life, and messages that are wrong.

use serde_json::{Value, json};

use crate::client::Editor;
use crate::samples::{LINEAR, lists};

fn error_code(editor: &mut Editor, method: &str, params: Value) -> Value {
    let id = editor.request(method, params);
    editor.response(&id)["error"]["code"].clone()
}

#[test]
fn requests_count_only_between_initialize_and_shutdown() {
    let project = lists();
    let mut editor = Editor::spawn(&project.path(""), &["--stdio"]);
    assert_eq!(error_code(&mut editor, "textDocument/hover", json!({})), -32002);
    assert_eq!(error_code(&mut editor, "initialize", json!({"rootUri": 3})), -32602);
    editor.initialise(json!({"rootUri": editor.uri(""), "capabilities": {"textDocument": "strange"}}));
    assert_eq!(error_code(&mut editor, "initialize", json!({})), -32600);
    assert_eq!(editor.labels("tidy.imp"), [LINEAR]);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(error_code(&mut editor, "textDocument/hover", json!({})), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.child.wait().unwrap().code(), Some(0));
}

#[test]
fn it_ends_with_status_1_if_the_editor_leaves_without_a_shutdown() {
    let project = lists();
    for last in [&b"Content-Length: 17\r\n\r\n{\"method\":\"exit\"}"[..], b"Content-Length: 99\r\n\r\n{", b""] {
        let mut editor = Editor::start(&project.path(""));
        editor.write(last);
        assert_eq!(editor.child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_malformed_message_gets_its_error_and_the_server_goes_on() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], Value, i32); 11] = [
        (b"{not json", Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"\xff\xfe", Value::Null, -32700),
        (deep.as_bytes(), Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"id": "a"}"#, json!("a"), -32600),
        (br#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (br#"{"id": 5000000000, "method": "shutdown"}"#, json!(5_000_000_000_u64), -32600),
        (br#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
        (br#"{"id": "c", "method": "$/no"}"#, json!("c"), -32601),
        (br#"{"id": "d", "method": "textDocument/hover", "params": {"position": -1}}"#, json!("d"), -32602),
    ];
    for (body, id, code) in bodies {
        editor.send(body);
        assert_eq!(editor.response(&id)["error"]["code"], code, "{id}");
    }
    for frame in [
        "Content-Length: x\r\n\r\n{}",
        "Content-Type: text\r\n\r\n",
        "Content-Length: 99999999999\r\n\r\n",
        "Content-Length: 2\r\n\r\n{\"method\": \"cut short\"}",
    ] {
        editor.write(frame.as_bytes());
        assert_eq!(editor.response(&Value::Null)["error"]["code"], -32700, "{frame}");
        assert_eq!(editor.labels("tidy.imp"), [LINEAR]);
    }
    let closed = json!({"textDocument": {"uri": editor.uri("tidy.imp"), "version": 1}, "contentChanges": []});
    for (method, params) in [("textDocument/didChange", closed), ("textDocument/didOpen", json!(7))] {
        editor.notify("no/such", Value::Null);
        editor.notify(method, params);
        let logged = editor.next(|message| message["method"] == "window/logMessage");
        assert!(logged["params"]["message"].as_str().unwrap().contains(method), "{logged}");
    }
    let far = json!({"position": {"line": u32::MAX, "character": u32::MAX}});
    assert_eq!(editor.ask_of("tidy.imp", "hover", far.clone()), Value::Null);
    assert_eq!(editor.ask_of("https://example.invalid/a.imp", "hover", far), Value::Null);
}

#[test]
fn stray_bytes_and_unescaped_addresses_do_not_lose_a_document() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    let start =
        r#"{"method": "textDocument/didOpen", "params": {"textDocument": {"languageId": "", "version": 0, "uri": ""#;
    let middle = format!(r#"{}é [1].imp", "text": "/* \ud800 \ud83d\ude00 \\ud800 "#, editor.uri(""));
    editor.send(&[start.as_bytes(), middle.as_bytes(), b"\xe9 */ def f() -> int { return 0 }\"}}}"].concat());
    let before = "/* ? 😀 \\ud800 ? */ def f() -> int";
    assert_eq!(editor.hints("é [1].imp")[0]["position"]["character"], before.encode_utf16().count());
}
