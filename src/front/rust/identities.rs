//! The names of translated functions: those that users know, and those of the facts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Standing;
use super::declarations::Owner;
use super::program::{Instance, Program, SPECS};
use crate::base::name::Name;

/// How users know each function of the sources.
pub struct Names<'a> {
    program: &'a Program<'a>,
    written: FxHashMap<usize, String>,
}

fn distinct(name: String, taken: &mut FxHashSet<String>) -> String {
    let candidates = [name.clone()].into_iter().chain((2..).map(|number| format!("{name} ({number})")));
    candidates.into_iter().find(|candidate| taken.insert(candidate.clone())).unwrap_or(name)
}

impl<'a> Names<'a> {
    /// Functions that would share a name get the arguments of their impls, and failing that a number.
    pub fn new(program: &'a Program<'a>, written: &[usize]) -> Names<'a> {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        written.iter().for_each(|value| *counts.entry(program.display_name(*value)).or_default() += 1);
        let mut taken = FxHashSet::default();
        let named = written.iter().map(|value| {
            let short = program.display_name(*value);
            let name = if counts[&short] == 1 { short } else { program.full_display_name(*value) };
            (*value, distinct(name, &mut taken))
        });
        Names { program, written: named.collect() }
    }

    pub fn is_listed(&self, value: usize) -> bool {
        self.written.contains_key(&value)
    }

    pub fn of_value(&self, value: usize) -> String {
        self.written.get(&value).cloned().unwrap_or_else(|| self.program.display_name(value))
    }

    pub fn of_instance(&self, instance: &Instance) -> String {
        match self.program.value_of(instance.body) {
            Some(value) if instance.body.0 != SPECS => self.of_value(value),
            Some(value) if self.program.declarations.values[value].name.starts_with("drop") => "drop".to_owned(),
            _ => "std".to_owned(),
        }
    }
}

/// One function of the translation.
pub struct Identity<'a> {
    pub display_name: String,
    /// The function of the sources, if this one is listed for it.
    pub listed: Option<usize>,
    pub instance: Option<&'a Instance>,
}

/// A listed function keeps its name, and a copy is named with its types.
pub fn fact_names(identities: &[Identity]) -> Vec<Name> {
    let listed = identities.iter().filter(|it| it.listed.is_some());
    let mut taken = FxHashSet::from_iter(listed.map(|it| it.display_name.clone()));
    let name = |Identity { display_name, listed, instance }: &Identity| {
        let types = Vec::from_iter(instance.iter().flat_map(|it| it.bindings.values().map(ToString::to_string)));
        match listed {
            Some(_) => display_name.as_str().into(),
            None if types.is_empty() => distinct(display_name.clone(), &mut taken).into(),
            None => distinct(format!("{display_name}::<{}>", types.join(", ")).replace('#', " "), &mut taken).into(),
        }
    };
    identities.iter().map(name).collect()
}

impl Program<'_> {
    fn with_crate(&self, value: usize, name: String) -> String {
        let crates = &self.declarations.crates;
        let own = &crates[self.crate_of(value)];
        let is_alone = crates.iter().filter(|it| it.standing == Standing::Listed).count() == 1;
        let is_of_own_type =
            matches!(self.declarations.values[value].owner, Owner::Impl(it) if self.is_for_own_type(it));
        match name.strip_prefix('<') {
            _ if is_alone && own.standing == Standing::Listed => name,
            Some(rest) if own.standing != Standing::Listed && !is_of_own_type => {
                format!("<{}", rest.replacen(" as ", &format!(" as {}::", own.name), 1))
            }
            Some(rest) => format!("<{}::{rest}", own.name),
            None => format!("{}::{name}", own.name),
        }
    }

    /// It starts with the crate's name, unless that is the only one that is listed.
    pub fn display_name(&self, value: usize) -> String {
        self.with_crate(value, self.value_name(value))
    }

    fn full_display_name(&self, value: usize) -> String {
        self.with_crate(value, self.full_value_name(value))
    }
}
