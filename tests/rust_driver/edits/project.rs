//! A package that random edits change, and the dependency beside it.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::manifest;

pub type Files = BTreeMap<String, String>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    ChangeBody,
    AddFunction,
    RemoveFunction,
    RenameFunction,
    MoveFunction,
    AddModule,
    RemoveModule,
    RenameModule,
    ChangeStruct,
    ChangeConst,
    ToggleImpl,
    ToggleDrop,
    ToggleDependency,
    Break,
    Mend,
}

/// Those after which a package that compiled still does.
pub const EDITS: [Edit; 13] = [
    Edit::ChangeBody,
    Edit::AddFunction,
    Edit::RemoveFunction,
    Edit::RenameFunction,
    Edit::MoveFunction,
    Edit::AddModule,
    Edit::RemoveModule,
    Edit::RenameModule,
    Edit::ChangeStruct,
    Edit::ChangeConst,
    Edit::ToggleImpl,
    Edit::ToggleDrop,
    Edit::ToggleDependency,
];

/// `CALL` stands for a call of the function's callee.
const BODIES: [&str; 14] = [
    "CALL",
    "v.remove(0);\n    CALL",
    "v.push(1);\n    CALL",
    "for _ in 0..v.len() {\n        CALL\n    }",
    "for _ in 0..crate::ROUNDS {\n        CALL\n    }",
    "(0..3).for_each(|_| {\n        CALL\n    });",
    "let _copy = item.clone();\n    CALL",
    "CALL\n    let _guard = crate::Guard(v);",
    "crate::measure(&crate::Dot, v);\n    CALL",
    "crate::outside(v);\n    CALL",
    "crate::repeat(|| {\n        CALL\n    });",
    "v.sort();",
    "while v[0] != 1 {\n        CALL\n    }",
    "unsafe { *v.as_mut_ptr() = 0 };\n    CALL",
];

/// Its text never changes, though the cost of each function does with one kind of edit.
const USERS: &str = "pub fn repeat(mut action: impl FnMut()) { for _ in 0..ROUNDS { action() } }
pub fn copy(item: &Item) -> Item { item.clone() }
pub fn guard(v: &[u32]) { let _guard = Guard(v); }
fn measure(shape: &dyn Shape, v: &[u32]) { shape.area(v) }
pub fn far(v: &[u32]) { outside(v) }
pub struct Guard<'a>(&'a [u32]);
trait Shape { fn area(&self, v: &[u32]); }
struct Dot;
impl Shape for Dot { fn area(&self, _: &[u32]) {} }
";

const TOOLS: &str = "pub fn scan(v: &[u32]) { each(v, |x| { v.contains(x); }) }
fn each(v: &[u32], action: impl Fn(&u32)) { for x in v { action(x) } }
";

const MISSING: &str = "not_yet_written";

struct Function {
    /// It outlasts a renaming, as that of a module does.
    identity: usize,
    name: String,
    module: Option<usize>,
    body: &'static str,
    /// It may have been removed, or lead back to this one.
    callee: usize,
}

#[derive(Default)]
pub struct Project {
    functions: Vec<Function>,
    /// The name of each, by its identity.
    modules: BTreeMap<usize, String>,
    last_number: usize,
    rounds: usize,
    has_wide_struct: bool,
    has_impl: bool,
    has_drop: bool,
    uses_dependency: bool,
    is_broken: bool,
}

impl Project {
    pub fn new(rng: &mut Rng) -> Project {
        let [has_wide_struct, has_impl, has_drop, uses_dependency] = [(); 4].map(|()| rng.bool());
        let mut project = Project { has_wide_struct, has_impl, has_drop, uses_dependency, ..Project::default() };
        (0..2).for_each(|_| project.apply(Edit::AddModule, rng));
        (0..6).for_each(|_| project.apply(Edit::AddFunction, rng));
        project
    }

    /// A part of what the compiler says, if it refuses the package.
    pub fn error(&self) -> Option<&'static str> {
        self.is_broken.then_some(MISSING)
    }

    fn any_module(&self, rng: &mut Rng) -> Option<usize> {
        self.modules.keys().nth(rng.usize(..=self.modules.len())).copied()
    }

    fn any_body(&self, rng: &mut Rng) -> (&'static str, usize) {
        (rng.choice(BODIES).unwrap(), rng.choice(&self.functions).map_or(0, |callee| callee.identity))
    }

    fn add_function(&mut self, module: Option<usize>, rng: &mut Rng) {
        let (identity, (body, callee)) = (self.last_number, self.any_body(rng));
        let function = Function { identity, name: format!("f{identity}"), module, body, callee };
        self.functions.insert(rng.usize(..=self.functions.len()), function);
    }

    pub fn apply(&mut self, edit: Edit, rng: &mut Rng) {
        self.last_number += 1;
        let (number, at) = (self.last_number, rng.usize(..self.functions.len().max(1)));
        let module = rng.choice(self.modules.keys().copied()).unwrap_or(number);
        match edit {
            Edit::ChangeBody => (self.functions[at].body, self.functions[at].callee) = self.any_body(rng),
            Edit::AddFunction => self.add_function(self.any_module(rng), rng),
            Edit::RemoveFunction => drop(self.functions.remove(at)),
            Edit::RenameFunction => self.functions[at].name = format!("renamed{number}"),
            Edit::MoveFunction => {
                let function = Function { module: self.any_module(rng), ..self.functions.remove(at) };
                self.functions.insert(rng.usize(..=self.functions.len()), function);
            }
            Edit::AddModule => {
                self.modules.insert(number, format!("m{number}"));
                self.add_function(Some(number), rng);
            }
            // Its functions go to the root.
            Edit::RemoveModule => {
                self.modules.remove(&module);
                self.functions.iter_mut().filter(|it| it.module == Some(module)).for_each(|it| it.module = None);
            }
            Edit::RenameModule => drop(self.modules.insert(module, format!("moved{number}"))),
            Edit::ChangeStruct => self.has_wide_struct ^= true,
            Edit::ChangeConst => self.rounds += rng.usize(1..5),
            Edit::ToggleImpl => self.has_impl ^= true,
            Edit::ToggleDrop => self.has_drop ^= true,
            Edit::ToggleDependency => self.uses_dependency ^= true,
            Edit::Break | Edit::Mend => self.is_broken = edit == Edit::Break,
        }
    }

    fn functions_of(&self, module: Option<usize>) -> String {
        let call = |callee: &Function| {
            let module = callee.module.map(|it| format!("{}::", self.modules[&it])).unwrap_or_default();
            format!("crate::{module}{}(v, item);", callee.name)
        };
        let source = |Function { name, body, callee, .. }: &Function| {
            let call = self.functions.iter().find(|it| it.identity == *callee).map(call).unwrap_or_default();
            format!("pub fn {name}(v: &mut Vec<u32>, item: &crate::Item) {{\n    {}\n}}\n", body.replace("CALL", &call))
        };
        self.functions.iter().filter(|function| function.module == module).map(source).collect()
    }

    /// What the functions of `USERS` rest on.
    fn declarations(&self) -> String {
        let mut lines = vec![
            format!("pub const ROUNDS: usize = {};", self.rounds + 2),
            format!("#[derive(Clone)] pub struct Item(pub {});", if self.has_wide_struct { "Vec<u8>" } else { "u8" }),
        ];
        let optional = [
            (self.has_impl, "impl crate::Shape for u8 { fn area(&self, v: &[u32]) { for _ in v {} } }"),
            (self.has_drop, "impl Drop for crate::Guard<'_> { fn drop(&mut self) { for _ in self.0 {} } }"),
            (self.uses_dependency, "pub use tools::scan as outside;"),
            (!self.uses_dependency, "pub fn outside(_: &[u32]) {}"),
            (self.is_broken, &format!("pub fn unfinished() {{ {MISSING}() }}")),
        ];
        lines.extend(optional.into_iter().filter(|(is_there, _)| *is_there).map(|(_, line)| line.to_owned()));
        lines.join("\n")
    }

    pub fn files(&self) -> Files {
        let needs = if self.uses_dependency { "[dependencies]\ntools.path = \"../tools\"" } else { "" };
        let modules: String = self.modules.values().map(|name| format!("pub mod {name};\n")).collect();
        let root = format!("mod declared;\npub use declared::*;\n{modules}{USERS}{}", self.functions_of(None));
        let fixed = [
            ("app/Cargo.toml", manifest("app", needs)),
            ("app/src/lib.rs", root),
            ("app/src/declared.rs", self.declarations()),
            ("tools/Cargo.toml", manifest("tools", "")),
            ("tools/src/lib.rs", TOOLS.to_owned()),
        ];
        let modules =
            self.modules.iter().map(|(it, name)| (format!("app/src/{name}.rs"), self.functions_of(Some(*it))));
        fixed.into_iter().map(|(name, content)| (name.to_owned(), content)).chain(modules).collect()
    }
}
