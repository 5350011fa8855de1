//! From sources to facts. A language whose files are read one at a time is one module and one row of [`FRONT_ENDS`].

mod ari;
pub mod files;
#[cfg(test)]
mod flat;
pub mod imp;
pub mod rust;

use std::path::Path;

use crate::base::cost::{CostModel, Resource};
use crate::facts::{FileFacts, NodeId, PlacedItem, flat_quantities};

pub struct FrontEnd {
    pub extension: &'static str,
    /// Whether a search of a folder finds its files. If not, each must be named.
    pub is_found_in_folders: bool,
    /// What counts as cost in this language unless `--cost` says otherwise, where the usual default makes no sense.
    pub cost: Option<Resource>,
    /// It takes any text, and may recurse [`crate::base::limits::NESTING`] deep.
    pub read: fn(&str) -> FileFacts,
    /// The text as ImpADT, for `emit --to imp`, if the front end can write that.
    pub to_imp: fn(&str) -> Option<String>,
}

/// The first also reads the files that no other knows.
const FRONT_ENDS: &[FrontEnd] = &[
    imp::FRONT_END,
    ari::FRONT_END,
    #[cfg(test)]
    flat::FRONT_END,
];

impl FrontEnd {
    /// The one that knows a file by its extension.
    pub fn knowing(path: &Path) -> Option<&'static FrontEnd> {
        FRONT_ENDS.iter().find(|front| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(front.extension)))
    }

    pub fn of(path: &str) -> &'static FrontEnd {
        FrontEnd::knowing(Path::new(path)).unwrap_or(&FRONT_ENDS[0])
    }

    pub fn facts(&self, text: &str) -> FileFacts {
        let facts = (self.read)(text);
        for PlacedItem { item, places, .. } in facts.items.iter().filter(|_| cfg!(debug_assertions)) {
            assert!(places.spans.iter().all(|span| text.get(span.range()).is_some()), "a span is not of the text");
            let mut parameters = item.function().into_iter().flat_map(|function| &function.parameters);
            // A hidden size is in no bound, so it may have any name.
            let is_hidden = |ty: &str| flat_quantities(ty).is_some_and(|all| all.iter().all(|it| it.is_hidden));
            let is_name = if item.is_translated() { imp::is_path } else { imp::is_name };
            let is_readable =
                |(name, ty): &(NodeId, NodeId)| is_name(&item.name_at(*name)) || is_hidden(&item.name_at(*ty));
            assert!(parameters.all(is_readable), "a bound could not name a parameter");
        }
        facts
    }
}

/// The cost model that the language of one of these files asks for.
pub fn cost_for(paths: &[impl AsRef<Path>]) -> Option<CostModel> {
    paths.iter().find_map(|path| FrontEnd::knowing(path.as_ref())?.cost).map(CostModel::only)
}
