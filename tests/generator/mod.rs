//! Generates well-typed programs from a seed, most of which have a cost bound.
//!
//! Every program calls its types `T0`, `T1`, … and its functions `f0`, `f1`, …, so the items of different programs
//! can be mixed. A metric whose name starts with `guess` makes choices, is never called, and allows `top` to be 1.

mod expressions;
mod functions;
mod types;

use fastrand::Rng;

/// A declared type by its position, or `None` for `int`.
type Type = Option<usize>;

#[derive(Clone, Copy)]
pub struct Recipe {
    /// Decides the types, the signatures, and which metrics there are.
    pub outline: u64,
    /// Decides the bodies of the metrics and functions.
    pub bodies: u64,
    /// Whether to leave out `top`, `flip` and `private`, so that any interpreter gives the same runs.
    pub is_plain: bool,
}

pub struct Program {
    /// The text of each type, metric and function.
    pub items: Vec<String>,
    outline: Outline,
}

struct Outline {
    /// Each type's constructors with their fields. The first needs no value of the type itself.
    types: Vec<Vec<(String, Vec<Type>)>>,
    /// Each metric's name and type.
    metrics: Vec<(String, usize)>,
    functions: Vec<Signature>,
}

struct Signature {
    parameters: Vec<Type>,
    result: Type,
    /// The parameter that recursion and loops run down.
    driver: usize,
    /// Whether it requires its driver, an integer, not to be negative.
    has_requires: bool,
}

impl Recipe {
    pub fn from_seed(seed: u64) -> Recipe {
        Recipe { outline: seed, bodies: !seed, is_plain: false }
    }
}

impl Program {
    pub fn new(recipe: Recipe) -> Program {
        let rng = &mut Rng::with_seed(recipe.outline);
        let types = types::outline(rng);
        let metrics = types::metric_names(&types, recipe.is_plain, rng);
        let functions = (0..rng.usize(2..6)).map(|_| functions::signature(types.len(), rng)).collect();
        let (outline, rng) = (Outline { types, metrics, functions }, &mut Rng::with_seed(recipe.bodies));
        let mut items: Vec<String> = (0..outline.types.len()).map(|ty| types::declaration(&outline, ty)).collect();
        items.extend((0..outline.metrics.len()).map(|metric| types::metric(&outline, metric, rng)));
        items.extend((0..outline.functions.len()).map(|it| functions::function(&outline, it, recipe.is_plain, rng)));
        if items.iter().any(|item| item.contains("Never")) {
            items.insert(0, "type Never = { Again(Never) }".to_owned());
        }
        Program { items, outline }
    }

    pub fn text(&self) -> String {
        self.items.join("\n\n") + "\n"
    }

    /// A call of each function on small arguments, which need not meet its `requires`.
    pub fn calls(&self, rng: &mut Rng) -> Vec<String> {
        let call = |(position, signature): (usize, &Signature)| {
            let arguments = signature.parameters.iter().map(|ty| self.outline.literal(*ty, rng.usize(..5), rng));
            format!("f{position}({})", arguments.collect::<Vec<String>>().join(", "))
        };
        self.outline.functions.iter().enumerate().map(call).collect()
    }
}

impl Outline {
    fn literal(&self, ty: Type, height: usize, rng: &mut Rng) -> String {
        let Some(ty) = ty else { return rng.i32(-2..7).to_string() };
        let constructors = &self.types[ty];
        let at = if height == 0 { 0 } else { rng.usize(..constructors.len()).max(rng.usize(..constructors.len())) };
        let (name, fields) = &constructors[at];
        applied(name, fields.iter().map(|field| self.literal(*field, height.saturating_sub(1), rng)).collect())
    }
}

fn type_name(ty: Type) -> String {
    ty.map_or_else(|| "int".to_owned(), |position| format!("T{position}"))
}

fn applied(constructor: &str, fields: Vec<String>) -> String {
    if fields.is_empty() { constructor.to_owned() } else { format!("{constructor}({})", fields.join(", ")) }
}

fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

fn one_of<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}
