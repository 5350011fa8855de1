//! Rust: bounds as of the last save, shown on a text that may have been edited since.

use std::fs::File;

use serde_json::{Value, json};

use crate::client::{Editor, assert_proved, string};
use crate::common::{Output, Scratch, commit, expect};

const MANIFEST: &str = "[package]\nname = 'demo'\nversion = '0.1.0'\nedition = '2021'\n";
const LIBRARY: &str = "src/lib.rs";
const SOURCE: &str = "/// Adds up. 😀
#[inline]
pub fn total(items: &[u32]) -> u32 {
    let mut sum = 0;
    for item in items {
        sum ^= item;
    }
    sum
}

use total as added;
pub struct Bag(Vec<u32>);
impl Bag {
    pub fn both(&self, key: impl Fn(u32) -> u32) -> u32 {
        key(total(&self.0)).max(added(&self.0))
    }
}
";
const WORSE: [&str; 2] = ["sum ^= item;", "sum ^= u32::from(items.contains(&(item ^ 1)));"];
const LINEAR: [&str; 2] = ["O(len(items))", "O(len(self.0))"];
const QUADRATIC: [&str; 2] = ["O(len(items)^2)", "O(len(self.0)^2)"];

fn package(source: &str) -> Scratch {
    Scratch::new(&[("Cargo.toml", MANIFEST), (LIBRARY, source), (".gitignore", "target"), ("other.imp", "")])
}

#[test]
fn hints_move_with_the_text_and_change_on_saving_while_the_users_build_is_locked() {
    let project = package(&SOURCE.replace('\n', "\r\n"));
    commit(&project);
    let locks = [".cargo-lock", ".cargo-build-lock"].map(|name| format!("target/debug/{name}"));
    let locks = locks.map(|name| File::open(project.write(&name, "").path(&name)).unwrap());
    locks.iter().for_each(|lock| lock.lock().unwrap());
    let mut editor = Editor::start(&project.path(""));
    editor.open_file(LIBRARY);
    editor.await_labels(LIBRARY, &LINEAR);

    editor.edit(LIBRARY, &[(0..0, "// More.\r\n\r\n")]);
    editor.replace(LIBRARY, WORSE[0], WORSE[1]);
    assert_eq!(editor.labels(LIBRARY), ["(stale) O(len(items))", LINEAR[1]]);
    assert_eq!(editor.hints(LIBRARY)[0]["position"], json!({"line": 4, "character": 34}));
    assert!(editor.hover(LIBRARY, "total(&").contains("stale"));
    assert_eq!(editor.ask_at(LIBRARY, "codeAction", "both"), json!([]));
    editor.save(LIBRARY);
    editor.await_labels(LIBRARY, &QUADRATIC);
    let grown = editor.await_codes(LIBRARY, &["higher-class"; 2]);
    assert_eq!(&editor.text(LIBRARY)[editor.span(LIBRARY, &grown[1]["range"])], "both");

    editor.replace(LIBRARY, "let mut sum = 0", "let mut sum: u32 = ()");
    editor.save(LIBRARY);
    let error = editor.await_codes(LIBRARY, &["higher-class", "not-compiled", "higher-class"]).remove(1);
    assert_eq!(error["message"], "no new bounds until this compiles: mismatched types");
    assert_eq!(&editor.text(LIBRARY)[editor.span(LIBRARY, &error["range"])], "();");
    project.write(LIBRARY, SOURCE);
    editor.await_codes(LIBRARY, &[]);
}

#[test]
fn hover_is_on_names_and_calls_and_navigation_is_left_to_rust_analyzer() {
    let project = Scratch::new(&[("alone.rs", SOURCE)]);
    let mut editor = Editor::start(&project.path(""));
    editor.open_file("alone.rs");
    editor.await_labels("alone.rs", &LINEAR);
    let [total, both] = ["total(items", "both"].map(|at| editor.hover("alone.rs", at));
    assert_eq!(format!("{total}\n{both}"), project.impadt("analyze alone.rs --no-cache").text());
    assert!(both.contains("assumes: ") && both.contains("because "), "{both}");
    assert_eq!(["total(&", "added(&"].map(|at| editor.hover("alone.rs", at)), [&*total; 2]);
    assert_eq!(["self.0)).", "max(", "key(t", "sum = 0"].map(|at| editor.hover("alone.rs", at)), [""; 4]);
    assert_eq!(editor.ask_at("alone.rs", "definition", "total(&"), Value::Null);
    assert!(!project.path(".impadt_cache").exists());
}

#[test]
fn actions_write_doc_comments_that_check_proves() {
    let more = "pub fn step(mut n: i64) { while n != 0 { n -= 1 } }
impl Bag { /** Unsafe. */ pub(crate) unsafe fn inline(&self) -> u32 { total(&self.0) } }
/// This is unsafe
pub const
fn split(n: u8) -> u8 { n }
macro_rules! twice { ($($name:ident)*) => { $(pub fn $name() {})* } }
twice!(first second);
macro_rules! once { ($visibility:vis) => { $visibility fn third() {} } }
once!(pub);
pub /* or not */ fn fourth() {}
";
    let (project, name) = (Scratch::new(&[("alone.rs", &format!("{SOURCE}{more}"))]), "alone.rs");
    let mut editor = Editor::start(&project.path(""));
    editor.open_file(name);
    editor.await_labels(name, &[LINEAR[0], LINEAR[1], "no bound", LINEAR[1], "O(1)", "O(1)", "O(1)", "O(1)"]);
    editor.act(name, "step", "Add `requires n >= 0`");
    editor.save(name);
    let claims = editor.claim_all(name);
    editor.save(name);
    assert_eq!(assert_proved(&claims, &project.impadt("check alone.rs --format json").json(), name), 10);
    assert!(editor.text(name).starts_with("/// Adds up. 😀\n/// impadt: ensures"), "{}", editor.text(name));
    assert!(editor.text(name).contains("impl Bag {\n    /// impadt: ensures cost <= "), "{}", editor.text(name));

    editor.replace(name, "<= O(len(items))", "<= O(len(items)) // Why.");
    editor.replace(name, WORSE[0], WORSE[1]);
    editor.save(name);
    let broken = editor.await_codes(name, &["claim-unknown"; 6]).remove(0);
    assert!(editor.text(name)[editor.span(name, &broken["range"])].starts_with("cost <= "));
    for left in [5, 4] {
        editor.act(name, "cost <= O(len(items", "Replace `ensures cost <= ");
        editor.save(name);
        editor.await_codes(name, &vec!["claim-unknown"; left]);
    }
    assert_eq!(editor.ask_at(name, "codeAction", "total(items"), json!([]));
    assert!(editor.text(name).contains("<= O(len(items)^2) // Why."));
}

#[test]
fn each_member_is_served_when_it_is_opened_and_nothing_outside_the_folders_is_built() {
    let user = format!("{}[dependencies]\ndemo = {{ path = '../demo' }}\n", MANIFEST.replace("demo", "user"));
    let project = Scratch::new(&[
        ("own/Cargo.toml", "[workspace]\nmembers = ['demo', 'user']\nresolver = '2'\n"),
        ("own/demo/Cargo.toml", MANIFEST),
        ("own/demo/src/lib.rs", SOURCE),
        ("own/user/Cargo.toml", &user),
        ("own/user/src/lib.rs", "pub fn outer(items: &[u32]) -> u32 { demo::total(items) }"),
        ("own/impadt.toml", "[gate]\nmax-class = 'O(n)'\nallow = ['demo::total']\n"),
        ("foreign/Cargo.toml", MANIFEST),
        ("foreign/src/lib.rs", SOURCE),
    ]);
    let (mut editor, [demo, user]) = (Editor::start(&project.path("own")), ["demo/src/lib.rs", "user/src/lib.rs"]);
    [demo, user, "../foreign/src/lib.rs"].into_iter().for_each(|name| editor.open_file(name));
    editor.await_labels(user, &LINEAR[..1]);
    editor.replace(demo, WORSE[0], WORSE[1]);
    editor.save(demo);
    editor.await_labels(demo, &QUADRATIC);
    editor.await_labels(user, &QUADRATIC[..1]);
    assert!(string(&editor.await_codes(demo, &["max-class"])[0]["message"]).starts_with("`Bag::both` is"));
    assert!(editor.labels("../foreign/src/lib.rs").is_empty() && !project.path("foreign/target").exists());
}

#[test]
fn a_manifest_that_cannot_be_read_is_told_and_tried_again() {
    let project = package(SOURCE);
    project.write("Cargo.toml", "[package]\n");
    let mut editor = Editor::start(&project.path(""));
    editor.open_file(LIBRARY);
    let told = editor.next(|message| message["method"] == "window/showMessage");
    assert!(string(&told["params"]["message"]).contains("Cargo.toml"), "{told}");
    project.write("Cargo.toml", MANIFEST);
    editor.await_labels(LIBRARY, &LINEAR);
    expect(&Output::of(&mut project.invocation(&["lsp", "nowhere"])), 2, &["cannot read nowhere"]);
}

#[test]
fn a_save_that_is_undone_while_the_compiler_runs_leaves_no_trace() {
    // The macro runs after the source was read, and holds the compiler up while there is a file `hold`.
    let pause = r#"#[proc_macro]
pub fn pause(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    while std::fs::exists("hold").unwrap() { std::fs::write("held", "").unwrap(); std::thread::sleep(std::time::Duration::from_millis(10)) }
    input
}"#;
    let [linear, worse] = [SOURCE.to_owned(), SOURCE.replace(WORSE[0], WORSE[1])].map(|it| it + "pause::pause!();\n");
    let project = package(&worse);
    project.write("Cargo.toml", format!("{MANIFEST}[dependencies]\npause = {{ path = 'pause' }}\n"));
    project.write("pause/Cargo.toml", MANIFEST.replace("demo", "pause") + "[lib]\nproc-macro = true\n");
    let mut editor = Editor::start(&project.write("pause/src/lib.rs", pause).path(""));
    editor.open_file(LIBRARY);
    editor.await_labels(LIBRARY, &QUADRATIC);
    project.write("hold", "").write(LIBRARY, linear);
    while !project.path("held").exists() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    editor.save(LIBRARY);
    std::fs::remove_file(project.path("hold")).unwrap();
    assert_eq!(editor.labels(LIBRARY), QUADRATIC);
}

#[test]
fn a_dependency_beside_the_package_and_an_included_file_are_followed() {
    let library = "include!(\"more.in\");\npub fn outer(items: &[u32]) -> u32 { demo::total(items) ^ more(items) }";
    let project =
        Scratch::new(&[("demo/Cargo.toml", MANIFEST), ("demo/src/lib.rs", SOURCE), ("user/src/lib.rs", library)]);
    project
        .write("user/Cargo.toml", MANIFEST.replace("demo", "user") + "[dependencies]\ndemo = { path = '../demo' }\n");
    let mut editor = Editor::start(&project.write("user/src/more.in", "fn more(v: &[u32]) -> u32 { 0 }").path("user"));
    editor.open_file(LIBRARY);
    editor.await_labels(LIBRARY, &LINEAR[..1]);
    project.write("demo/src/lib.rs", SOURCE.replace(WORSE[0], WORSE[1]));
    editor.await_labels(LIBRARY, &QUADRATIC[..1]);
    editor.open("src/more.in", "fn more(v: &[u32]) -> u32 { v.iter().fold(0, |_, _| demo::total(v)) }");
    editor.save("src/more.in");
    editor.await_labels(LIBRARY, &["O(len(items)^3)"]);
}

#[test]
fn a_build_script_that_always_rewrites_a_source_is_not_waited_for() {
    let script =
        r#"fn main() { std::fs::write("src/built.rs", format!("// {:?}", std::time::Instant::now())).unwrap() }"#;
    let project = package(&format!("{SOURCE}mod built;"));
    let mut editor = Editor::start(&project.write("build.rs", script).path(""));
    editor.open_file(LIBRARY);
    editor.await_labels(LIBRARY, &LINEAR);
}

#[test]
fn a_file_without_a_manifest_joins_the_one_whose_module_it_is() {
    let module = "pub fn twice(items: &[u32]) -> u32 { crate::total(items) }";
    let project = Scratch::new(&[("main.rs", &format!("{SOURCE}pub mod part;")), ("part.rs", module)]);
    let mut editor = Editor::start(&project.path(""));
    editor.open_file("part.rs");
    editor.await_codes("part.rs", &["not-compiled"]);
    editor.open_file("main.rs");
    editor.await_codes("part.rs", &[]);
    assert_eq!(editor.labels("part.rs"), LINEAR[..1]);
}
