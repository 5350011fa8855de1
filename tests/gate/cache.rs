//! Inflicts each fault on the cache, and compares the output with that of `--no-cache`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

use crate::common::{IMPADT, Output, Scratch, expect};
use crate::project::{LINEAR, QUADRATIC};

const CHECK: [&str; 3] = ["check", "--format", "json"];
const FUNCTIONS: u64 = 4;

/// How many functions a run compiled and solved, after seeing that all else is as without a cache.
#[track_caller]
fn work_of(project: &Scratch, output: &Output) -> [u64; 2] {
    let fresh = project.impadt("check --format json --no-cache");
    let [(answer, stats), (expected, _)] = [output, &fresh].map(|output| {
        let mut answer = output.json();
        let stats = answer["stats"].take();
        ((output.status, answer), stats)
    });
    assert_eq!(answer, expected);
    ["compiled", "solved"].map(|count| stats[count].as_u64().unwrap())
}

#[track_caller]
fn work(project: &Scratch) -> [u64; 2] {
    work_of(project, &Output::of(project.command(IMPADT).args(CHECK)))
}

fn warm() -> Scratch {
    let project = Scratch::project("total.imp");
    assert_eq!(work(&project), [FUNCTIONS; 2]);
    project
}

fn files(project: &Scratch, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project.path(".impadt_cache")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

/// `check`, which may write no file of over 512 bytes. The signal for that kills it unless it is ignored.
fn with_small_files(project: &Scratch, prelude: &str) -> Command {
    let mut command = project.command("sh");
    command.args(["-c", &format!("{prelude} ulimit -c 0; ulimit -f 1; exec \"$@\""), "sh", IMPADT]).args(CHECK);
    command
}

#[test]
fn a_restored_cache_serves_another_folder_and_an_edit_costs_what_it_affects() {
    let (first, second) = (warm(), Scratch::project("moved/elsewhere.imp"));
    assert!(fs::read_to_string(first.path(".impadt_cache/CACHEDIR.TAG")).unwrap().starts_with("Signature: 8a477f59"));
    fs::rename(first.path(".impadt_cache"), second.path(".impadt_cache")).unwrap();
    assert_eq!(work(&second), [0, 0]);
    assert_eq!(files(&second, "pack").len(), 1);
    second.write("moved/elsewhere.imp", QUADRATIC);
    assert_eq!(work(&second), [1, 3]);
    second.write("moved/elsewhere.imp", format!("// As it was.\n{LINEAR}"));
    assert_eq!(work(&second), [0, 0]);
}

#[test]
fn an_edit_is_seen_though_size_and_time_stay() {
    let project = warm();
    let modified = project.path("total.imp").metadata().unwrap().modified().unwrap();
    project.write("total.imp", LINEAR.replace("total(rest)", "total(xs  )"));
    fs::File::open(project.path("total.imp")).unwrap().set_modified(modified).unwrap();
    assert_eq!(work(&project)[0], 1);
}

#[test]
fn another_cost_model_shares_no_entry() {
    let project = warm();
    project.write("impadt.toml", "cost = 'ticks'");
    assert_eq!(work(&project), [FUNCTIONS; 2]);
}

#[test]
fn no_cache_neither_reads_nor_writes() {
    let project = warm();
    assert_eq!(work_of(&project, &project.impadt("check --format json --no-cache")), [FUNCTIONS; 2]);
    project.impadt("analyze --no-cache --cache-dir unused").text();
    assert!(!project.path("unused").exists());
}

#[test]
fn a_run_killed_while_it_writes_leaves_no_pack() {
    let project = Scratch::project("total.imp");
    assert_eq!(with_small_files(&project, "").output().unwrap().status.code(), None);
    assert_eq!((files(&project, "tmp").len(), files(&project, "pack").len()), (1, 0));
    assert_eq!([work(&project), work(&project)], [[FUNCTIONS; 2], [0, 0]]);
}

#[test]
fn a_run_may_be_killed_at_any_moment() {
    let started = Instant::now();
    Scratch::project("total.imp").impadt("check");
    let whole = started.elapsed();
    for eighth in 2..=9 {
        let project = Scratch::project("total.imp");
        let mut child = project.command(IMPADT).args(CHECK).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole * eighth / 8);
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!([[FUNCTIONS; 2], [0, 0]].contains(&work(&project)));
    }
}

#[test]
fn runs_at_once_agree_and_all_are_kept() {
    let shared = Scratch::empty();
    // More projects than there may be packs, so that some runs merge while others read.
    let projects: Vec<Scratch> = (0..20).map(|_| Scratch::project("total.imp")).collect();
    let check =
        |project: &Scratch| Output::of(project.command(IMPADT).args(CHECK).arg("--cache-dir").arg(shared.path("")));
    std::thread::scope(|scope| {
        for (number, project) in projects.iter().enumerate() {
            project.write("own.imp", format!("def own() -> int {{ tick({number}) return 0 }}"));
            scope.spawn(|| work_of(project, &check(project)));
        }
    });
    assert!(projects.iter().all(|project| check(project).json()["stats"]["solved"] == 0));
}

#[test]
fn a_full_disk_gives_a_warning_and_leaves_nothing_behind() {
    let project = Scratch::project("total.imp");
    let output = Output::of(&mut with_small_files(&project, "trap '' XFSZ;"));
    expect(&output, 0, &["warning: cannot write the cache in .impadt_cache"]);
    assert_eq!(work_of(&project, &output), [FUNCTIONS; 2]);
    assert!(files(&project, "tmp").is_empty() && files(&project, "pack").is_empty());
}

#[test]
fn a_read_only_cache_is_still_read() {
    let project = warm();
    project.write("total.imp", QUADRATIC);
    // Permissions do not bind root, so then it runs as `nobody`, who needs a copy of the binary within reach.
    let prepare = "cp \"$0\" impadt && chmod -R a+rX . && chmod -R a-w .impadt_cache";
    Output::of(project.command("sh").args(["-c", prepare, IMPADT])).text();
    let mut command = project.command(project.path("impadt").to_str().unwrap());
    if project.path("impadt").metadata().unwrap().uid() == 0 {
        command.uid(65_534);
    }
    let output = Output::of(command.args(CHECK));
    Output::of(project.command("chmod").args(["-R", "u+w", "."])).text();
    expect(&output, 0, &["warning: cannot write the cache", "Permission denied"]);
    assert_eq!(work_of(&project, &output), [1, 3]);
}

#[test]
fn a_damaged_pack_is_recomputed_and_then_whole_again() {
    let damages: [fn(&mut Vec<u8>); 6] = [
        |bytes| bytes.clear(),
        |bytes| bytes.truncate(100),
        |bytes| bytes.truncate(bytes.len() * 3 / 4),
        |bytes| *bytes.last_mut().unwrap() ^= 1,
        |bytes| bytes.fill(0xff),
        |bytes| fastrand::Rng::with_seed(1).fill(&mut bytes[8..]),
    ];
    for damage in damages {
        let project = warm();
        let pack = files(&project, "pack").remove(0);
        let mut bytes = fs::read(&pack).unwrap();
        damage(&mut bytes);
        fs::write(pack, bytes).unwrap();
        assert_ne!(work(&project), [0, 0]);
        assert_eq!(work(&project), [0, 0]);
    }
}

#[test]
fn a_foreign_cache_is_ignored_and_left_alone() {
    let project = warm();
    let pack = files(&project, "pack").remove(0);
    let of_another_build = pack.with_file_name(format!("{0}-{0}.pack", "0".repeat(32)));
    fs::rename(&pack, &of_another_build).unwrap();
    Output::of(project.command("mkfifo").arg(&pack)).text();
    project.write(".impadt_cache/0.6.1/1234", "another tool's");
    assert_eq!([work(&project), work(&project)], [[FUNCTIONS; 2], [0, 0]]);
    assert!(of_another_build.exists() && project.path(".impadt_cache/0.6.1/1234").exists());

    for (place, solved_again) in [("list.imp", FUNCTIONS), (".", 0)] {
        let project = Scratch::project("total.imp");
        let check = || work_of(&project, &project.impadt(&format!("check --format json --cache-dir {place}")))[1];
        assert_eq!([check(), check()], [FUNCTIONS, solved_again]);
        assert!(!project.path(".gitignore").exists());
    }
}

#[test]
fn what_a_timeout_cut_short_is_not_kept() {
    let project = Scratch::project("total.imp");
    let hurried = project.impadt("analyze --format json --timeout 0").json();
    assert!(hurried["functions"].as_array().unwrap().iter().all(|function| function["cost"]["upper"].is_null()));
    assert_eq!(work(&project)[1], FUNCTIONS);
}

#[test]
fn watch_starts_from_the_cache() {
    let project = warm();
    let mut watch = project.command(IMPADT).args(["watch", "--format", "json"]).stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(watch.stdout.take().unwrap()).lines().next();
    watch.kill().and_then(|()| watch.wait()).unwrap();
    let first: Value = serde_json::from_str(&line.unwrap().unwrap()).unwrap();
    assert_eq!(first["functions"], project.impadt("analyze --format json --no-cache").json()["functions"]);
    assert_eq!([&first["stats"]["compiled"], &first["stats"]["solved"]], [0, 0]);
}
