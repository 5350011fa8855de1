//! What a project's threads tell the server's own.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::analyst::Publication;
use crate::base::diagnostic::contained;
use crate::base::limits::{no_thread, with_large_stack};
use crate::engine::workspace::Workspace;
use crate::front::rust::TranslatedFile;
use crate::gate::{Baseline, Policy};
use crate::lsp::loader::Trouble;
use crate::watch::Edit;

pub enum News {
    Opened(Box<Workspace>, Policy),
    Read(Vec<Edit>),
    Compiling,
    Translated(BTreeMap<String, TranslatedFile>),
    /// It holds until the next translation, or until the project opens.
    Trouble(Vec<Trouble>),
    /// All that was on disk at this request for a look has been told.
    Looked(u64),
    Reconfigured,
    Published(Publication),
    Head(Option<Box<Baseline>>),
    /// For the editor's log.
    Remark(String),
    /// A thread has ended, and the project can show nothing more.
    Failed(String),
}

pub type Teller = Arc<dyn Fn(News) + Send + Sync>;

/// Starts one of a project's threads.
pub fn spawn(tell: &Teller, job: impl FnOnce(&Teller) -> Result<(), String> + Send + 'static) {
    let own = tell.clone();
    let guarded = move || {
        let outcome = with_large_stack(|| contained(|| job(&own)).flatten()).flatten();
        outcome.unwrap_or_else(|why| own(News::Failed(why)));
    };
    if let Err(error) = std::thread::Builder::new().spawn(guarded) {
        tell(News::Failed(no_thread(error)));
    }
}
