//! The server's life: the handshake, each message in its turn, and the requests that wait for an analysis.

use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{Uri, WorkspaceFolder};
use serde_json::{Value, json};

use super::answers::{Question, capabilities};
use super::loader::Loader;
use super::protocol::{self, Abilities, Incoming, Refusal, path_of};
use super::session::{Report, Session};
use crate::base::diagnostic::contained;
use crate::base::limits::no_thread;

enum Event {
    Incoming(Incoming),
    Report(Report),
    /// The editor has gone.
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialised,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    session: Session,
    /// Those that the command line names, in place of the editor's.
    folders: Vec<PathBuf>,
    waiting: Vec<(RequestId, Question)>,
}

/// Serves one editor until it leaves. True if it asked for a shutdown first, as it should.
pub fn serve(
    input: impl Read + Send + 'static,
    output: &mut dyn Write,
    loader: Arc<dyn Loader>,
    folders: Vec<PathBuf>,
) -> io::Result<bool> {
    let (sender, events) = channel();
    let reports = sender.clone();
    let read = move || {
        let mut input = BufReader::new(input);
        while let Ok(Some(incoming)) = protocol::read(&mut input) {
            sender.send(Event::Incoming(incoming)).ok();
        }
        sender.send(Event::End).ok();
    };
    std::thread::Builder::new().spawn(read).map_err(|error| io::Error::other(no_thread(error)))?;
    let session = Session::new(loader, Arc::new(move |report| drop(reports.send(Event::Report(report)))));
    let mut server = Server { phase: Phase::Uninitialised, session, folders, waiting: Vec::new() };
    loop {
        let due = server.waiting.iter().map(|(_, question)| question.due()).min();
        match events.recv_timeout(due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()))) {
            Ok(Event::Incoming(Incoming::Message(Message::Notification(it)))) if it.method == told::Exit::METHOD => {
                break;
            }
            Ok(Event::End) | Err(RecvTimeoutError::Disconnected) => break,
            Ok(Event::Incoming(incoming)) => server.receive(incoming),
            Ok(Event::Report(report)) if server.phase == Phase::Running => server.session.hear(report),
            Ok(Event::Report(_)) | Err(RecvTimeoutError::Timeout) => {}
        }
        // Errors come before bounds.
        server.session.send_diagnostics();
        server.answer();
        server.session.client.flush(output)?;
    }
    Ok(server.phase == Phase::ShutDown)
}

fn params<Kind: told::Notification>(params: Value) -> Result<Kind::Params, String> {
    serde_json::from_value(params).map_err(|error| error.to_string())
}

impl Server {
    fn receive(&mut self, incoming: Incoming) {
        match incoming {
            Incoming::Malformed(id, refusal) => self.session.client.refuse(id, refusal),
            Incoming::Message(Message::Request(Request { id, method, params })) => {
                if let Some(outcome) = self.request(&id, &method, params).transpose() {
                    self.session.client.respond(id, outcome);
                }
            }
            Incoming::Message(Message::Notification(Notification { method, params }))
                if self.phase == Phase::Running =>
            {
                // The protocol has no answer to a notification.
                if let Err(why) = contained(|| self.notification(&method, params)).flatten() {
                    self.session.client.log(format!("`{method}` is ignored: {why}"));
                }
            }
            Incoming::Message(_) => {}
        }
    }

    /// `None` if the answer has to wait.
    fn request(&mut self, id: &RequestId, method: &str, params: Value) -> Result<Option<Value>, Refusal> {
        match (self.phase, method) {
            (Phase::Uninitialised, Initialize::METHOD) => self.initialise(&params).map(Some),
            (Phase::Uninitialised, _) => Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            (Phase::ShutDown, _) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server has shut down")),
            (_, Initialize::METHOD) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialised already"))
            }
            (_, Shutdown::METHOD) => {
                self.dismiss(|_, _| true, ErrorCode::RequestCanceled, "the server shuts down");
                self.phase = Phase::ShutDown;
                Ok(Some(Value::Null))
            }
            _ => {
                self.waiting.push((id.clone(), Question::new(method, params, &mut self.session)?));
                Ok(None)
            }
        }
    }

    fn initialise(&mut self, params: &Value) -> Result<Value, Refusal> {
        if !params.is_object() {
            return Err(Refusal::new(ErrorCode::InvalidParams, "the parameters are an object"));
        }
        let listed: Option<Vec<WorkspaceFolder>> = Refusal::unless_parsed(params["workspaceFolders"].clone())?;
        let root: Option<Uri> = Refusal::unless_parsed(params["rootUri"].clone())?;
        let listed = Vec::from_iter(listed.iter().flatten().filter_map(|folder| path_of(&folder.uri)));
        let root = root.as_ref().and_then(path_of).or_else(|| params["rootPath"].as_str().map(PathBuf::from));
        let mut choices = [self.folders.clone(), listed, Vec::from_iter(root)].into_iter();
        self.session.client.abilities = Abilities::of(&params["capabilities"]);
        choices.find(|folders| !folders.is_empty()).into_iter().flatten().for_each(|it| self.session.add_folder(it));
        self.phase = Phase::Running;
        Ok(json!({
            "capabilities": capabilities(self.session.client.abilities.encoding),
            "serverInfo": {"name": "impadt", "version": env!("CARGO_PKG_VERSION")},
        }))
    }

    fn notification(&mut self, method: &str, given: Value) -> Result<(), String> {
        match method {
            told::DidOpenTextDocument::METHOD => {
                let document = params::<told::DidOpenTextDocument>(given)?.text_document;
                self.outdate(&document.uri);
                self.session.open(document);
            }
            told::DidChangeTextDocument::METHOD => {
                let change = params::<told::DidChangeTextDocument>(given)?;
                self.outdate(&change.text_document.uri);
                self.session.change(change)?;
            }
            told::DidCloseTextDocument::METHOD => {
                let uri = params::<told::DidCloseTextDocument>(given)?.text_document.uri;
                self.outdate(&uri);
                self.session.close(&uri);
            }
            told::DidSaveTextDocument::METHOD => {
                self.session.save(&params::<told::DidSaveTextDocument>(given)?.text_document.uri);
            }
            told::DidChangeWatchedFiles::METHOD => self.session.look_at_files(),
            told::DidChangeWorkspaceFolders::METHOD if self.folders.is_empty() => {
                let event = params::<told::DidChangeWorkspaceFolders>(given)?.event;
                let paths = |folders: Vec<WorkspaceFolder>| folders.into_iter().filter_map(|it| path_of(&it.uri));
                paths(event.added).for_each(|folder| self.session.add_folder(folder));
                paths(event.removed).for_each(|folder| self.session.remove_folder(&folder));
            }
            told::Cancel::METHOD => {
                let cancelled: RequestId = serde_json::from_value(given["id"].clone()).map_err(|it| it.to_string())?;
                self.dismiss(|id, _| *id == cancelled, ErrorCode::RequestCanceled, "the editor cancelled it");
            }
            _ => {}
        }
        Ok(())
    }

    /// The positions in a waiting request are those of a text that is gone.
    fn outdate(&mut self, uri: &Uri) {
        self.dismiss(|_, question| question.uri == *uri, ErrorCode::ContentModified, "the document has changed");
    }

    fn dismiss(&mut self, is_meant: impl Fn(&RequestId, &Question) -> bool, code: ErrorCode, why: &str) {
        for (id, _) in self.waiting.extract_if(.., |(id, question)| is_meant(id, question)) {
            self.session.client.respond(id, Err(Refusal::new(code, why)));
        }
    }

    fn answer(&mut self) {
        self.waiting.retain_mut(|(id, question)| {
            let outcome = contained(|| question.answer(&self.session));
            let outcome = outcome.map_err(|why| Refusal::new(ErrorCode::InternalError, why)).transpose();
            outcome.map(|outcome| self.session.client.respond(id.clone(), outcome)).is_none()
        });
    }
}
