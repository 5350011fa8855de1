//! The first look at a package: what comes first, and what is only counted.

use crate::support::{QUADRATIC_SUM, SUM, package, run};

const MOST_FUNCTIONS: usize = 15;

fn copies(count: usize, template: &str) -> String {
    (0..count).map(|number| template.replace('#', &number.to_string()) + "\n").collect()
}

/// 22 functions that grow, 7 that are constant, and 6 with no bound. What matters most comes last.
fn library() -> String {
    [
        copies(7, "pub fn constant_#() -> u32 { # }"),
        copies(1, "pub fn endless_#(mut n: u64) { while n != 1 { n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 } } }"),
        copies(2, "pub fn spawns_#() { std::thread::spawn(|| {}); }"),
        copies(2, "pub fn through_#(v: &mut [u32]) { writes(v) }"),
        "pub fn writes(v: &mut [u32]) { unsafe { *v.as_mut_ptr() = 0 } }\n".to_owned(),
        copies(19, "pub fn linear_#(v: &[u32]) -> bool { v.contains(&#) }"),
        "pub fn sorts(v: &mut [u32]) { v.sort() }\n".to_owned(),
        QUADRATIC_SUM.replace("sum", "quadratic"),
        "pub fn cubic(v: &[u32]) { for _ in v { quadratic(v); } }\n".to_owned(),
    ]
    .concat()
}

/// The function whose entry this is, if it is one.
fn heading(paragraph: &str) -> Option<&str> {
    let name = paragraph.split_once('(')?.0;
    name.chars().all(|it| it.is_alphanumeric() || it == '_').then_some(name)
}

fn headings(printed: &str) -> Vec<&str> {
    printed.split("\n\n").filter_map(heading).collect()
}

fn numbers(line: &str) -> Vec<usize> {
    line.split(|it: char| !it.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

#[test]
fn the_steepest_functions_come_first_and_then_the_largest_causes() {
    let scratch = package(&library());
    let printed = run(&scratch, "impadt analyze").text();
    assert_eq!(numbers(printed.lines().next().unwrap()), [35, 22, 7, 6], "{printed}");
    assert!(!printed.contains("constant_") && printed.contains("--all"), "{printed}");

    let shown = headings(&printed);
    assert_eq!((&shown[..3], shown.len()), (&["cubic", "quadratic", "sorts"][..], MOST_FUNCTIONS), "{printed}");
    assert!(shown[3..].iter().all(|name| name.starts_with("linear_")), "{printed}");
    let paragraphs = Vec::from_iter(printed.split("\n\n"));
    for entry in paragraphs.iter().filter(|it| heading(it).is_some()) {
        assert!(entry.contains("\n  because ") && entry.contains("[src/lib.rs:"), "{entry}");
    }

    let last_entry = paragraphs.iter().rposition(|it| heading(it).is_some()).unwrap();
    let causes = Vec::from_iter(paragraphs[last_entry..].iter().filter(|it| it.contains("\n  help:")));
    assert_eq!(causes.len(), 3, "{printed}");
    for (cause, (count, origin, line)) in
        causes.iter().zip([(3, "writes", 13), (2, "spawns_0", 9), (1, "endless_0", 8)])
    {
        assert_eq!(numbers(cause)[0], count, "{cause}");
        let place = format!("[src/lib.rs:{line}]");
        assert!(cause.lines().any(|line| line.contains(origin) && line.contains(&place)), "{cause}");
    }
}

#[test]
fn a_flag_lists_every_function_as_for_a_file() {
    let scratch = package(&library());
    let all = run(&scratch, "impadt analyze --all").text();
    assert_eq!(headings(&all).len(), 35, "{all}");
    assert_eq!(all, run(&scratch, "impadt analyze src/lib.rs").text());
}

#[test]
fn a_package_that_lacks_nothing_gets_no_advice() {
    let scratch = package(SUM);
    for (source, count, shown) in [(SUM, 1, &["sum"][..]), ("", 0, &[])] {
        let printed = run(scratch.write("src/lib.rs", source), "impadt analyze").text();
        assert_eq!((numbers(&printed)[0], &*headings(&printed)), (count, shown), "{printed}");
        assert!(!printed.contains("help:"), "{printed}");
    }
}
