//! `impadt watch`. The analysis has a thread of its own, so that Ctrl-C ends even a long revision between two lines.

mod print;
mod rust;
mod settings;

use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use self::print::{Format, Printed, print};
use self::rust::Retranslator;
use self::settings::Reloader;
use super::options::{Common, Settings};
use super::outcome::{Failure, Outcome, Status, show, tell};
use super::progress::{CLEAR_LINE, STEP, draw, of_analysis};
use super::query::Asked;
use super::rust::Rust;
use crate::base::limits::{STACK_BYTES, no_thread};
use crate::engine::dataflow::Shared;
use crate::engine::workspace::Workspace;
use crate::watch::{Configuration, Method, StandingQuery, Subject, Watch};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    asked: Asked,
    /// How to print what changes; tsv is for a --goal
    #[arg(long, default_value = "text", requires_if("tsv", "goal"))]
    format: Format,
    /// Look at the files a few times a second, instead of waiting for the system's events
    #[arg(long)]
    poll: bool,
    /// Poll if there are more folders than this, which leaves the system's watches to other programs
    #[arg(long, value_name = "N")]
    max_watches: Option<usize>,
}

enum Message {
    Revision(Printed),
    Notice(String),
    /// Why the configuration cannot be read any more.
    Misconfigured(Failure),
    /// Why a Rust project cannot be translated as it is now.
    Untranslated(Failure),
    Failed(Failure),
    Interrupted,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let (sender, messages) = sync_channel(16);
    // The file is noted before it is read, so that an edit in between is not missed.
    let configuration =
        Configuration::new(Box::new(Reloader { common: arguments.common.clone(), sender: sender.clone() }));
    let Settings { paths, exclude, options, rust, .. } = arguments.common.current_settings()?;
    let is_package = rust.as_ref().is_some_and(Rust::is_package);
    let subject = match rust {
        Some(rust) => {
            Rust::check_cost(options.cost)?;
            let (common, sender) = (arguments.common.clone(), sender.clone());
            Subject::Rust(Box::new(Retranslator { common, input: rust.input, sender }))
        }
        None => Subject::Files(paths, exclude),
    };
    let interrupts = sender.clone();
    ctrlc::set_handler(move || drop(interrupts.send(Message::Interrupted))).map_err(|error| error.to_string())?;

    let query = arguments.asked.inquiry().map(StandingQuery::open).transpose()?;
    query.iter().flat_map(|(_, compiled)| compiled.notes()).for_each(tell);
    let query = query.map(|(standing, _)| standing);
    let most_watches = arguments.max_watches.unwrap_or(usize::MAX);
    let method = if arguments.poll { Method::Polling } else { Method::Events { most_watches } };
    let workspace = Workspace::open(options)?;
    let shared = workspace.engine().shared.clone();
    let analyse = move || {
        let notices = sender.clone();
        let notice = Rc::new(move |text| drop(notices.send(Message::Notice(text))));
        let watch = || Watch::open(workspace, subject, configuration, method, query, notice);
        let outcome = Failure::catch(|| Ok(keep_sending(watch()?, arguments.format, is_package, &sender)?));
        outcome.unwrap_or_else(|failure| drop(sender.send(Message::Failed(failure))));
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(analyse).map_err(no_thread)?;
    relay(&messages, io::stderr().is_terminal().then_some(shared), output)
}

fn keep_sending(
    mut watch: Watch,
    format: Format,
    is_package: bool,
    sender: &SyncSender<Message>,
) -> Result<(), String> {
    let mut cache_trouble = None;
    loop {
        let revision = watch.next_revision()?;
        let printed = print(&revision, &watch.workspace, format, is_package).map_err(|error| error.to_string())?;
        if sender.send(Message::Revision(printed)).is_err() {
            return Ok(());
        }
        if let Some(trouble) = watch.workspace.cache_trouble().filter(|_| cache_trouble.is_none()) {
            sender.send(Message::Notice(format!("warning: {}", cache_trouble.insert(trouble)))).ok();
        }
    }
}

/// Prints what comes, until an interrupt or a failure. Until the first revision, `progress` is shown if it is given.
fn relay(messages: &Receiver<Message>, mut progress: Option<Arc<Shared>>, output: &mut dyn Write) -> Outcome {
    let (started, mut is_drawn) = (Instant::now(), false);
    loop {
        let received = messages.recv_timeout(if progress.is_some() { STEP } else { Duration::MAX });
        if std::mem::take(&mut is_drawn) {
            write!(io::stderr(), "{CLEAR_LINE}").ok();
        }
        match received {
            Ok(Message::Revision(Printed { diagnostics, results, remarks })) => {
                progress = None;
                show(&diagnostics);
                output.write_all(&results)?;
                output.flush()?;
                remarks.into_iter().for_each(tell);
            }
            Ok(Message::Notice(text)) => tell(text),
            Ok(Message::Misconfigured(failure)) => {
                failure.report();
                tell("note: the earlier settings stay until the configuration is mended");
            }
            Ok(Message::Untranslated(failure)) => {
                failure.report();
                tell("note: the last bounds stay until this is mended");
            }
            Ok(Message::Failed(failure)) => return Err(failure),
            Ok(Message::Interrupted) | Err(RecvTimeoutError::Disconnected) => return Ok(Status::Done),
            Err(RecvTimeoutError::Timeout) => {
                // Until then cargo and the translation show their own.
                let is_analysing = |shared: &&Arc<Shared>| shared.compiled.load(Relaxed) > 0;
                if let Some(shared) = progress.as_ref().filter(is_analysing) {
                    draw(&of_analysis(shared)(), started);
                    is_drawn = true;
                }
            }
        }
    }
}
