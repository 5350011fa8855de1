//! The editor's end of the connection: what it can do, and sending to it.

use std::io::{self, Write};

use lsp_server::{ErrorCode, Message, RequestId, Response, ResponseError};
use lsp_types::notification::{self, Notification};
use lsp_types::request::{self, Request};
use lsp_types::{
    LogMessageParams, MessageType, ProgressParams, ProgressParamsValue, ProgressToken, ShowMessageParams,
    WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressCreateParams,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::text::Encoding;

/// The protocol's error for a message.
pub struct Refusal(pub ResponseError);

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        Refusal(ResponseError { code: code as i32, message: message.into(), data: None })
    }

    pub fn unless_parsed<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
        serde_json::from_value(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    pub versions_edits: bool,
    shows_progress: bool,
}

impl Abilities {
    /// Each is looked up alone, so that a strange value elsewhere among the many does no harm.
    pub fn of(capabilities: &Value) -> Abilities {
        let has = |pointer: &str| capabilities.pointer(pointer).is_some_and(|value| *value == true);
        let list = |pointer: &str| capabilities.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
        let known = |name: &Value| Encoding::ALL.into_iter().find(|encoding| name == encoding.kind().as_str());
        Abilities {
            encoding: list("/general/positionEncodings").find_map(known).unwrap_or_default(),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            reads_markdown: list("/textDocument/hover/contentFormat").any(|format| format == "markdown"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versions_edits: has("/workspace/workspaceEdit/documentChanges"),
            shows_progress: has("/window/workDoneProgress"),
        }
    }
}

/// Messages wait here until [`Client::flush`], so that nothing else can fail to write.
#[derive(Default)]
pub struct Client {
    pub abilities: Abilities,
    unsent: Vec<u8>,
    requests: i32,
}

impl Client {
    pub fn flush(&mut self, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(&std::mem::take(&mut self.unsent)).and_then(|()| output.flush())
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(&mut self.unsent).expect("JSON can be written to memory");
    }

    pub fn respond(&mut self, id: RequestId, outcome: Result<Value, Refusal>) {
        self.send(Response { id, response_result: outcome.map_err(|refusal| refusal.0) });
    }

    /// A [`Response`] cannot have the null id of a message that could not be read.
    pub fn refuse(&mut self, id: Value, Refusal(error): Refusal) {
        let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
        self.unsent.extend(format!("Content-Length: {}\r\n\r\n{body}", body.len()).bytes());
    }

    pub fn notify<Kind: Notification>(&mut self, params: Kind::Params) {
        self.send(lsp_server::Notification::new(Kind::METHOD.to_owned(), params));
    }

    fn request<Kind: Request>(&mut self, params: Kind::Params) {
        self.requests = self.requests.wrapping_add(1);
        self.send(lsp_server::Request::new(self.requests.into(), Kind::METHOD.to_owned(), params));
    }

    pub fn log(&mut self, message: String) {
        self.notify::<notification::LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
    }

    pub fn show_error(&mut self, message: &str) {
        let message = format!("impadt: {message}");
        self.notify::<notification::ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
    }

    /// Has the editor ask for its hints and lenses again.
    pub fn refresh(&mut self) {
        if self.abilities.refreshes_hints {
            self.request::<request::InlayHintRefreshRequest>(());
        }
        if self.abilities.refreshes_lenses {
            self.request::<request::CodeLensRefresh>(());
        }
    }

    /// `None` if the editor would not show it.
    pub fn begin_progress(&mut self, message: String) -> Option<ProgressToken> {
        let token =
            self.abilities.shows_progress.then(|| ProgressToken::String(format!("impadt/{}", self.requests)))?;
        self.request::<request::WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() });
        let begin = WorkDoneProgressBegin { title: "impadt".to_owned(), message: Some(message), ..Default::default() };
        self.progress(token.clone(), WorkDoneProgress::Begin(begin));
        Some(token)
    }

    pub fn end_progress(&mut self, token: ProgressToken) {
        self.progress(token, WorkDoneProgress::End(Default::default()));
    }

    fn progress(&mut self, token: ProgressToken, step: WorkDoneProgress) {
        self.notify::<notification::Progress>(ProgressParams { token, value: ProgressParamsValue::WorkDone(step) });
    }
}
