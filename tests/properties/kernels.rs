//! Generates small programs in the shapes that have bounds, each a constant or a comparison away from having none.
//!
//! In the grammar, `[a~b]` is a choice, `$name` is a rule, and `@` is the function being written.

use fastrand::Rng;

const PRELUDE: &str = "type List = { Nil | Cons(int, List) }

type Tree = { Leaf | Node(Tree, int, Tree) }

type Pair = { Both(List, List) }";

const METRICS: &str = "metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, r) => return 1 + len(r) } }

metric nodes(t: Tree) -> int { match t { Leaf => return 0 | Node(l, _, r) => return 1 + nodes(l) + nodes(r) } }

metric height(t: Tree) -> int { match t { Leaf => return 0 | Node(l, _, r) => return 1 + max(height(l), height(r)) } }";

/// In `$work` and `$amount`, `n` and `m` are integers and `xs` is a list.
const RULES: [(&str, &str); 14] = [
    ("small", "[0~0~1~1~2~3~(-1)~(-2)]"),
    ("step", "[1~1~1~1~2~2~3~0]"),
    ("above", "[>~>~>~>=~>=~!=]"),
    ("below", "[<~<~<~<=~<=~!=]"),
    ("stops", "[<=~<=~<=~<~<~=]"),
    ("coin", "[flip(1/2)~flip(1/3)~flip(3/4)~flip(1/10)]"),
    ("test", "[n > m~n % 2 = 0~m < $small~top > 0~$coin~size(xs) > n~n + m >= $small~n != m]"),
    (
        "amount",
        "[1~1~2~n~m~n - m~size(xs)~max(0, m)~abs(n)~n % 3~n / 2~n / -2~log2(n)~bits(m)~n * m~n / m~min(n, m)~2^min(n, 5)]",
    ),
    (
        "work",
        "[~~tick(1)~tick(1)~tick($amount)~tick($amount)~tick(3) tick(-2)~tick(-1)~tick(2) assume($test)~if $test { tick($step) }\
         ~let _ = $lower([n~m~n - 1~size(xs)~n / 2~-n~abs(m)], [m~n~$small], [xs~Nil~shape(m, xs)])\
         ~let _ = $lower(n, m, xs)~let _ = shape(n, xs)~if $test { tick(9) assume(false) }]",
    ),
    (
        "requires",
        "[~~~ requires n >= 0~ requires n >= 0~ requires 0 <= n <= m~ requires m >= 1~ requires n >= 0 and m >= 0]",
    ),
    ("base", "return [0~0~1~n~m~-n~size(xs)]"),
    (
        "counter",
        "[if n $stops $small { $base } $work return [~1 + ~n + ~2 * ~m - ]@(n - $step, [m~m~m + 1~m + n~m - 1~2 * m], xs)\
         ~if n $stops $small { $base } $work return [~1 + ]@([n / 2~n / 2~n / 3~(n + 1) / 2~n - n / 2~n / -2], m, xs)\
         ~if n $stops [1~1~0] { $base } $work return @([n / 2~n - 1~n - 2], m, xs) + @([n / 2~n - n / 2~n - 1], m, xs)\
         ~if m $stops 0 { $base } $work return @(m, [n % m~n % m~m - 1~n / m], xs)\
         ~if n <= 0 or m $stops 0 { $base } $work if $test { return @(n - [m~1], m, xs) } return @(n, m - [n~1], xs)\
         ~if m - n $stops [1~1~0] { $base } let k = (n + m) / 2 $work if $test { return @(n, k, xs) } return @(k[~ + 1], m, xs)\
         ~if n $above [9~m] { return n - [2~3] } $work return @(@(n + [3~4], m, xs), m, xs)\
         ~if n $stops 0 { $base } let k = top assume(0 $below k $below n) $work return @(k, m, xs) + @(n - k[~ - 1], m, xs)\
         ~if n $stops 0 { $base } $work if m > 0 { return @(n, m - $step, xs) } return @(n - 1, [n~3~size(xs)], xs)\
         ~let i = $small while i $below [n~m~n + m~size(xs)] { $work i = i + $step } return [i~n - i]\
         ~let s = 0 while n $above $small { let j = [0~n~m] while j $below [n~m~2 * n] { $work j = j + $step s = s + 1 } n = n - $step } return s\
         ~let i = [1~1~0~m] while i $below n { $work i = [2 * i~3 * i~2 * i + 1] } return i\
         ~while n $above 0 { n = n - 1 if $test { m = m + $step } else { while m $above 0 [and top > 0~] { $work m = m - 1 } } } return m\
         ~while n $above m { $work if $test { n = n - $step } else { m = m + $step } [~~if $test { return n }] } return n - m\
         ~while n $above 0 { n = n - 1 m = m + [1~2~n] } while m $above 0 { $work m = [m - 1~m / 2] } return m\
         ~while n > 0 { $work n = n + m m = m - $step } return n\
         ~[~$work~if $test { return n }] while true { $work n = n - $step [~assume(n $above 0)~if n $stops 0 { return m }] }\
         ~while n $above 0 { $work if $coin { n = n - $step } else { n = n [+ 1~- 1~+ 0~/ 2] } } return n\
         ~if $coin { $base } $work if $coin { return @(n - 1, m, xs) } return [~1 + ~@(n, m, xs) + ]@(n + 1, m, xs)\
         ~while 0 < n and n < m { $work if $coin { n = n + 1 } else { n = n - 1 } } return n\
         ~match xs { Nil => $base | Cons(x, r) => { $work return [~1 + ~x + ]@([n~n + 1~x], m, [r~r~shape(x, r)~shape(x, r)~xs]) } }\
         ~match xs { Nil => $base | Cons(x, r) => { $work return @(n, m, [r~shape(x, r)]) + @(m, n, [r~Nil~shape(n, r)]) } }\
         ~match split(n, xs) { Both(a, b) => { if size(xs) $stops [1~1~0] { $base } $work return @(n, m, a) + @(n, m, b) } }\
         ~match xs { Nil => $base | Cons(x, r) => match split(x, r) { Both(a, b) => { $work return @(n, m, a) + @(n, m, b) } } }\
         ~while n $above 0 { $work xs = shape(n, xs) n = n - $step } return size(xs)\
         ~$work $work if $test { $work $base } return $lower($amount, m, shape(n, xs)) + walk(n, m, xs, [Leaf~Node(Leaf, n, Leaf)])]",
    ),
    (
        "shape",
        "match xs { Nil => return [Nil~Nil~Cons(n, Nil)] | Cons(x, r) => { [~tick(1)~tick(1)~tick(size(r))~tick(x)] \
         [return Cons(x, shape(n, r))~if x $below n { return Cons(x, shape(n, r)) } return shape(n, r)\
         ~if n $stops x { return Cons(n, xs) } return Cons(x, shape(n, r))~return Cons(x, Cons(x, shape(n, r)))\
         ~if n $stops 0 { return xs } return shape(n - 1, r)~if n $stops 0 { return Nil } return Cons(x, shape(n - 1, r))\
         ~return shape(n, shape(x, r))~assume(x != n) return r] } }",
    ),
    (
        "walk",
        "match t { Leaf => $base | Node(l, x, r) => { [~tick(1)~tick($amount)~tick(size(l))~let _ = shape(x, xs)] \
         [return 1 + walk(n, m, xs, l) + walk(n, m, xs, r)~if x < n { return walk(n, m, xs, l) } return walk(n, m, xs, r)\
         ~return max(walk(n + 1, m, xs, l), walk(n, m, Cons(x, xs), r))~return walk(walk(n, m, xs, l), m, xs, r)\
         ~match l { Leaf => return walk(n, m, xs, r) | Node(a, y, b) => return walk(n, m, xs, Node(a, y, Node(b, x, r))) }] } }",
    ),
];

const FUNCTIONS: [&str; 4] = [
    "def shape(n: int, xs: List) -> List { $shape }",
    "def split(n: int, xs: List) -> Pair { match xs { Nil => return Both(Nil, Nil) | Cons(x, r) => match split(n, r) { \
     Both(a, b) => { [~tick(1)] [return Both(Cons(x, b), a)~if x < n { return Both(Cons(x, a), b) } return Both(a, Cons(x, b))] } } } }",
    "def walk(n: int, m: int, xs: List, t: Tree) -> int { $walk }",
    "def f0(n: int, m: int, xs: List) -> int$requires { tick($amount) [~~assume($test)] $base }",
];

/// A project's own meaning for a built-in's name, which printed bounds must then do without.
const SHADOWS: [&str; 3] = [
    "def max(a: int, b: int) -> int { return a - b }",
    "def abs(a: int) -> int { return a }",
    "def log2(a: int) -> int { return 0 }",
];

/// The text of each type, metric and function.
pub fn items(seed: u64) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    let mut items: Vec<String> = FUNCTIONS.iter().map(|pattern| expand(pattern, 0, rng)).collect();
    for level in 1..=rng.usize(1..=2) {
        items.push(expand("def @(n: int, m: int, xs: List) -> int$requires { $counter }", level, rng));
    }
    // The helpers that nothing calls would be analysed again and again, to no end.
    for helper in ["walk", "split", "shape", "f0"] {
        let (call, definition) = (format!("{helper}("), format!("def {helper}("));
        if !items.iter().any(|item| item.contains(&call) && !item.starts_with(&definition)) && rng.u8(..4) > 0 {
            items.retain(|item| !item.starts_with(&definition));
        }
    }
    let (has_metrics, shadow) = (rng.u8(..3) > 0, SHADOWS.get(rng.usize(..24)));
    let has_metrics = has_metrics && shadow.is_none();
    let others = [Some(PRELUDE), has_metrics.then_some(METRICS), shadow.copied()];
    others.into_iter().flatten().flat_map(|text| text.split("\n\n")).map(str::to_owned).chain(items).collect()
}

/// `level` numbers the function being written, which may call those below it.
pub fn expand(pattern: &str, level: usize, rng: &mut Rng) -> String {
    let (mut text, mut rest) = (String::new(), pattern);
    while let Some(start) = rest.find(['[', '$', '@']) {
        text += &rest[..start];
        let (mark, after) = rest[start..].split_at(1);
        let (written, length) = match mark {
            "@" => (format!("f{level}"), 0),
            "[" => {
                let (options, length) = options(after);
                (expand(options[rng.usize(..options.len())], level, rng), length)
            }
            _ => {
                let name = after.split(|letter: char| !letter.is_ascii_lowercase()).next().unwrap_or_default();
                match RULES.iter().find(|(known, _)| *known == name) {
                    Some((_, rule)) => (expand(rule, level, rng), name.len()),
                    None => (format!("f{}", rng.usize(..level)), "lower".len()),
                }
            }
        };
        (text, rest) = (text + &written, &after[length..]);
    }
    text + rest
}

/// The options up to the closing bracket, and the length up to its end.
fn options(text: &str) -> (Vec<&str>, usize) {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, 0);
    for (position, mark) in text.char_indices() {
        match (mark, depth) {
            ('~' | ']', 0) => {
                found.push(&text[start..position]);
                start = position + 1;
                if mark == ']' {
                    break;
                }
            }
            ('[', _) => depth += 1,
            (']', _) => depth -= 1,
            _ => {}
        }
    }
    (found, start)
}
