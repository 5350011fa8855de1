//! Ends a command that is still at work well after `--timeout`.
//!
//! The search, runs and queries stop by themselves and report what is unfinished. This covers every other phase, such as
//! waiting for a pipe or reading a huge project.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use super::outcome::{Status, tell};

/// The time that a command has, after its deadline, to write down what it has found.
const GRACE: Duration = Duration::from_secs(3);
const GLANCE: Duration = Duration::from_millis(50);

static IS_WRITING: AtomicBool = AtomicBool::new(false);

/// Output whose reader may take as long as it likes.
pub struct Patient<Output>(pub Output);

impl<Output: Write> Write for Patient<Output> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        IS_WRITING.store(true, Relaxed);
        let written = self.0.write(bytes);
        IS_WRITING.store(false, Relaxed);
        written
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn start(timeout: Duration) -> Result<(), String> {
    let watch = move || {
        thread::sleep(timeout);
        let mut overdue = Duration::ZERO;
        while overdue < GRACE {
            thread::sleep(GLANCE);
            overdue += if IS_WRITING.load(Relaxed) { Duration::ZERO } else { GLANCE };
        }
        tell(format!("error: timed out: the command did not finish within --timeout {}", timeout.as_secs_f64()));
        std::process::exit(Status::BadInput as i32);
    };
    thread::Builder::new().stack_size(1 << 16).spawn(watch).map(drop).map_err(crate::base::limits::no_thread)
}
