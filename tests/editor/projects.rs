//! Which files make up a project, on disk and in the editor.

use serde_json::{Value, json};

use crate::client::Editor;
use crate::common::{LISTS, Scratch};
use crate::samples::{LINEAR, MAIN, QUADRATIC, SPIN, TIDY, WORSE, lists};

#[test]
fn changes_on_disk_are_noticed_and_an_open_document_hides_them() {
    let (project, worse) = (lists(), TIDY.replace(WORSE[0], WORSE[1]));
    let mut editor = Editor::start(&project.path(""));
    editor.open_file("main.imp");
    assert_eq!(editor.labels("main.imp"), [LINEAR]);
    project.write("tidy.imp", &worse);
    editor.await_labels("main.imp", &[QUADRATIC]);
    std::fs::remove_file(project.path("tidy.imp")).unwrap();
    editor.await_codes("main.imp", &["unknown-name"]);
    project.write("new/tidy.imp", "def");
    editor.await_codes("new/tidy.imp", &["syntax"]);
    editor.open("new/tidy.imp", TIDY);
    project.write("new/tidy.imp", &worse);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(editor.labels("main.imp"), [LINEAR]);
    editor.close("new/tidy.imp");
    assert_eq!(editor.labels("main.imp"), [QUADRATIC]);
    assert_eq!(editor.diagnostics("new/tidy.imp"), [Value::Null; 0]);
}

#[test]
fn a_document_that_the_project_leaves_out_adds_no_names() {
    let project = lists();
    project.write(".gitignore", "old/").write("old/tidy.imp", TIDY);
    let mut editor = Editor::start(&project.path(""));
    editor.open("old/new.imp", TIDY);
    editor.await_codes("tidy.imp", &["duplicate"]);
    editor.save("old/new.imp");
    editor.await_codes("tidy.imp", &[]);
    editor.open_file("old/tidy.imp");
    editor.open("git:/tidy.imp?HEAD", TIDY);
    editor.open("untitled:1", SPIN);
    assert_eq!(editor.labels("old/tidy.imp"), [""; 0]);
    assert_eq!(editor.labels("untitled:1"), ["no bound"]);
    assert_eq!((editor.labels("tidy.imp"), editor.diagnostics("tidy.imp")), (vec![LINEAR.to_owned()], vec![]));
    editor.replace("untitled:1", "spin(", "spin((");
    editor.await_codes("untitled:1", &["syntax"]);
    editor.close("untitled:1");
    editor.await_codes("untitled:1", &[]);
}

#[test]
fn each_folder_is_a_project_and_a_file_outside_them_stands_alone() {
    let both = format!("{LISTS}{TIDY}");
    let project =
        Scratch::new(&[("a/lists.imp", &both), ("a/main.imp", MAIN), ("b/main.imp", SPIN), ("b/Cargo.toml", "")]);
    let mut editor = Editor::spawn(&project.path(""), &[]);
    let [first, second] = ["a", "b"].map(|name| json!({"uri": editor.uri(name), "name": name}));
    editor.initialise(json!({"workspaceFolders": [second], "capabilities": {}}));
    editor.open_file("a/main.imp");
    editor.await_codes("a/main.imp", &["unknown-name"; 3]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [first], "removed": []}}));
    assert_eq!([editor.labels("a/main.imp"), editor.labels("b/main.imp")], [[LINEAR], ["no bound"]]);
    editor.await_codes("a/main.imp", &[]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": [first]}}));
    editor.await_codes("a/main.imp", &["unknown-name"; 3]);
    assert!(project.path("a/.impadt_cache").exists() && !project.path(".impadt_cache").exists());
}

#[test]
fn a_folder_within_another_speaks_for_its_own_files() {
    let project = Scratch::new(&[("a.imp", SPIN), ("inner/b.imp", SPIN)]);
    let mut editor = Editor::start(&project.path(""));
    editor.await_codes("inner/b.imp", &["duplicate"]);
    let inner = json!([{"uri": editor.uri("inner"), "name": "inner"}]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": inner, "removed": []}}));
    editor.await_codes("inner/b.imp", &[]);
    assert_eq!(editor.labels("inner/b.imp"), ["no bound"]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": inner}}));
    editor.await_codes("inner/b.imp", &["duplicate"]);
}

#[test]
fn files_keep_the_addresses_by_which_the_editor_reached_them() {
    let (project, outside) = (lists(), Scratch::new(&[("spin.imp", SPIN)]));
    std::os::unix::fs::symlink(project.path(""), outside.path("link")).unwrap();
    std::os::unix::fs::symlink(outside.path("spin.imp"), project.path("linked.imp")).unwrap();
    let mut editor = Editor::start(&outside.path("link"));
    assert_eq!(editor.ask_at("main.imp", "definition", "tidy")["uri"], editor.uri("tidy.imp"));
    editor.open("linked.imp", "def again(xs: List) -> List { return main(xs) }");
    assert_eq!(editor.labels("linked.imp"), [LINEAR]);
}
