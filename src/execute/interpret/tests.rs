//! Tests of the interpreter, each a small program.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::compile::typing::{Definition, TypeDefinition};
use crate::front::imp::lower_file;

/// A program of one file, with no engine behind it.
#[derive(Default)]
pub struct SingleFile {
    pub items: BTreeMap<Name, Item>,
    values: BTreeMap<Name, Definition>,
    types: BTreeMap<Name, TypeDefinition>,
}

impl SingleFile {
    pub fn new(text: &str) -> SingleFile {
        let crate::facts::FileFacts { items, problems, .. } = lower_file(text);
        assert_eq!(problems, [], "in {text}");
        let mut program = SingleFile::default();
        for item in items.into_iter().map(|lowered| lowered.item) {
            let mut constructors = Vec::new();
            for (node, definition) in Definition::all_in(&item) {
                if let Definition::Constructor { fields, .. } = &definition {
                    constructors.push((item.name_at(node), fields.clone()));
                }
                assert!(program.values.insert(item.name_at(node), definition).is_none(), "a name is defined twice");
            }
            if item.function().is_some() {
                program.items.insert(item.name.clone(), item);
            } else {
                program.types.insert(item.name, TypeDefinition { constructors, is_broken: false });
            }
        }
        program
    }
}

impl Scope for SingleFile {
    fn value(&self, name: &str) -> Option<&Definition> {
        self.values.get(name)
    }

    fn declared_type(&self, name: &str) -> Option<&TypeDefinition> {
        self.types.get(name)
    }
}

impl Program for SingleFile {
    fn function(&self, name: &str) -> Option<Item> {
        self.items.get(name).cloned()
    }
}

const LISTS: &str = "
    type List = { Nil | Cons(int, List) }
    type Tree = { Leaf | Node(Tree, int, Tree) }
    type Never = { More(Never) }
    metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }
    def range(n: int) -> List { if n <= 0 { return Nil } return Cons(n, range(n - 1)) }
";

fn with_interpreter<T>(text: &str, test: impl FnOnce(&Interpreter) -> T) -> T {
    test(&Interpreter::new(&SingleFile::new(&format!("{LISTS}{text}"))))
}

fn run_in(interpreter: &Interpreter, call: &str) -> Run {
    interpreter.evaluate(&interpreter.read_call(call).unwrap(), &mut Environment::new(4_000_000, &mut Seeded::new(0)))
}

fn run(text: &str, call: &str) -> Run {
    with_interpreter(text, |interpreter| run_in(interpreter, call))
}

/// The outcome, then calls, ticks, arith and allocs.
fn summary(text: &str, call: &str) -> String {
    let Run { outcome, meter, .. } = run(text, call);
    let outcome = outcome.map_or_else(|stop| stop.to_string(), |value| value.to_string());
    format!("{outcome} {:?}", Resource::ALL.map(|resource| meter.cost(CostModel::only(resource))))
}

#[test]
fn charges_each_resource_but_not_metrics_or_arguments() {
    assert_eq!(summary("", "range(2)"), "Cons(2, Cons(1, Nil)) [2, 0, 5, 2]");
    let text = "def f(xs: List) -> int { let n = len(xs); while n > 0 { tick(n); n = n / 2 } return max(-n, 4, 1) }";
    assert_eq!(summary(text, "f(range(5))"), "4 [3, 8, 12, 0]");
}

#[test]
fn follows_the_rules_of_arithmetic_and_scope() {
    let value = |body: &str| run(&format!("def f() -> int {{ {body} }}"), "f()").outcome.unwrap().to_string();
    assert_eq!(value("return -7 / 2 * 100 + 7 % -2 * 10 + 5 ^ -1"), "-409");
    assert_eq!(value("return 2 ^ 70 + bits(-8) + log2(9) + abs(-1)"), "1180591620717411303433");
    assert_eq!(value("let x = 1; if true { let x = x + 1; x = 7 } return x"), "1");
    assert_eq!(value("if false and 1 / 0 = 0 or true or 1 / 0 = 0 { return 1 } return 0"), "1");
    assert_eq!(value("let x = top; return x - x"), "0");
    assert_eq!(value("match range(3) { Nil => return 0 | _ => let y = 2; return y }"), "2");
}

#[test]
fn says_why_a_run_stopped_and_keeps_its_cost() {
    let stopped = |body: &str| summary(&format!("def f() -> int {{ tick(3); {body}; return 0 }}"), "f()");
    assert_eq!(stopped("assume(1 > 2)"), "an `assume` failed [0, 3, 0, 0]");
    assert_eq!(stopped("let x = 1 % 0"), "it divided by zero [0, 3, 0, 0]");
    assert_eq!(stopped("let x: Never = top"), "it asked `top` for a type that has no value [0, 3, 0, 0]");
    assert_eq!(stopped("while true { }"), "it ran out of fuel [4000000, 3, 0, 0]");
    assert_eq!(stopped("let x = 3 ^ 99999999999"), "an integer grew past 16777216 bits [0, 3, 0, 0]");
    assert_eq!(stopped("let x = y"), "`f` has an error [0, 0, 0, 0]");
}

#[test]
fn keeps_the_peak_of_each_model() {
    let meter =
        run("def f() -> int { tick(5); tick(-9); let xs = range(7); tick(3); tick(-20); return 0 }", "f()").meter;
    let both = |model: &str| [meter.peak(model.parse().unwrap()), meter.cost(model.parse().unwrap())];
    assert_eq!(format!("{:?}", ["ticks", "calls+ticks", "calls"].map(both)), "[[5, -21], [7, -13], [8, 8]]");
}

#[test]
fn handles_a_list_of_a_million_on_a_small_stack() {
    let text = "def f(xs: List) -> int { return len(xs) + size(xs) + depth(xs) }";
    assert_eq!(run(text, "f(range(1000000))").outcome, Ok(Value::from(3_000_000)));
    let lists = [0, 1].map(|_| run("", "range(1000000)").outcome.unwrap());
    assert_eq!(lists[0], lists[1]);
    assert!(lists[0].to_string().ends_with(&format!("Cons(1, Nil{}", ")".repeat(1_000_000))));
}

#[test]
fn measures_shared_values_without_walking_them() {
    let text = "def full(n: int) -> Tree { if n = 0 { return Leaf } let t = full(n - 1); return Node(t, n, t) }";
    let trees = [0, 1].map(|_| run(text, "full(100)").outcome.unwrap());
    assert_eq!(trees[0].size().to_string(), ((1u128 << 100) - 1).to_string());
    assert_eq!(trees[0], trees[1]);
    assert_eq!(format!("{:.9}", trees[0]), "Node(Node(…");
}

#[test]
fn evaluates_contracts() {
    let text = "def f(n: int) -> List requires n != 0 requires 9 / n > 0
        ensures len(result) = n ensures cost <= n ensures cost <= O(n) ensures top > 0
        { tick(9); tick(-10); assume(n < 5); return range(n) }";
    with_interpreter(text, |interpreter| {
        let admits = |n: i64| interpreter.meets_requires(&"f".into(), &[n.into()], 100);
        assert_eq!([0, 3, 10].map(admits), [Some(false), Some(true), Some(false)]);
        let (model, returned, cut) = (CostModel::default(), run_in(interpreter, "f(3)"), run_in(interpreter, "f(6)"));
        let claims = |run: &Run, moment| [0, 1, 2, 3].map(|at| interpreter.meets_ensures(run, at, moment, model, 100));
        assert_eq!(claims(&returned, returned.meter.totals()), [Some(true), Some(true), None, None]);
        assert_eq!(claims(&cut, cut.meter.at_peak(model)), [None, Some(false), None, None]);
    });
}

impl Observer for Vec<String> {
    fn enter(&mut self, function: &Name, arguments: &[Value], spent: &Totals) {
        self.push(format!("{function}{arguments:?}@{}", spent.cost(CostModel::default())));
    }
    fn leave(&mut self, result: &Value, spent: &Totals) {
        self.push(format!("{result}@{}", spent.cost(CostModel::default())));
    }
}

#[test]
fn tells_an_observer_of_calls_outside_metrics() {
    let (mut events, mut choices) = (Vec::<String>::new(), Undecided);
    with_interpreter("def f(xs: List) -> List { return range(len(xs)) }", |interpreter| {
        let mut environment = Environment { observer: Some(&mut events), ..Environment::new(99, &mut choices) };
        interpreter.evaluate(&interpreter.read_call("f(range(1))").unwrap(), &mut environment);
    });
    assert_eq!(events.join(" "), "f[Cons(1, Nil)]@0 range[1]@1 range[0]@2 Nil@2 Cons(1, Nil)@2 Cons(1, Nil)@2");
}

#[test]
fn locates_errors_in_a_written_call() {
    let error = |call: &str| with_interpreter("", |it| it.read_call(call).err().map(|it| (it.message, it.place.start)));
    assert_eq!(error("range(Nil)"), Some(("expected `int`, found `List`".to_owned(), 6)));
    assert_eq!(error("range()"), Some(("`range` takes 1 value, not 0".to_owned(), 0)));
    assert_eq!(error("1 + 2"), Some(("expected a call".to_owned(), 0)));
}

#[test]
fn makes_every_sequence_of_choices_once() {
    let text = "def f() -> int { let unread: Tree = top; if flip(1/3) or flip(0) { return top } return len(top) + 10 }";
    with_interpreter(text, |interpreter| {
        let (mut choices, mut results) = (Exhaustive::new(-1..=1, 2), Vec::new());
        while results.is_empty() || choices.advance() {
            results.push(interpreter.call(&"f".into(), &[], &mut Environment::new(99, &mut choices)).outcome.unwrap());
        }
        assert_eq!(results, [-1, 0, 1, 10, 11].map(Value::from));
    });
}

#[test]
fn flips_with_the_stated_chance() {
    let text = "def f(n: int) -> int { while n > 0 { if flip(1/10) { tick(1) } n = n - 1 } return 0 }";
    let heads = run(text, "f(10000)").meter.cost(CostModel::only(Resource::Ticks));
    assert!((900..1100).contains(&heads.to_i64().unwrap()));
}

#[test]
fn lists_small_values_in_order() {
    with_interpreter("type Bool = { Yes | No }", |interpreter| {
        let list = |types: &[&str], most| {
            let types: Vec<Name> = types.iter().map(|ty| Name::from(*ty)).collect();
            interpreter.universe().smallest_tuples(&types, most).iter().map(|it| format!("{it:?}")).collect::<Vec<_>>()
        };
        assert_eq!(list(&["List", "int"], 4), ["[Nil, 0]", "[Cons(0, Nil), 0]", "[Nil, 1]", "[Nil, -1]"]);
        assert_eq!((list(&["Bool", "Bool"], 9).len(), list(&["int", "Never"], 9).len()), (4, 0));
        assert_eq!(list(&["Tree", "List"], 500).into_iter().collect::<BTreeSet<_>>().len(), 500);
    });
}

#[test]
fn draws_values_of_the_size_asked_for() {
    let text = "type Rows = { End | Row(List, Rows) } type Rose = { Rose(int, Forest) | Odd(Never) }
        type Forest = { Bare | Grove(Rose, Forest) }";
    with_interpreter(text, |interpreter| {
        let (rng, mut depths) = (&mut Rng::with_seed(1), BTreeSet::new());
        let mut draw = |ty: &str, size| interpreter.universe().random(&ty.into(), size, Style::random(rng), rng);
        for size in 0..60 {
            for ty in ["List", "Tree", "Rows"] {
                assert_eq!(draw(ty, size).unwrap().size(), (size as i64).into());
            }
            assert!(draw("Rose", size).unwrap().size() <= (size.max(1) as i64).into());
            depths.insert(draw("Tree", 63).unwrap().depth());
        }
        assert_eq!((depths.first(), depths.last()), (Some(&6), Some(&63)));
        assert_eq!(draw("List", 200_000).unwrap().depth(), 200_000);
        assert_eq!(draw("Never", 5), None);
    });
}
