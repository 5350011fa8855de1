//! The requests about a document, and how long each waits for the analysis.

mod actions;
mod contracts;
mod hints;
mod hover;
mod names;
mod navigation;
mod scene;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use lsp_types::{CodeActionKind, Position, Range, Uri};
use serde_json::{Value, json};

use self::scene::Scene;
use super::documents::real_path;
use super::loader::Root;
use super::protocol::{Encoding, Refusal};
use super::session::Session;

/// Some editors show nothing of rust-analyzer's hover or actions until every server has answered.
const BRIEF: Duration = Duration::from_millis(500);
/// For what the editor cannot be told to ask again. Some give up after 20 seconds.
const LONG: Duration = Duration::from_secs(15);

enum Topic {
    Hints(Range),
    Lenses,
    Hover(Position),
    Actions(Range, Option<Vec<CodeActionKind>>),
    Definition(Position),
    /// With or without the definition.
    References(Position, bool),
    Symbols,
}

pub struct Question {
    pub uri: Uri,
    real: PathBuf,
    root: Option<Root>,
    topic: Topic,
    asked: Instant,
    /// After this, it is answered with what there is.
    patience: Duration,
    is_overdue: bool,
}

pub fn capabilities(encoding: Encoding) -> Value {
    json!({
        "positionEncoding": encoding.kind(),
        "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
        "inlayHintProvider": true,
        "codeLensProvider": {"resolveProvider": false},
        "hoverProvider": true,
        "codeActionProvider": {"codeActionKinds": actions::KINDS},
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}

fn parse(method: &str, params: Value) -> Result<(Uri, Topic), Refusal> {
    fn of<Kind: Request>(params: Value) -> Result<Kind::Params, Refusal> {
        Refusal::unless_parsed(params)
    }
    let at = |place: lsp_types::TextDocumentPositionParams, topic: &dyn Fn(Position) -> Topic| {
        (place.text_document.uri, topic(place.position))
    };
    Ok(match method {
        request::InlayHintRequest::METHOD => {
            let params = of::<request::InlayHintRequest>(params)?;
            (params.text_document.uri, Topic::Hints(params.range))
        }
        request::CodeActionRequest::METHOD => {
            let params = of::<request::CodeActionRequest>(params)?;
            (params.text_document.uri, Topic::Actions(params.range, params.context.only))
        }
        request::References::METHOD => {
            let params = of::<request::References>(params)?;
            at(params.text_document_position, &|it| Topic::References(it, params.context.include_declaration))
        }
        request::HoverRequest::METHOD => at(Refusal::unless_parsed(params)?, &Topic::Hover),
        request::GotoDefinition::METHOD => at(Refusal::unless_parsed(params)?, &Topic::Definition),
        request::CodeLensRequest::METHOD => (of::<request::CodeLensRequest>(params)?.text_document.uri, Topic::Lenses),
        request::DocumentSymbolRequest::METHOD => {
            (of::<request::DocumentSymbolRequest>(params)?.text_document.uri, Topic::Symbols)
        }
        _ => return Err(Refusal::new(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
    })
}

impl Question {
    pub fn new(method: &str, params: Value, session: &mut Session) -> Result<Question, Refusal> {
        let ((uri, topic), abilities) = (parse(method, params)?, session.client.abilities);
        let real = session.documents.get(&uri).map_or_else(|| real_path(&uri), |document| document.real.clone());
        let is_navigation = matches!(topic, Topic::Definition(_) | Topic::References(..) | Topic::Symbols);
        let is_idle =
            matches!(&topic, Topic::Actions(_, only) if !actions::KINDS.iter().any(|it| actions::is_among(it, only)));
        // rust-analyzer knows its way around Rust.
        let root = session.serve(&real).filter(|root| !(is_idle || is_navigation && root.is_rust()));
        let patience = match topic {
            Topic::Hints(_) if !abilities.refreshes_hints => LONG,
            Topic::Lenses if !abilities.refreshes_lenses => LONG,
            _ => BRIEF,
        };
        Ok(Question { uri, real, root, topic, asked: Instant::now(), patience, is_overdue: false })
    }

    /// When it should next be tried, if nothing happens before.
    pub fn due(&self) -> Instant {
        self.asked + if self.is_overdue { LONG } else { self.patience }
    }

    /// `None` while it is worth waiting.
    pub fn answer(&mut self, session: &Session) -> Option<Value> {
        let Some(project) = self.root.as_ref().and_then(|root| session.project(root)) else { return Some(Value::Null) };
        let waited = self.asked.elapsed();
        self.is_overdue = waited >= self.patience;
        // The first pass over ImpADT is short, while cargo may take minutes.
        if !project.is_current() && if project.root.is_rust() { !self.is_overdue } else { waited < LONG } {
            return None;
        }
        let Some(scene) = Scene::new(session, project, &self.uri, &self.real) else { return Some(Value::Null) };
        let answer = match &self.topic {
            Topic::Hints(range) => json!(hints::hints(&scene, *range)),
            Topic::Lenses => json!(hints::lenses(&scene)),
            Topic::Hover(position) => json!(hover::hover(&scene, *position)),
            Topic::Actions(range, only) => json!(actions::actions(&scene, *range, only)),
            Topic::Definition(position) => json!(navigation::definition(&scene, *position)),
            Topic::References(position, is_whole) => json!(navigation::references(&scene, *position, *is_whole)),
            Topic::Symbols => json!(navigation::symbols(&scene)),
        };
        (self.is_overdue || !scene.has_met_unsettled()).then_some(answer)
    }
}
