//! Translates a Rust project again for a running `watch`.

use std::path::PathBuf;
use std::sync::mpsc::SyncSender;

use super::Message;
use crate::cli::options::Common;
use crate::cli::outcome::Failure;
use crate::engine::workspace::Workspace;
use crate::front::files::Exclusions;
use crate::front::rust::compiler::{Input, sources};
use crate::watch::Translator;

pub struct Retranslator {
    pub common: Common,
    /// As it was last recognised.
    pub input: Input,
    pub sender: SyncSender<Message>,
}

impl Retranslator {
    /// The settings are read anew, since the edit may have changed the members of the workspace.
    fn try_load(&mut self, workspace: &mut Workspace) -> Result<(), Failure> {
        let settings = self.common.current_settings()?;
        let rust = settings.rust.ok_or_else(|| "the paths are no longer those of a Rust project".to_owned())?;
        workspace.set_cost(settings.options.cost);
        let outcome = rust.load(workspace);
        self.input = rust.input;
        outcome
    }
}

impl Translator for Retranslator {
    fn sources(&self) -> (Vec<PathBuf>, Exclusions) {
        sources(&self.input)
    }

    fn load(&mut self, workspace: &mut Workspace) -> Result<(), Box<dyn FnOnce()>> {
        let sender = self.sender.clone();
        self.try_load(workspace)
            .map_err(|failure| Box::new(move || drop(sender.send(Message::Untranslated(failure)))) as _)
    }
}
