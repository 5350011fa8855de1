//! Each kind of file gives the same result however it was saved, or else a message that names the cause.

use serde_json::{Value, json};

use crate::common::{Output, Scratch, expect};

/// Each file has a comment or a blank line with room for other letters at `§`, a space, and a minus where it can.
const FILES: [(&str, &str); 5] = [
    (
        "down.imp",
        "// §\ndef down(n: int) -> int\n  requires n >= -1\n{\n  while n > -1 { n = n - 1; tick(2) }\n  return n\n}\n",
    ),
    ("rules.dl", "// §\n.input weight\nlight(F, W - 1) :-\n  weight(F, W), function(F), W < -2.\n"),
    ("weight.facts", "§\t0\ndown\t -3\n"),
    ("impadt.toml", "# §\ncost = \"ticks\"\n[gate]\n  threshold = 50\n"),
    (
        "baseline.json",
        "{\n  \"schema\": 1, \"cost_model\": \"ticks\", \"note\": \"§\",\n  \"functions\": [{\"name\": \"down\", \"cost\": {\"upper\": \"n - -1\"}}]\n}\n",
    ),
];

type Form = (&'static str, fn(String) -> Vec<u8>);

const FORMS: [Form; 12] = [
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("big-endian UTF-16", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("unmarked UTF-16", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("Windows-1252", |text| text.chars().map(|letter| letter as u8).collect()),
    ("Shift JIS", |text| text.split('§').map(str::as_bytes).collect::<Vec<_>>().join(&b"\x93\xfa\x96\x7b"[..])),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("tabs", |text| text.replace("  ", "\t").into()),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
    ("a Unicode minus", |text| {
        text.replace("- ", "− ").replace("-1", "−1").replace("-2", "−2").replace("-3", "−3").into()
    }),
    ("no final newline", |text| text.trim_end().into()),
];

/// What two commands print that between them read every file.
fn results(save: fn(String) -> Vec<u8>) -> [(i32, String); 2] {
    let project = Scratch::empty();
    for (name, text) in FILES {
        project.write(name, save(text.to_owned()));
    }
    let commands = ["check --baseline baseline.json", "query --rules rules.dl --goal light --format tsv"];
    // A cause quotes its loop as it was written.
    commands.map(|command| project.impadt(command)).map(|output| (output.status, output.stdout.replace('−', "-")))
}

#[test]
fn every_kind_of_file_reads_the_same_in_every_form() {
    let clean = results(String::into_bytes);
    assert!(clean[0].0 == 1 && clean[0].1.contains("from 1 to 2 (+100%), past the threshold of 50%"), "{clean:?}");
    assert_eq!(clean[1], (0, "down\t-4\n".to_owned()));
    for (form, save) in FORMS {
        assert_eq!(results(save), clean, "{form}");
    }
}

fn functions(project: &Scratch, paths: &[&str]) -> Value {
    let analysis = Output::of(project.invocation(&["analyze", "--format", "json"]).args(paths));
    assert_eq!(analysis.status, 0, "{}", analysis.stdout);
    analysis.json()["functions"].take()
}

#[test]
fn paths_may_hold_spaces_and_name_a_file_twice() {
    let (file, project) = ("my code/größe 1.imp", Scratch::empty());
    let once = functions(project.write(file, FILES[0].1), &[file]);
    assert_eq!(
        [&once[0]["file"], &once[0]["cost"]["upper"], &once[1]],
        [&json!(file), &json!("3 * n + 3"), &json!(null)]
    );
    let absolute = project.path(file);
    let again = [file, file, ".", "my code", "./my code/../my code/größe 1.imp", absolute.to_str().unwrap()];
    assert_eq!(functions(&project, &again), once);
}

#[test]
fn columns_count_characters() {
    let source = "// 漢字\r\ndef größe(é: int) -> int requires 0 ≤ é { /* 𝔵 */\treturn\u{a0}é − missing }";
    for (form, save) in &FORMS[..4] {
        let project = Scratch::empty();
        let found = project.write("a.imp", save(source.to_owned())).impadt("analyze --format json").json();
        let place = ["line", "column", "end_column"].map(|key| found["diagnostics"][0][key].clone());
        assert_eq!(place, [2, 62, 69], "{form}");
        expect(&project.impadt("analyze"), 2, &["--> a.imp:2:62"]);
    }
}

#[test]
fn an_ambiguous_form_is_named() {
    let project = Scratch::empty();
    for (body, cause) in [
        // `≤` in Mac Roman and in code page 437, which Windows-1252 reads as other characters.
        (&b"if n \xb2 0 { return 0 } return n"[..], "a.imp:1 is not UTF-8"),
        (b"if n \xf3 0 { return 0 } return n", "a.imp:1 is not UTF-8"),
        (b"return 1 000", "write a number without spaces"),
        (b"return 1.5", "integers"),
        (b"return \0\0\x01\x02\0\0 n", "binary data"),
    ] {
        let output = project.write("a.imp", [b"def f(n: int) -> int { ", body, b" }"].concat()).impadt("analyze");
        expect(&output, 2, &[cause, "a.imp"]);
    }
}

#[test]
fn an_empty_project_says_so() {
    let commands = ["analyze", "check", "emit --to relations", "query --goal function", "report"];
    for (files, note) in [
        (&[("notes.txt", "def f() -> int { return 0 }")][..], "no .imp file was found"),
        (&[("a.imp", ""), ("b.imp", "\u{feff}// Nothing yet.\n")], "its files define nothing"),
    ] {
        for command in commands {
            expect(&Scratch::new(files).impadt(command), 0, &["note: the project is empty", note]);
        }
    }
    expect(&Scratch::empty().impadt("analyze gone"), 2, &["cannot read gone"]);
}
