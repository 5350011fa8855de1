//! The table of specs. `specs/` is a crate of its own, which the build compiles; a doc comment there lists the items of
//! the standard library that a function or a type stands for.

use rustc_hash::FxHashMap;

use super::{Form, Instance, Program, SPECS, Signature, Walk};
use crate::base::name::Name;
use crate::front::rust::declarations::Declarations;
use crate::front::rust::types::{Bindings, Head, Match, Type};

/// The MIR of the specs, and their expanded source.
pub fn texts() -> (&'static str, &'static str) {
    (include_str!(concat!(env!("OUT_DIR"), "/specs.mir")), include_str!(concat!(env!("OUT_DIR"), "/specs.rs")))
}

#[derive(Default)]
pub struct Table {
    pub functions: FxHashMap<Name, Vec<usize>>,
    pub types: FxHashMap<Name, usize>,
}

/// `Vec::push, int::{min, max}` as its three names.
fn keys(docs: &[String]) -> Vec<Name> {
    let (mut keys, mut prefix, text) = (Vec::new(), "", docs.join(" "));
    for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
        let (outer, rest) = word.split_once('{').unwrap_or((prefix, word));
        keys.push(format!("{outer}{}", rest.trim_end_matches('}')).into());
        prefix = if rest.ends_with('}') { "" } else { outer };
    }
    keys
}

impl Table {
    /// `declarations` holds the specs alone.
    pub fn new(declarations: &Declarations) -> Table {
        let mut table = Table::default();
        for (number, item) in declarations.values.iter().enumerate() {
            keys(&item.docs).into_iter().for_each(|key| table.functions.entry(key).or_default().push(number));
        }
        for (number, item) in declarations.types.iter().enumerate() {
            table.types.extend(keys(&item.docs).into_iter().map(|key| (key, number)));
        }
        table
    }
}

impl Program<'_> {
    /// The first spec under this name whose signature and markers fit. An unknown result fits any.
    pub fn spec(&self, key: &str, signature: &Signature) -> Option<Instance> {
        self.specs.functions.contains_key(key).then_some(())?;
        self.cached(&self.specified, &(key.into(), signature.clone()), || self.find_spec(key, signature))
    }

    fn find_spec(&self, key: &str, signature: &Signature) -> Option<Instance> {
        self.specs.functions.get(key)?.iter().find_map(|value| {
            let (body, mut bindings) = (self.body_of(*value)?, Bindings::new());
            let code = self.generic_code(body)?;
            (code.body.parameters == signature.parameters.len()).then_some(())?;
            let mut pairs = code.body.locals[1..].iter().zip(&signature.parameters);
            pairs.all(|(pattern, actual)| pattern.bind(actual, &mut bindings) == Match::Yes).then_some(())?;
            (code.body.locals[0].bind(&signature.result, &mut bindings) != Match::No).then_some(())?;
            let bounds = self.bounds(*value);
            let is_met = |(subject, marker): &(Type, Type), bindings: &Bindings| match &marker.head {
                Head::Trait(number, name) if self.is_in_model(self.declarations.traits[*number].scope) => {
                    self.has_marker(&self.instantiated(subject, bindings), name)
                }
                _ => true,
            };
            self.bind_by_bounds(&bounds, &mut bindings);
            bounds.iter().all(|bound| is_met(bound, &bindings)).then_some(Instance { body, bindings })
        })
    }

    fn is_in_model(&self, scope: usize) -> bool {
        self.declarations.scopes[scope].path.first().is_some_and(|module| &**module == "model")
    }

    pub fn is_of_specs(&self, ty: &Type) -> bool {
        matches!(ty.head, Head::Declared(..)) && self.crate_declaring(ty) == Some(SPECS)
    }

    /// What the traits of `specs/model.rs` mean.
    pub fn has_marker(&self, ty: &Type, marker: &str) -> bool {
        let is_walked = |walk: Walk| {
            let survey = self.survey(ty, walk);
            survey.is_plain() && (survey.levels > 0 || survey.is_recursive)
        };
        let referent = if matches!(ty.head, Head::Shared | Head::Mutable) { &ty.arguments[0] } else { ty };
        match marker {
            "Integer" => ty.unshared().integer().is_some(),
            "Signed" => ty.unshared().integer().is_some_and(|integer| integer.is_signed()),
            "Number" => matches!(ty.unshared().head, Head::Integer(_) | Head::Bool | Head::Char),
            "Float" => matches!(ty.unshared().head, Head::Float(_)),
            "Inert" => self.survey(ty, Walk::Compare).is_inert(),
            "Collection" => matches!(self.shape(ty).form, Form::Collection { .. }),
            "Text" => {
                referent != ty && self.has_marker(referent, marker)
                    || ty.head == Head::Str
                    || ty.standard_name() == "String"
            }
            "Sequence" => {
                matches!(ty.head, Head::Slice | Head::Array)
                    || matches!(ty.standard_name(), "Vec" | "VecDeque" | "LinkedList")
            }
            "Listed" => {
                self.has_marker(ty, "Sequence") || self.has_marker(ty, "Set") || ty.standard_name() == "BinaryHeap"
            }
            "Declared" => matches!(ty.head, Head::Declared(..)),
            "Linked" => matches!(ty.standard_name(), "LinkedList" | "BTreeMap" | "BTreeSet"),
            "Hashed" => matches!(ty.standard_name(), "HashMap" | "HashSet"),
            "Map" => matches!(ty.standard_name(), "HashMap" | "BTreeMap"),
            "Set" => matches!(ty.standard_name(), "HashSet" | "BTreeSet"),
            "Tuple" => ty.head == Head::Tuple,
            "Path" => self.is_of_specs(ty) && matches!(&*ty.bare(), "Path" | "OsStr"),
            "Modelled" => self.is_of_specs(ty) || ty.head == Head::Mutable || ty.is_box(),
            "Own" => ty.is_abstract() || matches!(ty.head, Head::Declared(..) | Head::Dynamic) && !self.is_of_specs(ty),
            "Cloned" => self.survey(ty, Walk::Clone).is_plain(),
            "Compared" => self.survey(ty, Walk::Compare).is_plain(),
            "ComparedAtLength" => is_walked(Walk::Compare),
            "Digested" => self.survey(ty, Walk::Hash).is_plain(),
            "Printed" => self.survey(ty, Walk::Debug).is_plain(),
            "Leakable" => !self.survey(ty, Walk::Sizes).has_guard,
            "Frozen" => self.survey(ty, Walk::Sizes).is_frozen(),
            "Borrowed" => self.has_own_impl(ty, "Borrow"),
            "HasTable" => self.survey(ty, Walk::Compare).has_table,
            _ => false,
        }
    }
}
