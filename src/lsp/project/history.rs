//! The thread that analyses a project as `HEAD` has it, and again after each commit or checkout.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use super::news::{News, Teller, spawn};
use crate::front::files::{head_tree, repository_root};
use crate::lsp::loader::{Loader, Root};

/// Git has many ways to store `HEAD`, so it is asked instead of watched.
const POLL: Duration = Duration::from_secs(2);

/// Dropping it ends the thread.
pub struct History {
    _alive: Sender<()>,
}

impl History {
    pub fn start(root: Root, loader: Arc<dyn Loader>, tell: &Teller) -> History {
        let (alive, dropped) = channel();
        spawn(tell, move |tell| {
            let mut known = None;
            loop {
                let tree =
                    Some(root.path()).filter(|path| path.is_absolute()).and_then(repository_root).and_then(head_tree);
                if tree != known {
                    known.iter().for_each(|_| tell(News::Head(None)));
                    known = tree;
                    known.iter().for_each(|_| tell(analyse(&root, &*loader)));
                }
                if dropped.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
                    return Ok(());
                }
            }
        });
        History { _alive: alive }
    }
}

fn analyse(root: &Root, loader: &dyn Loader) -> News {
    match loader.head(root) {
        Ok(baseline) => News::Head(Some(Box::new(baseline))),
        Err(troubles) => {
            let reasons = Vec::from_iter(troubles.into_iter().map(|trouble| trouble.message));
            News::Remark(format!("nothing is compared with `HEAD`, which cannot be analysed: {}", reasons.join("; ")))
        }
    }
}
