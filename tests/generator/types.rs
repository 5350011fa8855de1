//! Generates types, and catamorphic metrics of every kind on them.

use fastrand::Rng;

use super::{Outline, Type, applied, chance, one_of, type_name};

type Constructors = Vec<(String, Vec<Type>)>;

pub fn outline(rng: &mut Rng) -> Vec<Constructors> {
    let (mut types, wanted): (Vec<Constructors>, usize) = (Vec::new(), rng.usize(1..4));
    while types.len() < wanted {
        let (own, next) = (Some(types.len()), Some(types.len() + 1));
        let [first, second] = [(); 2].map(|()| rng.choice(0..types.len()).filter(|_| chance(rng, 60)));
        let shapes: Vec<Vec<(&str, Vec<Type>)>> = match rng.u8(..12) {
            0..4 => vec![vec![("Nil", vec![]), ("Cons", vec![first, own])]],
            4 | 5 => vec![vec![("Leaf", vec![]), ("Node", vec![own, first, own])]],
            6 => vec![vec![("Zero", vec![]), ("Even", vec![own]), ("Odd", vec![own])]],
            7 => vec![vec![("Number", vec![None]), ("Name", vec![]), ("Minus", vec![own]), ("Sum", vec![own, own])]],
            8 => vec![vec![("Pair", vec![first, second])]],
            9 => vec![vec![("None", vec![]), ("Some", vec![first])]],
            10 => vec![
                ["Red", "Green", "Blue", "Grey", "Pink"][..rng.usize(2..6)].iter().map(|it| (*it, vec![])).collect(),
            ],
            _ => vec![vec![("Rose", vec![None, next])], vec![("Bare", vec![]), ("Grove", vec![own, next])]],
        };
        for shape in shapes {
            types.push(shape.into_iter().map(|(name, fields)| (format!("{name}{}", types.len()), fields)).collect());
        }
    }
    types
}

pub fn metric_names(types: &[Constructors], is_plain: bool, rng: &mut Rng) -> Vec<(String, usize)> {
    let mut metrics = Vec::new();
    for ty in 0..types.len() {
        for earlier in 0..one_of(rng, &[0, 1, 1, 1, 2, 2, 3]) {
            let stem = if chance(rng, 10) && earlier > 0 && !is_plain { "guess" } else { "m" };
            metrics.push((format!("{stem}{}", metrics.len()), ty));
        }
    }
    metrics
}

pub fn declaration(outline: &Outline, ty: usize) -> String {
    let written =
        |(name, fields): &(String, Vec<Type>)| applied(name, fields.iter().map(|it| type_name(*it)).collect());
    format!("type T{ty} = {{ {} }}", outline.types[ty].iter().map(written).collect::<Vec<String>>().join(" | "))
}

impl Outline {
    /// A metric of a type that makes no choice: a declared one if there is any, mostly.
    pub(super) fn measure(&self, ty: usize, rng: &mut Rng) -> &str {
        let declared = self.metrics.iter().filter(|(name, of)| *of == ty && !name.starts_with("guess"));
        let chosen = rng.choice(declared.collect::<Vec<_>>()).filter(|_| chance(rng, 90));
        chosen.map_or(one_of(rng, &["size", "size", "depth"]), |(name, _)| name)
    }
}

pub fn metric(outline: &Outline, position: usize, rng: &mut Rng) -> String {
    let (name, ty) = &outline.metrics[position];
    let is_first = outline.metrics[..position].iter().all(|(_, other)| other != ty);
    let kind = if is_first && chance(rng, 75) { rng.u8(..2) } else { rng.u8(..12) };
    // The paper assigns to a result variable, where others would return.
    let gives = if chance(rng, 25) { "res =" } else { "return" };
    let mut arms = String::new();
    for (constructor, fields) in &outline.types[*ty] {
        let binders: Vec<String> = (0..fields.len()).map(|field| format!("x{field}")).collect();
        let (mut own, mut inner, mut integer) = (Vec::new(), Vec::new(), None);
        for (binder, field) in binders.iter().zip(fields) {
            match field {
                None => integer = Some(binder.as_str()),
                Some(field) if field == ty => own.push(format!("{name}({binder})")),
                Some(_) => {}
            }
            inner.extend(field.map(|field| format!("{}({binder})", outline.measure(field, rng))));
        }
        let joined = |parts: &[String], with: &str| if parts.is_empty() { "0".to_owned() } else { parts.join(with) };
        let (sum, list, within) = (joined(&own, " + "), joined(&own, ", "), joined(&inner, " + "));
        let (node, integer) = (u8::from(!fields.is_empty()), integer.unwrap_or("0"));
        let body = match kind {
            _ if name.starts_with("guess") => format!("let d = top; assume(0 <= d <= 1); {gives} d + {sum}"),
            0 => format!("{gives} {node} + {sum}"),
            1 => format!("{gives} 1 + {}", if own.is_empty() { within } else { sum }),
            2 => format!("{gives} {node} + max(0, {list})"),
            3 => format!("{gives} {node} + min({list}, {})", rng.u8(2..9)),
            4 => format!("if {integer} > {} {{ {gives} 1 + {sum} }} else {{ {gives} {sum} }}", rng.u8(..2)),
            5 => format!("{gives} {} + {sum}", one_of(rng, &[integer.to_owned(), format!("abs({integer})")])),
            6 => format!("{gives} max({}({integer}), {list})", one_of(rng, &["bits", "log2", "abs"])),
            7 => format!("{gives} {sum} + {within}"),
            8 => format!("{gives} {} + {} * ({sum})", rng.i8(-1..4), rng.i8(-1..3)),
            9 => format!("{gives} ({integer} + 1 + {sum}) {} {}", one_of(rng, &["%", "/"]), rng.u8(2..4)),
            10 => format!("{gives} {} + {}", rng.u8(..3), joined(&own, " * ")),
            _ => format!("let s = {within}; if s < {} {{ s = s + 2 }} {gives} s", rng.u8(1..5)),
        };
        arms += &format!("  | {} => {body}\n", applied(constructor, binders));
    }
    let (before, after) = if gives == "return" { ("", "") } else { ("  let res: int = top\n", "  return res\n") };
    format!("metric {name}(value: T{ty}) -> int {{\n{before}  match value {{\n{arms}  }}\n{after}}}")
}
