//! Runs the examples in `README.md` and `docs/`. `IMPADT_BLESS=1` writes the output that differs into the pages.
//!
//! Each page runs from top to bottom in a folder of its own, which starts with copies of `inputs/` and `rules/`.
//!
//! - A block with `title="NAME"` after its language is saved under that name.
//! - In a `console` block, each line after `$ ` is a command, followed by its output and then its errors. `...` stands
//!   for any text within a line, and alone for any number of lines. An exit status other than 0 needs a `$ echo $?`.
//!
//! It also checks the shape of the manual: its links, its front door, and that users need only this repository.

#![cfg(unix)]

pub mod common;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use common::{Output, ROOT, Scratch};

const FENCE: &str = "```";
const STATUS: &str = "echo $?";

/// The entries of a folder, less hidden ones such as an editor's swap files.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    all.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')).map(|entry| entry.path()).collect()
}

fn is_page(path: &Path) -> bool {
    path.is_file() && path.extension().is_some_and(|extension| extension == "md")
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let within = |path: PathBuf| if path.is_dir() { pages_under(&path) } else { vec![path] };
    entries(folder).into_iter().flat_map(within).filter(|path| is_page(path)).collect()
}

fn docs() -> PathBuf {
    Path::new(ROOT).join("docs")
}

fn pages() -> Vec<PathBuf> {
    let mut pages = pages_under(&docs());
    pages.push(Path::new(ROOT).join("README.md"));
    pages
}

fn line_fits(pattern: &str, line: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once("...") else { return pattern.trim_end() == line.trim_end() };
    let fits_later = |rest: &str| (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|tail| line_fits(pattern, tail));
    line.strip_prefix(start).is_some_and(fits_later)
}

fn lines_fit(patterns: &[&str], lines: &[&str]) -> bool {
    match patterns {
        [] => lines.is_empty(),
        [gap, rest @ ..] if gap.trim() == "..." => (0..=lines.len()).any(|at| lines_fit(rest, &lines[at..])),
        [first, rest @ ..] => lines.first().is_some_and(|line| line_fits(first, line)) && lines_fit(rest, &lines[1..]),
    }
}

fn fits(expected: &str, printed: &str) -> bool {
    let [patterns, lines] = [expected, printed].map(|text| text.trim_end().lines().collect::<Vec<&str>>());
    lines_fit(&patterns, &lines)
}

/// A `console` block as it should read: as it is, wherever that fits what the commands do.
fn replayed(block: &str, folder: &Scratch) -> String {
    let block = format!("\n{block}");
    let mut steps = block.split("\n$ ").map(|step| step.split_once('\n').unwrap_or((step, ""))).peekable();
    assert_eq!(steps.next(), Some(("", "")), "a console block starts with `$ `:{block}");
    let mut transcript = String::new();
    while let Some((command, expected)) = steps.next() {
        let Output { status, stdout, stderr } = Output::of(&mut folder.shell(command));
        let printed = stdout + &stderr;
        let shown = if fits(expected, &printed) { expected } else { printed.trim_end() };
        transcript += &format!("$ {command}\n{shown}{}", if shown.is_empty() { "" } else { "\n" });
        if steps.next_if(|(next, _)| *next == STATUS).is_some() || status != 0 {
            transcript += &format!("$ {STATUS}\n{status}\n");
        }
    }
    transcript
}

/// What is wrong with a page's examples.
fn faults(page: &Path) -> Vec<String> {
    let (text, folder) = (fs::read_to_string(page).unwrap(), Scratch::empty());
    Output::of(folder.shell(r#"cp -R "$ROOT/inputs" "$ROOT/rules" ."#).env("ROOT", ROOT)).text();
    let (mut parts, mut faults): (Vec<String>, _) =
        (text.split(&format!("\n{FENCE}")).map(Into::into).collect(), vec![]);
    for part in parts.iter_mut().skip(1).step_by(2) {
        let (info, block) = part.split_once('\n').unwrap_or((part, ""));
        if let Some((_, title)) = info.split_once("title=\"") {
            folder.write(title.trim_end_matches('"'), format!("{block}\n"));
        } else if info == "console" {
            let right = replayed(block, &folder);
            if right.trim_end() != block.trim_end() {
                faults.push(format!("{} shows:\n{block}\n\nbut it runs as:\n{right}", page.display()));
                *part = format!("{info}\n{}", right.trim_end());
            }
        }
    }
    if std::env::var_os("IMPADT_BLESS").is_some() {
        faults.clear();
        fs::write(page, parts.join(&format!("\n{FENCE}"))).unwrap();
    }
    faults
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let pages = pages();
    let faults: Vec<String> = std::thread::scope(|scope| {
        let threads: Vec<_> = pages.iter().map(|page| scope.spawn(|| faults(page))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{}\nIf the new output is right, set IMPADT_BLESS=1.", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    let folder = Scratch::empty();
    let right = "$ printf 'a 1 b\\nc\\nd\\n'\na ... b\n...\nd\n$ true\n$ false\n$ echo $?\n1\n";
    assert_eq!(replayed(right.trim_end(), &folder), right);
    for (part, wrong) in [("... b", "... c"), ("...\n", ""), ("$ echo $?\n1\n", ""), ("?\n1", "?\n2")] {
        let block = right.replace(part, wrong);
        assert_ne!(replayed(block.trim_end(), &folder), block);
    }
}

/// The anchors that GitHub gives to a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    headings
        .map(|it| it.replace(' ', "-").replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), ""))
        .collect()
}

/// The file and the anchor of each relative link on a page. The anchor may be empty.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let text = fs::read_to_string(page).unwrap();
    let prose: String = text.split(FENCE).step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
    let written = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let resolved = |link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        (if file.is_empty() { page.to_path_buf() } else { page.with_file_name(file) }, anchor.to_owned())
    };
    written.filter(|link| !link.contains("://")).map(resolved).collect()
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for page in pages() {
        for (target, anchor) in links(&page) {
            let leads = target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor));
            assert!(leads, "{} links to {}#{anchor}", page.display(), target.display());
        }
    }
}

#[test]
fn every_page_is_reachable_from_the_front_door() {
    let mut reached: BTreeSet<PathBuf> = BTreeSet::new();
    let mut waiting = vec![docs().join("README.md")];
    while let Some(page) = waiting.pop() {
        if reached.insert(page.canonicalize().unwrap()) {
            waiting.extend(links(&page).into_iter().map(|(target, _)| target).filter(|target| is_page(target)));
        }
    }
    for page in pages_under(&docs()) {
        assert!(reached.contains(&page.canonicalize().unwrap()), "docs/README.md does not lead to {}", page.display());
    }
}

#[test]
fn the_manual_has_at_most_six_entries() {
    let top = entries(&docs());
    assert!(top.len() <= 6, "a new page belongs in guides, reference or internals: {top:?}");
}

#[test]
fn no_page_for_users_needs_the_shared_folder() {
    let internals = docs().join("internals");
    for page in pages().into_iter().filter(|page| !page.starts_with(&internals)) {
        assert!(!fs::read_to_string(&page).unwrap().contains("../shared"), "{} names ../shared", page.display());
    }
}
