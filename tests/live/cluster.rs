//! Several processes on loopback.

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::sync::{Mutex, MutexGuard};

use crate::common::{LISTS, Scratch};
use crate::support::{Process, Watched, function, read_until};

/// A project with a `hosts` file. Tests take turns, so that none is given the ports that another has just let go.
fn project(processes: usize) -> (Scratch, Vec<String>, MutexGuard<'static, ()>) {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let listeners: Vec<TcpListener> = (0..processes).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let addresses: Vec<String> = listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect();
    let chain = (0..30).map(|at| function(&format!("f{at}"), at, &[&format!("f{}", at + 1)]));
    let sources = chain.collect::<String>() + &function("f30", 1, &[]);
    let hosts = format!("\u{feff}# the cluster\r\n{}\r\n\r\n", addresses.join("\r\n"));
    (Scratch::new(&[("hosts", &hosts), ("lists.imp", LISTS), ("chain.imp", &sources)]), addresses, turn)
}

fn member(project: &Scratch, process: &str, arguments: &[&str]) -> Process {
    project.start(&[arguments, &["--hosts", "hosts", "--process", process, "--no-cache"]].concat())
}

#[test]
fn several_processes_print_the_same_bytes_as_one() {
    let goal = "impact(F, N), reach(F, G), F < G, Both = cat(F, G), recursive_group(G, _)";
    let commands = [&["analyze"][..], &["emit", "--to", "relations"], &["query", "--rules", "reach", "--goal", goal]];
    for (helpers, workers) in [(&["1"][..], "1"), (&["1", "2"], "2")] {
        let (project, _, _turn) = project(helpers.len() + 1);
        for command in commands.map(|command| [command, &["--workers", workers]].concat()) {
            let mut leader = member(&project, "0", &command);
            let mut helpers: Vec<Process> = helpers.iter().map(|helper| member(&project, helper, &command)).collect();
            assert_eq!(leader.finish(), project.run(&command));
            helpers.iter_mut().for_each(|helper| assert_eq!(helper.finish(), (0, String::new(), String::new())));
        }
    }
}

#[test]
fn a_helper_needs_no_sources_and_its_work_is_counted() {
    let ((project, _, _turn), elsewhere) = (project(2), Scratch::new(&[]));
    std::fs::copy(project.path("hosts"), elsewhere.path("hosts")).unwrap();
    let _helper = member(&elsewhere, "1", &["analyze"]);
    let (_, analysis, _) = member(&project, "0", &["analyze", "--format", "json"]).finish();
    assert!(analysis.contains(r#""compiled":32,"solved":32"#), "{analysis}");
}

#[test]
fn a_cluster_watches_and_meets_limits() {
    let (project, _, _turn) = project(2);
    let mut helper = member(&project, "1", &["watch"]);
    let mut watched = Watched::start(&project, ".", &["--hosts", "hosts", "--process", "0"]);
    project.write("chain.imp", function("f30", 2, &["g"]) + &function("g", 1, &[]));
    assert_eq!(watched.agrees(), "copy f30 g");
    watched.process.signal("INT");
    assert_eq!((watched.process.finish().0, helper.finish().0), (0, 0));

    let mut helper = member(&project, "1", &["query"]);
    project.write("r.dl", "n(1). n(X * 2) :- n(X).");
    let (status, rows, errors) = member(&project, "0", &["query", "--rules", "r.dl", "--goal", "n"]).finish();
    assert!(status == 2 && rows.is_empty() && errors.contains("r.dl:1:7"), "{errors}");
    assert_eq!(helper.finish().0, 0);
}

#[test]
fn a_missing_peer_is_an_error() {
    let (project, _, _turn) = project(2);
    for (process, complaint) in [("0", "cannot reach process 1"), ("1", "did not call"), ("2", "no process 2")] {
        let (status, output, errors) = member(&project, process, &["analyze", "--peer-timeout", "1"]).finish();
        assert!(status == 2 && output.is_empty() && errors.contains(complaint), "{errors}");
    }
    project.write("hosts", "127.0.0.1\n");
    assert!(member(&project, "0", &["analyze"]).finish().2.contains("hosts:1: expected `host:port`"));
}

#[test]
fn a_peer_that_dies_or_freezes_is_an_error() {
    for (signal, victim) in [("KILL", 1), ("STOP", 1), ("KILL", 0), ("STOP", 0)] {
        let (project, _, _turn) = project(2);
        let mut members = ["0", "1"].map(|process| member(&project, process, &["watch", "--peer-timeout", "3"]));
        read_until(&members[0].stdout, "[revision 0");
        members[victim].signal(signal);
        project.write("chain.imp", function("g", 1, &[]));
        let (status, output, errors) = members[1 - victim].finish();
        assert_eq!((status, output.trim()), (2, ""), "{errors}");
        assert!(
            errors.starts_with(&format!("error: lost process {victim}")) && errors.lines().count() == 1,
            "{errors}"
        );
    }
}

#[test]
fn a_helper_outlasts_a_caller_that_is_not_impadt() {
    let (project, addresses, _turn) = project(2);
    let _helper = member(&project, "1", &["analyze"]);
    let connect =
        || TcpStream::connect(&addresses[1]).inspect_err(|_| std::thread::sleep(std::time::Duration::from_millis(20)));
    let mut stray = (0..3_000).find_map(|_| connect().ok()).unwrap();
    stray.write_all(b"GET / HTTP/1.0\r\n\r\n").unwrap();
    assert_eq!(member(&project, "0", &["analyze"]).finish(), project.run(&["analyze"]));
}

#[test]
#[cfg(target_os = "linux")]
fn no_socket_is_opened_unless_asked() {
    let project = Scratch::new(&[("lists.imp", LISTS)]);
    let watched = Watched::start(&project, ".", &["--workers", "2"]);
    let open = std::fs::read_dir(format!("/proc/{}/fd", watched.process.child.id())).unwrap();
    let targets: Vec<String> =
        open.flatten().filter_map(|fd| Some(fd.path().read_link().ok()?.display().to_string())).collect();
    assert!(targets.len() > 3 && !targets.iter().any(|target| target.starts_with("socket:")), "{targets:?}");
}
