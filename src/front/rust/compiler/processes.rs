//! Starts the toolchain's programs, so that none of them outlives a deadline.

use std::io::ErrorKind;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

#[derive(Default)]
pub struct Processes {
    deadline: Option<Instant>,
    group: Option<group::Group>,
}

impl Processes {
    pub fn until(deadline: Option<Instant>) -> Result<Processes, String> {
        let group = deadline.map(group::Group::ending_at).transpose();
        Ok(Processes { deadline, group: group.map_err(|error| format!("cannot apply --timeout: {error}"))? })
    }

    /// Runs a command to its end. Its output is captured, unless the command says otherwise.
    pub fn run(&self, command: &mut Command) -> Result<Output, String> {
        let program = command.get_program().to_string_lossy().into_owned();
        let check_time = || match self.deadline {
            Some(deadline) if Instant::now() >= deadline => {
                Err("timed out: the Rust compiler did not finish".to_owned())
            }
            _ => Ok(()),
        };
        check_time()?;
        self.group.iter().for_each(|group| group.admit(command));
        let output = command.stdin(Stdio::null()).output();
        check_time()?;
        output.map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                format!("cannot find `{program}`; analysing Rust needs its toolchain, which https://rustup.rs installs")
            }
            _ => format!("cannot run `{program}`: {error}"),
        })
    }
}

/// What a program that failed had to say, or else how it ended.
pub fn complaint(program: &str, output: &Output) -> String {
    match String::from_utf8_lossy(&output.stderr) {
        said if said.trim().is_empty() => format!("error: {program} failed, with {}", output.status),
        said => said.into_owned(),
    }
}

/// Cargo starts compilers and build scripts, and only a process group reaches them all. The terminal's Ctrl-C does not
/// reach such a group, so its leader is a shell that kills it once a pipe from this process closes, for any reason.
#[cfg(unix)]
mod group {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};
    use std::sync::mpsc::{Sender, channel};
    use std::time::Instant;

    pub struct Group {
        leader: u32,
        /// Dropping it ends the group before the deadline.
        _alive: Sender<()>,
    }

    impl Group {
        pub fn ending_at(deadline: Instant) -> io::Result<Group> {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", "read line; kill -s KILL 0"]).process_group(0);
            let mut shell = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
            let (leader, (alive, dropped)) = (shell.id(), channel());
            std::thread::Builder::new().spawn(move || {
                dropped.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
                // It closes the pipe first.
                shell.wait().ok();
            })?;
            Ok(Group { leader, _alive: alive })
        }

        pub fn admit(&self, command: &mut Command) {
            command.process_group(self.leader as i32);
        }
    }
}

/// Without process groups, a program is left to end by itself.
#[cfg(not(unix))]
mod group {
    pub struct Group;

    impl Group {
        pub fn ending_at(_: std::time::Instant) -> std::io::Result<Group> {
            Ok(Group)
        }

        pub fn admit(&self, _: &mut std::process::Command) {}
    }
}
