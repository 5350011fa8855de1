//! After any edits the engine equals a fresh run, and it redoes only what an edit touches.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::generator::{Program, Recipe};
use super::{analysed, seeds};
use crate::engine::workspace::{Changes, FunctionReport, Options, Workspace};
use crate::execute::interpret::{Environment, Interpreter, Seeded};
use crate::search::Progress;

const FILES: usize = 3;
/// No revision takes this long.
const TIMEOUT: Duration = Duration::from_secs(3_600);

/// Each item's text, and the number of its file.
type Items = Vec<(String, usize)>;

fn load(workspace: &mut Workspace, items: &Items) {
    for file in 0..FILES {
        let texts: Vec<&str> = items.iter().filter(|(_, home)| *home == file).map(|(text, _)| text.as_str()).collect();
        let path = format!("{file}.imp");
        if texts.is_empty() { workspace.remove_file(path) } else { workspace.set_file(path, texts.join("\n")) }
    }
}

/// All that a user can see of a workspace.
fn view(workspace: &Workspace, calls: &[String]) -> String {
    let mut relations = Vec::new();
    crate::export::relations::write(workspace, &mut relations).unwrap();
    let interpreter = Interpreter::new(workspace.project());
    let run = |call: &String| {
        let written = interpreter.read_call(call).ok()?;
        Some(interpreter.evaluate(&written, &mut Environment::new(100, &mut Seeded::new(0))).outcome)
    };
    let runs: Vec<_> = calls.iter().map(run).collect();
    let reports = (workspace.diagnostics(), workspace.functions(), workspace.claims(), runs);
    format!("{}\n{reports:#?}", String::from_utf8(relations).unwrap())
}

fn heading(text: &str) -> &str {
    text.trim_start_matches("private ").split(['(', '=']).next().unwrap_or_default()
}

fn edit(items: &mut Items, original: &Items, recipe: Recipe, rng: &mut Rng) {
    let at = rng.usize(..items.len());
    let namesake = |recipe| Program::new(recipe).items.into_iter().find(|text| heading(text) == heading(&items[at].0));
    match rng.u8(..14) {
        0..4 => items[at].0 = namesake(Recipe { bodies: rng.u64(..), ..recipe }).unwrap_or_default(),
        // Another outline has other signatures, constructors and metrics under the same names.
        4 | 5 => items[at].0 = namesake(Recipe::from_seed(rng.u64(..))).unwrap_or_default(),
        6 => items[at].0.clear(),
        7 => {
            let text = &mut items[at].0;
            text.insert_str(rng.usize(..=text.len()), ["(", " } ", "/*", " def "][rng.usize(..4)]);
        }
        8 => items[at].1 = rng.usize(..FILES),
        9 => items.push((items[at].0.clone(), rng.usize(..FILES))),
        10 => items[at].0 = items[at].0.replacen(" {\n", " ensures allocs <= 2 {\n", 1),
        11 => items.iter_mut().filter(|(_, home)| *home == at % FILES).for_each(|(text, _)| text.clear()),
        _ => items.clone_from(original),
    }
}

/// What a reader of [`Workspace::changes`] knows of a function: its bounds, but not where it has moved to.
fn bounds(report: &FunctionReport) -> (String, String) {
    let cost = crate::CostBounds { because: Vec::new(), ..report.cost.clone() };
    (report.name.clone(), format!("{cost:?} {:?} {}", report.result, report.ends))
}

/// Starts a revision that cannot finish: it is late from the start, or another thread keeps cancelling it.
fn interrupt(live: &mut Workspace, told: &mut BTreeMap<String, String>, by_timeout: bool) -> bool {
    if by_timeout {
        live.count_from(Some(Instant::now() - TIMEOUT - Duration::from_secs(1)));
    }
    let (handle, is_over) = (live.handle(), AtomicBool::new(by_timeout));
    let before = (live.functions(), live.diagnostics());
    let (outcome, meanwhile) = std::thread::scope(|scope| {
        let other = scope.spawn(|| {
            let meanwhile = handle.functions();
            while !is_over.load(Ordering::Relaxed) {
                handle.cancel();
            }
            meanwhile
        });
        let outcome = live.changes();
        is_over.store(true, Ordering::Relaxed);
        (outcome, other.join().unwrap())
    });
    assert!(meanwhile == before.0 || meanwhile == live.functions());
    match outcome {
        Ok(changes) => {
            tell(told, &changes);
            changes
                .functions
                .iter()
                .any(|function| live.findings(&function.name).unwrap().progress != Progress::Finished)
        }
        Err(error) => {
            assert!(error.is_cancelled() && (live.functions(), live.diagnostics()) == before, "{error}");
            true
        }
    }
}

fn tell(told: &mut BTreeMap<String, String>, changes: &Changes) {
    told.retain(|name, _| !changes.removed.contains(name));
    told.extend(changes.functions.iter().map(bounds));
}

/// With `by_timeout`, each edit is followed by a revision that is interrupted. Counts those that left work undone.
fn follows_edits(seed: u64, solves: bool, edits: usize, by_timeout: Option<bool>) -> usize {
    let (recipe, rng) = (Recipe::from_seed(seed), &mut Rng::with_seed(seed));
    let program = Program::new(recipe);
    let calls = program.calls(rng);
    let original: Items = program.items.into_iter().map(|text| (text, rng.usize(..FILES))).collect();
    let options = Options { solves, timeout: by_timeout.map(|_| TIMEOUT), ..Options::default() };
    let mut live = Workspace::open(Options { workers: 1 + seed as usize % 3, ..options.clone() }).unwrap();
    let (mut items, mut told, mut interrupted) = (original.clone(), BTreeMap::new(), 0);
    for step in 0..edits {
        let present: Items = items.iter().filter(|(text, _)| !text.is_empty()).cloned().collect();
        let mut fresh = Workspace::open(options.clone()).unwrap();
        load(&mut fresh, &present);
        load(&mut live, &present);
        if let Some(by_timeout) = by_timeout {
            interrupted += usize::from(interrupt(&mut live, &mut told, by_timeout));
            // Every other time, further edits come before the work is taken up again.
            if step % 2 == 1 {
                edit(&mut items, &original, recipe, rng);
                continue;
            }
        }
        let (changes, _) = (live.changes().unwrap(), fresh.changes().unwrap());
        let (seen, expected) = (view(&live, &calls), view(&fresh, &calls));
        let difference = seen.lines().zip(expected.lines()).find(|(seen, expected)| seen != expected);
        assert!(seen == expected, "seed {seed}, step {step}: {difference:?} in {present:#?}");
        tell(&mut told, &changes);
        assert_eq!(told, fresh.functions().iter().map(bounds).collect(), "seed {seed}, step {step}");
        (0..rng.usize(1..3)).for_each(|_| edit(&mut items, &original, recipe, rng));
    }
    interrupted
}

#[test]
fn the_operator_equals_a_fresh_run_after_each_edit() {
    seeds(10).for_each(|seed| _ = follows_edits(seed, false, 15, None));
}

#[test]
fn the_bounds_equal_a_fresh_run_after_each_edit() {
    seeds(4).for_each(|seed| _ = follows_edits(seed, true, 8, None));
}

#[test]
fn work_that_was_cancelled_or_timed_out_is_taken_up_again() {
    for by_timeout in [false, true] {
        assert!(seeds(3).map(|seed| follows_edits(seed, true, 7, Some(by_timeout))).sum::<usize>() > 0);
    }
}

#[test]
fn a_comment_or_a_move_recompiles_nothing_and_a_body_one_function() {
    for seed in seeds(10) {
        let text = Program::new(Recipe::from_seed(seed)).text();
        let mut workspace = analysed(&text, Options { solves: false, ..Options::default() });
        let mut compiled_after = |path: &str, text: String| {
            workspace.remove_file("main.imp");
            workspace.set_file(path, text);
            workspace.advance().unwrap().stats.compiled
        };
        assert_eq!(compiled_after("main.imp", text.replace('\n', " // a comment\n\n")), 0);
        assert_eq!(compiled_after("moved.imp", text.clone()), 0);
        let (before, last_return) = text.rsplit_once("return").unwrap();
        assert_eq!(compiled_after("moved.imp", format!("{before}tick(17); return{last_return}")), 1);
    }
}

#[test]
fn ifs_in_a_row_give_an_operator_of_linear_size() {
    let size = |ifs: usize| {
        let body: String = (0..ifs)
            .map(|it| format!("if x % {} = y {{ tick(1); x = x + y }} else {{ y = y + 1 }}\n", it + 2))
            .collect();
        let text = format!("def f(x: int, y: int) -> int {{ {body} return x }}");
        let operator = analysed(&text, Options { solves: false, ..Options::default() }).operator(&"f".into()).unwrap();
        crate::export::relations::operator_text(&operator).len()
    };
    let [twenty, forty, eighty] = [20, 40, 80].map(size);
    assert!(forty < twenty * 9 / 4 && eighty < forty * 9 / 4, "{twenty}, {forty} and {eighty} bytes");
}
