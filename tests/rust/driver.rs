//! Writes the program that calls a source's functions: the source, a `tick` that counts, and a `main`.
//!
//! The compiler infers each argument's type from the call, so only the source's own types need any code.

use std::collections::BTreeSet;

use crate::source::{Declaration, Function, Shape, Source, Variant, words};

pub const SILENT_TICK: &str = "fn tick(_: usize) {}";
const COUNTING_TICK: &str = "fn tick(amount: usize) { ::runtime::tick(amount) }";

/// The driver knows a function by its position among the callable ones.
pub fn driver(text: &str, source: &Source) -> String {
    let callable = || source.functions.iter().filter(|function| function.is_callable);
    let calls: String = callable().map(call).collect();
    let needed = types_needed(source, callable().flat_map(|it| &it.parameters).flat_map(|(_, ty)| words(ty)).collect());
    let inputs: String = source.declarations.iter().filter(|it| needed.contains(&*it.name)).map(input).collect();
    let counting = text.replace(SILENT_TICK, COUNTING_TICK);
    format!("{counting}\n{inputs}\nfn main() {{ ::runtime::main(&[\n{calls}]) }}\n")
}

fn call(function: &Function) -> String {
    let parameters = function.parameters.iter().enumerate();
    let made: String =
        parameters.map(|(at, (name, _))| format!("let argument{at} = run.argument({name:?}); ")).collect();
    let passed: String = (0..function.parameters.len()).map(|at| format!("argument{at}, ")).collect();
    format!("|run| {{ {made}run.call(move || crate::{}({passed})) }},\n", function.name)
}

/// The names that `pending` leads to. Other types may hold what cannot be made, such as a closure.
fn types_needed<'a>(source: &'a Source, mut pending: Vec<&'a str>) -> BTreeSet<&'a str> {
    let mut needed = BTreeSet::new();
    while let Some(name) = pending.pop() {
        let declaration = source.declarations.iter().find(|declaration| declaration.name == name);
        match declaration.filter(|_| needed.insert(name)).map(|declaration| &declaration.shape) {
            Some(Shape::Struct(variant)) => pending.extend(mentions(variant)),
            Some(Shape::Enum(variants)) => pending.extend(variants.iter().flat_map(mentions)),
            Some(Shape::Alias(ty)) => pending.extend(words(ty)),
            None => {}
        }
    }
    needed
}

fn mentions(variant: &Variant) -> impl Iterator<Item = &str> {
    variant.fields.iter().flat_map(|(_, ty)| words(ty))
}

/// The impl of `Input` for a declared type.
fn input(Declaration { name, generics, shape }: &Declaration) -> String {
    let (make, value) = match shape {
        Shape::Struct(variant) => struct_methods(variant),
        Shape::Enum(variants) => enum_methods(name, variants),
        Shape::Alias(_) => return String::new(),
    };
    let (mut arguments, mut bounds) = (String::new(), String::new());
    for generic in generics {
        let argument = generic.trim_start_matches("const ").split(':').next().unwrap();
        arguments += &format!("{argument}, ");
        if !generic.starts_with('\'') && !generic.starts_with("const ") {
            bounds += &format!("{argument}: ::runtime::Input, ");
        }
    }
    format!(
        "impl<{}> ::runtime::Input for {name}<{arguments}> where {bounds} {{
    fn make(maker: &mut ::runtime::Maker) -> Self {{ {make} }}
    fn value(&self) -> ::runtime::Value {{ {value} }}
}}\n",
        generics.join(", ")
    )
}

fn struct_methods(variant: &Variant) -> (String, String) {
    let values = each_field(variant, |field| format!("({field:?}, ::runtime::Input::value(&self.{field}))"));
    (construction("Self", variant), format!("::runtime::Value::Record(vec![{values}])"))
}

fn enum_methods(name: &str, variants: &[Variant]) -> (String, String) {
    let is_branch = |variant| mentions(variant).any(|word| ["Box", "Self", name].contains(&word));
    let branches: Vec<bool> = variants.iter().map(is_branch).collect();
    let (mut makes, mut values) = (String::new(), String::new());
    for (position, variant) in variants.iter().enumerate() {
        let path = format!("Self::{}", variant.name);
        let pattern = each_field(variant, |field| format!("{field}: field_{field}"));
        let fields = each_field(variant, |field| format!("::runtime::Input::value(field_{field})"));
        makes += &format!("{position} => {}, ", construction(&path, variant));
        values += &format!("{path} {{ {pattern} }} => ::runtime::Value::Variant({:?}, vec![{fields}]), ", variant.name);
    }
    (
        format!("match maker.variant(&{branches:?}) {{ {makes}_ => unreachable!() }}"),
        format!("match self {{ {values}}}"),
    )
}

/// Braces suit every kind of variant, as in `Pair { 0: left, 1: right }`.
fn construction(path: &str, variant: &Variant) -> String {
    format!("{path} {{ {} }}", each_field(variant, |field| format!("{field}: ::runtime::Input::make(maker)")))
}

fn each_field(variant: &Variant, write: impl Fn(&str) -> String) -> String {
    variant.fields.iter().map(|(field, _)| write(field)).collect::<Vec<String>>().join(", ")
}
