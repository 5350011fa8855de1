//! Reads `impadt.toml` again for a running `watch`. Flags still win over it.

use std::path::{Path, PathBuf};
use std::sync::mpsc::SyncSender;

use super::Message;
use crate::base::cost::CostModel;
use crate::cli::options::Common;
use crate::front::files::Exclusions;
use crate::watch::Configurator;

pub struct Reloader {
    pub common: Common,
    pub sender: SyncSender<Message>,
}

impl Configurator for Reloader {
    fn locate(&self) -> Option<PathBuf> {
        self.common.configuration()
    }

    fn may_read(&self, path: &Path) -> bool {
        self.common.may_configure(path)
    }

    fn load(&mut self) -> Option<(CostModel, Exclusions)> {
        let settings =
            self.common.current_settings().map_err(|why| self.sender.send(Message::Misconfigured(why))).ok()?;
        let cost = settings.options.cost;
        let note = format!("note: the configuration has changed, and cost is {cost}; only `cache-dir` needs a restart");
        self.sender.send(Message::Notice(note)).ok()?;
        Some((cost, settings.exclude))
    }
}
