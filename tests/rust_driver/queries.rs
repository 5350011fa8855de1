//! The relations of `query`, on Rust.

use crate::common::Scratch;
use crate::support::{SUM, add_library, run};

const SOURCE: &str = "fn small(x: u32) -> u32 { x + 1 }
pub fn direct(x: u32) -> u32 {
    small(x)
}
pub fn in_closure(v: &[u32]) -> u32 {
    v.iter()
        .map(|x| small(*x))
        .sum()
}
pub fn unbounded(v: &mut Vec<u32>) {
    unsafe { *v.as_mut_ptr() = 0 };
    direct(1);
    v.remove(0);
}
pub struct Queue(Vec<u32>);
impl Queue {
    pub fn take(&mut self) -> u32 {
        self.0.remove(0)
    }
}
pub fn drain(queue: &mut Queue, out: &mut Vec<u32>) {
    out.push(queue.take());
}
pub fn caller(queue: &mut Queue) {
    drain(queue, &mut Vec::new());
}
pub fn generic(action: impl Fn()) {
    action()
}
";

fn ask(goal: &str) -> String {
    Scratch::new(&[("a.rs", SOURCE)]).ask(goal, &["a.rs"])
}

#[test]
fn calls_are_those_of_the_source() {
    let calls = "caller drain, direct small, drain Queue::take, in_closure small, unbounded direct";
    assert_eq!(ask("calls(Caller, Callee)"), calls);
    let sites = "caller drain 25, direct small 3, drain Queue::take 22, in_closure small 7, unbounded direct 12";
    assert_eq!(ask("call_site(Caller, Callee, Line, _)"), sites);
    assert_eq!(ask("call_site(_, 'small', Line, Column)"), "3 5, 7 18");
}

#[test]
fn calls_of_the_standard_library_have_a_relation_of_their_own() {
    assert_eq!(ask("library_call(Function, 'Vec::remove', Line, _)"), "Queue::take 18, unbounded 13");
    assert_eq!(ask("library_call('drain', Callee, Line, _)"), "Vec::push 22");
    assert_eq!(ask("library_call(_, Callee, _, _), function(Callee)"), "");
}

#[test]
fn assumptions_pass_to_callers() {
    assert_eq!(ask("assumes(Function, _Text), contains('amortised', _Text)"), "caller, drain");
    assert_eq!(ask("assumes(Function, _Text), !contains('amortised', _Text)"), "generic");
}

#[test]
fn a_crate_that_is_not_listed_counts_as_a_library() {
    let scratch = Scratch::new(&[("Cargo.toml", "[workspace]\nmembers = [\"app\", \"base\"]\nexclude = [\"tools\"]")]);
    let needs = "[dependencies]\nbase.path = \"../base\"\ntools.path = \"../tools\"";
    add_library(&scratch, "app", needs, "pub fn both(v: &[u32]) {\n    base::sum(v);\n    tools::sum(v);\n}");
    add_library(&scratch, "base", "", SUM);
    add_library(&scratch, "tools", "", SUM);
    let rows =
        |flag: &str, goal: &str| run(&scratch, &format!("impadt query {flag} --format tsv --goal {goal}")).text();
    assert_eq!(rows("--workspace", "call_site"), "app::both\tbase::sum\t2\t5\n");
    assert_eq!(rows("--workspace", "library_call('app::both',Callee,Line,Column)"), "tools::sum\t3\t5\n");
    assert_eq!(rows("-p app", "calls"), "");
    assert_eq!(rows("-p app", "library_call"), "both\tbase::sum\t2\t5\nboth\ttools::sum\t3\t5\n");
}
