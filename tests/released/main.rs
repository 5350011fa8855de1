//! What users stored with a release, or wrote against it, keeps working. Each release has a folder here, named by its
//! commit, with files that its own binary saved. They are never saved again.

#[path = "../common/mod.rs"]
pub mod common;
#[path = "f627474/library.rs"]
mod library;

use std::fs;
use std::path::Path;

use common::{ROOT, Scratch, expect};

const PROJECTS: [(&str, &str); 3] =
    [("program", "ledger.imp"), ("rewriting", "problem.ari"), ("transitions", "problem.ari")];

fn copy(project: &str) -> Scratch {
    let scratch = Scratch::empty();
    for entry in fs::read_dir(Path::new(ROOT).join("tests/released/f627474").join(project)).unwrap().map(Result::unwrap)
    {
        scratch.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    scratch
}

#[test]
fn its_proofs_verify_the_bounds_of_its_baselines() {
    for (project, source) in PROJECTS {
        let project = copy(project);
        let saved: serde_json::Value =
            serde_json::from_slice(&fs::read(project.path("baseline.json")).unwrap()).unwrap();
        let verified = project.impadt(&format!("verify {source} --proofs proofs.json --format json"));
        expect(&verified, 0, &["\"failures\":[]"]);
        let bounds = |report: &serde_json::Value| {
            let functions = report["functions"].as_array().unwrap().iter();
            functions.map(|it| [&it["name"], &it["digest"], &it["cost"]["upper"]].map(Clone::clone)).collect::<Vec<_>>()
        };
        assert_eq!(bounds(&verified.json()), bounds(&saved));
    }
}

#[test]
fn its_baselines_and_its_configuration_guard() {
    for (project, source) in PROJECTS {
        let checked = copy(project).impadt(&format!("check {source} --baseline baseline.json")).text();
        assert!(checked.ends_with(", 0 regressions\n"), "{checked}");
    }
    let project = copy("program");
    let source = fs::read_to_string(project.path("ledger.imp")).unwrap();
    project.write(
        "ledger.imp",
        source
            .replace("search(0, count(xs))", "pairs(xs, xs)")
            .replace("1 + leftmost(left)", "size(t) + leftmost(left) + leftmost(left)"),
    );
    let parts = ["`lookup` grew from O(len(xs)) to O(len(xs)^2)", "(allowed)", "1 regression"];
    expect(&project.impadt("check --baseline baseline.json"), 1, &parts);
}
