//! One line on a terminal that says how far long work has come.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crate::engine::dataflow::Shared;

/// How long work may take before its progress is shown, and how often that is redrawn.
pub const STEP: Duration = Duration::from_millis(250);
pub const CLEAR_LINE: &str = "\r\x1b[K";

/// Dropping it clears the line.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

pub fn of_analysis(shared: &Arc<Shared>) -> impl Fn() -> String + Send + use<> {
    let shared = shared.clone();
    move || {
        format!(
            "analysing: {} functions compiled, {} solved",
            shared.compiled.load(Relaxed),
            shared.solved.load(Relaxed)
        )
    }
}

pub fn draw(state: &str, started: Instant) {
    write!(io::stderr(), "{CLEAR_LINE}{state}, {} s", started.elapsed().as_secs()).ok();
}

impl Progress {
    pub fn show(state: impl Fn() -> String + Send + 'static) -> Progress {
        let ((alive, dropped), started) = (channel(), Instant::now());
        let redraw = move || {
            let mut is_drawn = false;
            while dropped.recv_timeout(STEP) == Err(RecvTimeoutError::Timeout) {
                draw(&state(), started);
                is_drawn = true;
            }
            write!(io::stderr(), "{}", if is_drawn { CLEAR_LINE } else { "" }).ok();
        };
        Progress(io::stderr().is_terminal().then(|| Some((alive, Builder::new().spawn(redraw).ok()?))).flatten())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}
