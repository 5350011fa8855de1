//! `watch` follows its configuration and its working folder.

use std::fs;

use crate::common::{LISTS, Scratch};
use crate::support::{Process, Watched, function, read_until};

#[test]
fn the_configuration_is_made_edited_broken_and_removed() {
    for flags in [&[][..], &["--poll"]] {
        let project = Scratch::new(&[("p/a.imp", &function("a", 5, &["b"])), ("p/b.imp", &function("b", 1, &[]))]);
        project.write("p/old/c.imp", function("c", 1, &[]));
        let mut watched = Watched::start(&project, "p", flags);
        project.write("p/impadt.toml", "cost = 'calls'");
        assert_eq!(watched.agrees(), "a b c");
        project.write("p/impadt.toml", "cost = 'ticks'\nexclude = ['old']");
        assert_eq!(watched.agrees(), "a b");
        project.write("saving", "cost = 'tocks'").rename("saving", "p/impadt.toml");
        assert!(read_until(&watched.process.stderr, "the earlier settings stay").contains("impadt.toml:1:"));
        fs::remove_file(project.path("p/impadt.toml")).unwrap();
        assert_eq!(watched.agrees(), "a b c");
    }
}

#[test]
fn the_working_folder_is_removed_and_made_again() {
    let project = Scratch::new(&[("p/a.imp", &function("old", 1, &[]))]);
    let process = Process::of(project.invocation(&["watch", "--no-cache"]).current_dir(project.path("p")));
    read_until(&process.stdout, "[revision 0");
    fs::remove_dir_all(project.path("p")).unwrap();
    read_until(&process.stderr, "is gone; waiting for it");
    project.write("p/a.imp", function("fresh", 1, &[]));
    read_until(&process.stdout, "fresh: new");
    project.write("q/a.imp", function("swapped", 1, &[])).rename("p", "gone");
    project.rename("q", "p");
    read_until(&process.stdout, "swapped: new");
}

#[test]
fn one_syntax_error_prints_one_error() {
    let project =
        Scratch::new(&[("a.imp", LISTS), ("b.imp", "def user(xs: List) -> List { return Cons(1, copy(xs)) }")]);
    let process = project.start(&["watch"]);
    read_until(&process.stdout, "[revision 0");
    for (from, to) in
        [("type", "typ"), ("type List", "type"), ("def", "fn"), ("def copy", "def"), ("Nil | C", "Nil, C")]
    {
        project.write("saving", LISTS.replacen(from, to, 1)).rename("saving", "a.imp");
        let printed = read_until(&process.stdout, "[revision");
        assert!(printed.contains(", 1 error, "), "{to}: {printed}");
    }
}
