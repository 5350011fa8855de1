//! `watch` ends equal to a fresh run after each thing that editors and git do.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;

use crate::common::{LISTS, Output, Scratch};
use crate::support::{Watched, function, read_until};

/// Runs a scenario on a project of two functions, once by events and once by polling.
fn both_ways(scenario: impl Fn(&Scratch, &mut Watched)) {
    for flags in [&[][..], &["--poll"]] {
        let project = Scratch::new(&[("p/a.imp", &function("a", 1, &["b"])), ("p/lib/b.imp", &function("b", 1, &[]))]);
        scenario(&project, &mut Watched::start(&project, "p", flags));
    }
}

#[test]
fn saves_in_place_and_by_rename() {
    both_ways(|project, watched| {
        // Each has the same length and may well have the same time of modification.
        for ticks in 2..5 {
            project.write("p/lib/b.imp", function("b", ticks, &[]));
        }
        watched.agrees();
        project.write("p/a.imp.tmp", function("c", 5, &["b"]));
        project.rename("p/a.imp.tmp", "p/a.imp");
        assert_eq!(watched.agrees(), "b c");
        project.rename("p/a.imp", "p/a.imp~");
        project.write("p/a.imp", function("d", 6, &["b"]));
        fs::remove_file(project.path("p/a.imp~")).unwrap();
        assert_eq!(watched.agrees(), "b d");
    });
}

#[test]
fn an_edit_that_restores_the_time_of_modification() {
    both_ways(|project, watched| {
        let (path, long_ago) = (project.path("p/a.imp"), std::time::SystemTime::UNIX_EPOCH);
        for name in ["c", "d"] {
            project.write("p/a.imp", function(name, 1, &["b"]));
            File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
            assert_eq!(watched.agrees(), format!("b {name}"));
        }
    });
}

#[test]
fn what_changes_no_source_makes_no_revision() {
    let project = Scratch::new(&[("a.imp", &function("a", 1, &[])), (".gitignore", "gen/\n*_old.imp\n")]);
    let mut watched = Watched::start(&project, ".", &["--cache-dir", "cache"]);
    for name in [".a.imp.swp", "4913", "#a.imp#", "a.imp~", "gen/b.imp", "c_old.imp", ".git/index", "log.txt"] {
        project.write(name, function("stray", 1, &[]));
    }
    symlink("someone@somewhere.123", project.path(".#a.imp")).unwrap();
    project.write("a.tmp", function("a", 1, &[]));
    project.rename("a.tmp", "a.imp");
    std::thread::sleep(std::time::Duration::from_millis(500));
    project.write("b.tmp", function("b", 1, &[]));
    project.rename("b.tmp", "b.imp");
    assert_eq!((watched.agrees().as_str(), watched.revisions), ("a b", 2));
}

#[test]
fn a_file_caught_half_written() {
    both_ways(|project, watched| {
        let text = format!("// ≤\n{LISTS}{}", function("a", 2, &["b"]));
        let mut file = File::create(project.path("p/a.imp")).unwrap();
        // The cuts fall inside a character, a metric and a function.
        for piece in [0..4, 4..90, 90..200, 200..text.len()] {
            file.write_all(&text.as_bytes()[piece]).unwrap();
            watched.agrees();
        }
        assert_eq!(watched.agrees(), "a b copy");
    });
}

#[test]
fn folders_made_renamed_and_deleted() {
    both_ways(|project, watched| {
        project.write("p/x/y/z/c.imp", function("c", 1, &["a"]));
        assert_eq!(watched.agrees(), "a b c");
        project.rename("p/x", "p/new name");
        watched.agrees();
        project.write("p/new name/y/z/c.imp", function("d", 1, &[]));
        assert_eq!(watched.agrees(), "a b d");
        project.rename("p/lib", "outside");
        assert_eq!(watched.agrees(), "a d");
        project.rename("outside", "p/lib");
        fs::remove_dir_all(project.path("p/new name")).unwrap();
        project.write("p/new name/y/z/c.imp", function("e", 1, &[]));
        assert_eq!(watched.agrees(), "a b e");
        fs::remove_file(project.path("p/a.imp")).unwrap();
        project.write("p/a.imp/f.imp", function("f", 1, &[]));
        assert_eq!(watched.agrees(), "b e f");
    });
}

#[test]
fn the_project_itself_goes_and_comes_back() {
    both_ways(|project, watched| {
        project.rename("p", "old");
        read_until(&watched.process.stderr, "p is gone");
        assert_eq!(watched.next_line()["removed"], serde_json::json!(["a", "b"]));
        project.write("p/c.imp", function("c", 1, &[]));
        assert_eq!(watched.agrees(), "c");
    });
}

#[test]
fn a_branch_switch() {
    both_ways(|project, watched| {
        let git = |arguments: &str| {
            Output::of(&mut project.shell(&format!("git -C p {arguments}"))).text();
        };
        ["init -b first", "add .", "commit -m first", "switch -c second", "rm -r lib"].into_iter().for_each(git);
        project.write("p/a.imp", function("a", 2, &["f0"]));
        for at in 0..30 {
            project.write(&format!("p/many/{}/{at}.imp", at % 4), function(&format!("f{at}"), at, &[]));
        }
        ["add .", "commit -m second", "switch first"].into_iter().for_each(git);
        assert_eq!(watched.agrees(), "a b");
        git("switch second");
        assert_eq!(watched.agrees().split(' ').count(), 31);
        git("switch first");
        assert_eq!(watched.agrees(), "a b");
    });
}

#[test]
fn links_and_loops_of_links() {
    both_ways(|project, watched| {
        project.write("elsewhere/c.imp", function("c", 1, &[]));
        project.write("single.txt", function("e", 1, &[]));
        for (target, name) in
            [("..", "lib/up"), ("self.imp", "self.imp"), ("../elsewhere", "far"), ("../single.txt", "e.imp")]
        {
            symlink(target, project.path("p").join(name)).unwrap();
        }
        assert_eq!(watched.agrees(), "a b c e");
        project.write("elsewhere/c.imp", function("d", 1, &[]));
        project.write("single.txt", function("f", 1, &[]));
        assert_eq!(watched.agrees(), "a b d f");
        fs::remove_file(project.path("p/far")).unwrap();
        assert_eq!(watched.agrees(), "a b f");
    });
}

#[test]
fn an_edit_to_gitignore_and_an_unreadable_file() {
    both_ways(|project, watched| {
        project.write("p/.gitignore", "lib/");
        assert_eq!(watched.agrees(), "a");
        project.write("p/lib/b.imp", b"\x01\0\0\0\0\0\0\0\0\0\x02\x03");
        fs::remove_file(project.path("p/.gitignore")).unwrap();
        assert_eq!(watched.agrees(), "a");
        project.write("p/lib/b.imp", function("b", 3, &[]));
        assert_eq!(watched.agrees(), "a b");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn events_overflow_while_the_process_is_stopped() {
    let queue: usize = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap().trim().parse().unwrap();
    let project = Scratch::new(&[("a.imp", &function("a", 1, &[]))]);
    let mut watched = Watched::start(&project, ".", &[]);
    watched.process.signal("STOP");
    // Two files take turns, since the kernel merges an event with an equal one just before it.
    let mut files = ["x.log", "y.log"].map(|name| File::create(project.path(name)).unwrap());
    (0..2 * queue).for_each(|at| files[at % 2].write_all(b".").unwrap());
    project.write("a.imp", function("b", 1, &[]));
    project.write("new/c.imp", function("c", 1, &[]));
    watched.process.signal("CONT");
    read_until(&watched.process.stderr, "events were lost");
    assert_eq!(watched.agrees(), "b c");
}

#[test]
fn watches_run_out() {
    let project = Scratch::new(&[("a.imp", &function("a", 1, &[]))]);
    let mut watched = Watched::start(&project, ".", &["--max-watches", "20"]);
    (0..30).for_each(|at| fs::create_dir(project.path(&at.to_string())).unwrap());
    read_until(&watched.process.stderr, "the watches have run out; polling");
    project.write("29/b.imp", function("b", 1, &[]));
    assert_eq!(watched.agrees(), "a b");
}
