//! The configuration file, which may be edited, made or removed while the sources are watched.

use std::path::{Path, PathBuf};

use super::sources::{Seen, folder_of};
use crate::base::cost::CostModel;
use crate::front::files::Exclusions;

/// Knows where the configuration is, and how to read it.
pub trait Configurator: Send {
    /// The file that applies now, if one does.
    fn locate(&self) -> Option<PathBuf>;
    /// Whether a file of this name could come to apply.
    fn may_read(&self, path: &Path) -> bool;
    /// `None` if the file has errors, which the user is then told.
    fn load(&mut self) -> Option<(CostModel, Exclusions)>;
}

pub struct Configuration {
    configurator: Box<dyn Configurator>,
    file: Option<PathBuf>,
    seen: Seen,
}

impl Configuration {
    /// Takes the file as it is now to be the one in force.
    pub fn new(configurator: Box<dyn Configurator>) -> Configuration {
        let mut configuration = Configuration { configurator, file: None, seen: Seen::default() };
        configuration.has_changed();
        configuration
    }

    fn has_changed(&mut self) -> bool {
        let file = self.configurator.locate();
        let has_moved = file != self.file;
        if has_moved {
            (self.file, self.seen) = (file, Seen::default());
        }
        self.file.as_ref().and_then(|file| self.seen.reread(file)).is_some() || has_moved
    }

    /// The new settings, if the file has changed and can be read.
    pub(super) fn reread(&mut self) -> Option<(CostModel, Exclusions)> {
        self.has_changed().then(|| self.configurator.load())?
    }

    pub(super) fn folder(&self) -> Option<PathBuf> {
        folder_of(self.file.as_ref()?)
    }

    pub(super) fn may_read(&self, path: &Path) -> bool {
        self.configurator.may_read(path)
    }
}
