//! Compares translations with direct rewriting, on systems written for a purpose and on random ones.

#[path = "../../../tests/naive/mod.rs"]
mod naive;

use fastrand::Rng;
use naive::{Tree, rewriting, transitions};

use crate::base::cost::{CostModel, Resource};
use crate::base::limits::with_large_stack;
use crate::base::name::Name;
use crate::compile::typing::{self, Scope};
use crate::execute::interpret::tests::SingleFile;
use crate::execute::interpret::{Environment, Exhaustive, Interpreter, Stop, Value};

const ITS: &str = "(format LCTRS) (theory Ints) (fun f (-> Int Int Int)) (fun g (-> Int Int Int)) (entrypoint f)";
const TRS: &str = "(format TRS) (fun f 1) (fun g 2) (fun h 2) (fun a 0) (fun b 0) (fun s 1) (fun c 2)";

fn translate(text: &str) -> super::Read<String> {
    super::translate(text).map(|text| text.source)
}

fn translated(text: &str) -> SingleFile {
    let source = translate(text).unwrap_or_else(|problem| panic!("{problem:?} in {text}"));
    let program = SingleFile::new(&source);
    program.items.values().for_each(|item| assert_eq!(typing::check(item, &program).problems, [], "in {source}"));
    program
}

/// The most ticks of any run with `top` within `reach` of 0, and whether the search was complete.
fn most_ticks(program: &SingleFile, function: &str, arguments: &[Value], reach: i64) -> (u64, bool) {
    let (interpreter, mut choices) = (Interpreter::new(program), Exhaustive::new(-reach..=reach, 1));
    let (mut most, mut is_complete) = (0, true);
    for _ in 0..5_000 {
        let run = interpreter.call(&function.into(), arguments, &mut Environment::new(200, &mut choices));
        most = most.max(run.meter.peak(CostModel::only(Resource::Ticks)).to_i64().unwrap() as u64);
        is_complete &= run.outcome != Err(Stop::OutOfFuel);
        if !choices.advance() {
            return (most, is_complete);
        }
    }
    (most, false)
}

/// A term as a value of a type. Each ill-sorted part becomes the smallest value of its place, and clears `fits`.
fn as_value(program: &SingleFile, term: &Tree, ty: &Name, fits: &mut bool) -> Value {
    let constructors = &program.declared_type(ty).unwrap().constructors;
    let is_its = |name: &Name| name.trim_end_matches(char::is_numeric).eq_ignore_ascii_case(&term.head);
    let Some((name, fields)) = constructors.iter().find(|(name, _)| is_its(name)) else {
        *fits = false;
        return Interpreter::new(program).universe().smallest_tuples(std::slice::from_ref(ty), 1)[0][0].clone();
    };
    Value::construct(
        name.clone(),
        term.parts.iter().zip(fields).map(|(it, ty)| as_value(program, it, ty, fits)).collect(),
    )
}

/// As [`most_ticks`] for a start term, and whether that is well sorted.
fn most_ticks_from(program: &SingleFile, start: &Tree) -> (u64, bool, bool) {
    let (item, mut fits) = (&program.items[start.head.as_str()], true);
    let parameters = start.parts.iter().zip(&item.function().unwrap().parameters);
    let arguments: Vec<Value> =
        parameters.map(|(it, (_, ty))| as_value(program, it, &item.name_at(*ty), &mut fits)).collect();
    let (most, is_complete) = most_ticks(program, &start.head, &arguments, 1);
    (most, is_complete, fits)
}

fn cost_of(rules: &str, start: &str) -> u64 {
    most_ticks_from(&translated(&format!("{TRS} {rules}")), &Tree::read_all(start)[0]).0
}

#[test]
fn writes_a_readable_program() {
    let text = "(format TRS) (fun + 2) (fun |0| 0) (fun s 1) (fun nil 0) (fun :: 2) (fun if 1)
        (rule (+ |0| y) y) (rule (+ (s x) y) (s (+ x y)))
        (rule (if (:: x nil)) x :cost 0) (rule (if (:: x (:: y zs))) (+ x (if (:: y zs))))";
    let expected = "
type Nat = { Zero | S(Nat) | StuckNat }
type List = { Nil | Cons(Nat, List) }

// +
def plus(nat: Nat, y: Nat) -> Nat {
  match nat {
    | Zero => { tick(1); return y }
    | S(x) => { tick(1); return S(plus(x, y)) }
    | _ => { return StuckNat }
  }
}

// if
def if1(list: List) -> Nat {
  match list {
    | Cons(x, list2) => {
      match list2 {
        | Nil => { return x }
        | Cons(y, zs) => { tick(1); return plus(x, if1(list2)) }
      }
    }
    | _ => { return StuckNat }
  }
}
";
    let translation = translate(text).unwrap();
    assert_eq!(translation.split_once('\n').unwrap().1, expected);
}

#[test]
fn goes_on_after_a_call_that_no_rule_matches() {
    assert_eq!(cost_of("(rule (f a) a) (rule (h x y) x) (rule (g x y) (h (f b) (f a)))", "(g a a)"), 3);
}

#[test]
fn lets_any_overlapping_rule_fire() {
    assert_eq!(cost_of("(rule (f x) a) (rule (f (s x)) (f x) :cost 5)", "(f (s (s a)))"), 11);
}

#[test]
fn a_free_loop_hides_no_cost_beside_it() {
    let rules = "(rule (f x) (f x) :cost 0) (rule (h (s x) y) (h x y)) (rule (g x y) (c (f x) (h x y)))";
    assert_eq!(cost_of(rules, "(g (s (s (s a))) a)"), 4);
    let descending = translate(&format!("{TRS} (rule (g (s x) (s y)) (g y x) :cost 0)")).unwrap();
    assert!(!descending.contains("top"));
}

#[test]
fn stays_small_when_rules_test_different_arguments() {
    let rule = |at: usize| {
        let patterns: Vec<String> =
            (0..30).map(|it| if it == at { "a".to_owned() } else { format!("x{it}") }).collect();
        format!("(rule (wide {}) a)", patterns.join(" "))
    };
    let text = format!("{TRS} (fun wide 30) {}", (0..30).map(rule).collect::<String>());
    assert!(translate(&text).unwrap().len() < 2 * text.len());
    translated(&text);
}

fn random_term(
    rng: &mut Rng,
    symbols: &[(&str, usize)],
    height: usize,
    leaf: &mut dyn FnMut(&mut Rng) -> String,
) -> String {
    let (name, arity) = *rng.choice(symbols).unwrap();
    if height == 0 || rng.u8(..3) == 0 {
        return leaf(rng);
    }
    let parts: String = (0..arity).map(|_| format!(" {}", random_term(rng, symbols, height - 1, leaf))).collect();
    if arity == 0 { name.to_owned() } else { format!("({name}{parts})") }
}

fn random_rule(rng: &mut Rng) -> String {
    let symbols = [("f", 1), ("g", 2), ("h", 2), ("a", 0), ("b", 0), ("s", 1), ("c", 2)];
    let ((function, arity), mut leaves) = (symbols[rng.usize(..3)], vec!["a".to_owned()]);
    let mut variable = |_: &mut Rng| {
        leaves.push(format!("x{}", leaves.len()));
        leaves[leaves.len() - 1].clone()
    };
    let patterns: Vec<String> = (0..arity).map(|_| random_term(rng, &symbols[3..], 2, &mut variable)).collect();
    let right = random_term(rng, &symbols, 3, &mut |rng| rng.choice(&leaves).unwrap().clone());
    format!("(rule ({function} {}) {right} :cost {})\n", patterns.join(" "), [0, 1, 1, 1, 2][rng.usize(..5)])
}

#[test]
fn random_rewriting_systems_cost_what_their_translations_do() {
    let (mut exact, mut ill_sorted) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let text = format!("{TRS}\n{}", (0..rng.usize(3..9)).map(|_| random_rule(rng)).collect::<String>());
        let (system, program) = (rewriting::System::read(&text), translated(&text));
        for start in (0..8).filter_map(|_| system.start_term(rng)) {
            let Some(real) = system.longest(&start, 500) else { continue };
            match most_ticks_from(&program, &start) {
                (_, false, _) => {}
                (ticks, _, true) => {
                    assert_eq!(ticks, real, "from {start} in {text}");
                    exact += usize::from(real > 1);
                }
                (ticks, _, false) => {
                    assert!(ticks >= real, "from {start} in {text}");
                    ill_sorted += usize::from(real > 1);
                }
            }
        }
    }
    assert!(exact > 100 && ill_sorted > 100, "only {exact} and {ill_sorted} were compared");
}

#[test]
fn guards_and_updates_mean_what_the_theory_says() {
    let operators = [("+", 2), ("+", 3), ("-", 1), ("-", 2), ("-", 3), ("*", 2), ("abs", 1)];
    let term = |rng: &mut Rng| {
        let plain =
            random_term(rng, &operators, 2, &mut |rng| ["x", "y", "x", "1", "-2", "free"][rng.usize(..6)].to_owned());
        match rng.usize(..6) {
            at @ (0 | 1) => format!("({} {plain} {})", ["div", "mod"][at], ["2", "-3", "(- 2)"][rng.usize(..3)]),
            _ => plain,
        }
    };
    let mut comparison = |rng: &mut Rng| {
        let operands: Vec<String> = (0..rng.usize(2..4)).map(|_| term(rng)).collect();
        format!("({} {})", ["<", "<=", "=", ">=", ">", "distinct"][rng.usize(..6)], operands.join(" "))
    };
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let guard = random_term(rng, &[("and", 2), ("or", 2), ("not", 1), ("=>", 2)], 2, &mut comparison);
        let text = format!(
            "{ITS} (rule (f x y) (g {} 0) :guard (exists ((free Int)) {guard}))
             (rule (g u v) (g (- u 1) v) :guard (< 0 u 9)) (rule (g u v) (g 0 v) :guard (< u 0) :cost 20)",
            term(rng).replace("free", "other"),
        );
        let (system, program) = (transitions::System::read(&text), translated(&text));
        for _ in 0..6 {
            let start: Vec<i64> = (0..system.arity).map(|_| rng.i64(-5..=5)).collect();
            let real = system.longest(&start.iter().map(|it| i128::from(*it)).collect::<Vec<_>>(), 1, 9_999);
            let arguments: Vec<Value> = start.iter().copied().map(Value::from).collect();
            assert_eq!(
                most_ticks(&program, &system.entry, &arguments, 1),
                (real.unwrap(), true),
                "{start:?} in {text}"
            );
        }
    }
}

#[test]
fn keeps_every_step_of_the_harder_operators() {
    let fires = |left: &str, guard: &str, x: i64, y: i64| {
        let program = translated(&format!("{ITS} (rule {left} (g 0 0) :guard {guard})"));
        most_ticks(&program, "f", &[x.into(), y.into()], 4).0 == 1
    };
    for (x, y, wanted) in (-4..=4).flat_map(|x| (-3..=3).flat_map(move |y| [-2, 0, 1].map(|wanted| (x, y, wanted)))) {
        let holds = |guard: &str| fires("(f x y)", &format!("(= {wanted} {guard})"), x, y);
        assert_eq!(holds("(div x (+ y 0))"), y == 0 || i64::div_euclid(x, y) == wanted);
        assert_eq!(holds("(mod x y)"), y == 0 || i64::rem_euclid(x, y) == wanted);
        assert_eq!(holds("(ite (or (< x y) false) x y)"), x.min(y) == wanted);
        assert_eq!(holds("(- (^ (- x) 2) 3)"), x * x - 3 == wanted);
    }
    assert!(fires("(f x y)", "(and (exists ((x Int)) (= x 3)) (= x 1))", 1, 0));
    assert!(fires("(f x y)", "(not (exists ((z Int)) (= x (* 2 z))))", 1, 0));
    assert_eq!([(2, 2), (2, 3)].map(|(x, y)| fires("(f x x)", "true", x, y)), [true, false]);
    assert_eq!([(2, 2), (2, 3)].map(|(x, y)| fires("(f 2 (+ z 1))", "(= z 2)", x, y)), [false, true]);
}

#[test]
fn says_what_is_wrong_and_where() {
    let cases = [
        ("", "", "syntax", ""),
        ("", "(format CTRS oriented)", "unsupported", "(format CTRS oriented)"),
        (TRS, "(rule (f x) x", "syntax", "("),
        (TRS, "(rule (f |x) x)", "syntax", "|"),
        (TRS, "(fun f 3)", "duplicate", "f"),
        (TRS, "(rule (f x y) x)", "arity", "(f x y)"),
        (TRS, "(rule x a)", "unsupported", "x"),
        (TRS, "(rule (g y y) a)", "unsupported", "y"),
        (TRS, "(rule (f (f x)) x)", "unsupported", "(f x)"),
        (TRS, "(rule (f x) z)", "unsupported", "z"),
        (TRS, "(rule (f x) (x a))", "unsupported", "(x a)"),
        (TRS, "(rule (f x) x :cost -1)", "unsupported", "-1"),
        (ITS, "(rule (f x y) (g x y) :cost x)", "unsupported", "x"),
        (ITS, "(rule (f x y) (g (g x y) y))", "unsupported", "(g x y)"),
        (ITS, "(rule (f x y) (+ x y))", "unsupported", "(+ x y)"),
        (ITS, "(rule (f x y) (g x y) :guard x)", "unsupported", "x"),
        (ITS, "(fun p (-> Bool Int))", "unsupported", "(-> Bool Int)"),
        (ITS, &"(".repeat(100_000), "limit", "("),
    ];
    for (heading, rest, code, place) in cases {
        let text = format!("{heading}{rest}");
        let problem = translate(&text).unwrap_err();
        assert_eq!((problem.code.name(), &text[problem.place.range()]), (code, place), "in {rest:.80}");
    }
}

#[test]
fn translates_the_deepest_and_longest_input_that_it_accepts() {
    let nested = |head: &str, depth: usize| format!("{}x{}", format!("({head} ").repeat(depth), ")".repeat(depth));
    with_large_stack(|| {
        translated(&format!("{TRS} (rule (f {}) {})", nested("s", 400), nested("f", 499)));
        translated(&format!(
            "{ITS} (rule (f x y) (g {} y) :guard (and {}))",
            nested("- 1", 498),
            "(< x y)".repeat(5_000)
        ));
    })
    .unwrap();
}

#[test]
fn damaged_input_is_refused_or_translated_to_a_valid_program() {
    let texts = [
        format!("{TRS} (rule (f (s é)) (g é |a|)) ; note\n (rule (g a (c x' top)) (f top) :cost 0)"),
        format!("{ITS} (rule (f x y) (g (div x y) (- z)) :guard (exists ((w Int)) (not (distinct w (^ x 2) 1))))"),
    ];
    let rng = &mut Rng::with_seed(0);
    for _ in 0..4_000 {
        let mut characters: Vec<char> = rng.choice(&texts).unwrap().chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..characters.len()), *rng.choice(&characters).unwrap());
            characters.splice(at..at + rng.usize(..2), rng.bool().then_some(other));
        }
        let text: String = characters.into_iter().collect();
        match translate(&text) {
            Ok(_) => drop(translated(&text)),
            Err(problem) => assert!(text.get(problem.place.range()).is_some()),
        }
    }
}
