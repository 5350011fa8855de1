//! A program that names all of the library of f627474, and compiles against it. It is never edited.

use std::path::PathBuf;
use std::time::Duration;

use impadt::{
    Changes, ConditionalBound, CostBounds, CostModel, Diagnostic, EngineError, FunctionReport, Options, ResultBounds,
    Severity, Stats, Workspace,
};

fn is_data<T: Clone + std::fmt::Debug + PartialEq + Send + Sync + Unpin + std::panic::UnwindSafe>() {}
fn is_stored<T: Eq + serde::Serialize + serde::de::DeserializeOwned>() {}
fn is_key<T: Ord + serde::Serialize>() {}
fn is_copied<T: Copy + std::hash::Hash>() {}
fn is_error<T: std::error::Error + Eq + 'static>() {}
fn is_sent<T: Send>() {}

#[test]
fn it_compiles_and_runs() -> Result<(), EngineError> {
    is_data::<(
        Changes,
        ConditionalBound,
        CostBounds,
        CostModel,
        Diagnostic,
        EngineError,
        FunctionReport,
        ResultBounds,
        Stats,
    )>();
    is_stored::<(ConditionalBound, CostBounds, CostModel, FunctionReport, ResultBounds)>();
    is_key::<(CostModel, Diagnostic, Severity)>();
    is_copied::<(CostModel, Severity)>();
    is_error::<EngineError>();
    is_sent::<(Workspace, Options)>();

    let mut options = Options::default();
    options.cost = "calls".parse::<CostModel>().map_err(|why: String| why).unwrap();
    (options.workers, options.timeout, options.cache_dir) = (2_usize, None::<Duration>, None::<PathBuf>);
    assert_eq!((options.cost.to_string(), CostModel::default().to_string()), ("calls".into(), "calls+ticks".into()));
    let mut workspace = Workspace::open(options.clone())?;
    workspace.set_file("down.imp", "def down(n: int) -> int { if n = 0 { return 0 } return down(n - 1) }");
    workspace.set_file(String::from("bad.imp"), String::from("def"));

    let Changes { revision, functions, removed, diagnostics, stats, .. } = workspace.changes()?;
    let _: (u64, Vec<String>) = (revision, removed);
    assert_eq!((&functions, &diagnostics), (&workspace.functions(), &workspace.diagnostics()));
    let Stats { parsed_files, compiled, solved, elapsed_ms, .. } = stats;
    assert_eq!(([parsed_files, compiled, solved], elapsed_ms > Stats::default().elapsed_ms), ([2_usize, 1, 1], true));

    let stored: FunctionReport = serde_json::from_str(&serde_json::to_string(&functions[0]).unwrap()).unwrap();
    assert_eq!(stored, functions[0]);
    let FunctionReport { name, file, line, parameters, cost, reason_line, result, ends, calls, digest, .. } = stored;
    let _: ([String; 3], [Vec<String>; 2], bool) = ([name, file, digest], [parameters, calls], ends);
    assert_eq!((line, reason_line, cost == CostBounds::default()), (1_usize, Some(1_usize), false));
    let CostBounds { upper, lower, class, reason, conditional, expected, .. } = cost;
    let _: [Option<String>; 5] = [upper, lower, class, reason, expected];
    let ConditionalBound { condition, upper, class, .. } = conditional[0].clone();
    assert_eq!([condition, upper, class], ["n >= 0", "n", "O(n)"]);
    let ResultBounds { measure, lower, upper, .. } = result[0].clone();
    assert_eq!((measure, lower, upper), ("result".into(), Some(String::from("0")), Some(String::from("0"))));

    assert!(diagnostics[0].to_string().contains("bad.imp"));
    let Diagnostic { file, line, column, end_line, end_column, severity, code, message, hint, .. } =
        diagnostics[0].clone();
    let _: ([String; 2], [usize; 4], Option<String>) = ([file, message], [line, column, end_line, end_column], hint);
    assert_eq!((severity, severity < Severity::Warning, code), (Severity::Error, true, "syntax"));

    workspace.remove_file("down.imp");
    assert_eq!(workspace.changes()?.removed, ["down"]);
    Ok(())
}
