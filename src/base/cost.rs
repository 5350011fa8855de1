//! Resources, and the sums of them that count as cost.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::name::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Resource {
    Calls,
    Ticks,
    Arith,
    Allocs,
}

impl Resource {
    /// In the order of their names in [`crate::facts::OBSERVED`].
    pub const ALL: [Resource; 4] = [Resource::Calls, Resource::Ticks, Resource::Arith, Resource::Allocs];

    pub fn name(self) -> &'static str {
        ["calls", "ticks", "arith", "allocs"][self as usize]
    }
}

/// A sum of the resources `calls`, `ticks`, `arith` and `allocs`, parsed from text such as `calls+arith`.
///
/// The default is `calls+ticks`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CostModel([bool; 4]);

impl CostModel {
    pub(crate) fn only(resource: Resource) -> CostModel {
        CostModel(Resource::ALL.map(|candidate| candidate == resource))
    }

    pub(crate) fn counts(self, resource: Resource) -> bool {
        self.0[resource as usize]
    }
}

impl Default for CostModel {
    fn default() -> CostModel {
        CostModel([true, true, false, false])
    }
}

impl FromStr for CostModel {
    type Err = String;

    fn from_str(text: &str) -> Result<CostModel, String> {
        let mut counted = [false; 4];
        let names = Resource::ALL.map(Resource::name);
        for word in text.split('+').map(str::trim) {
            let Some(position) = names.iter().position(|name| *name == word) else {
                let joined = if word.contains([',', ' ']) { "; join them with `+`" } else { "" };
                let hint =
                    nearest(word, names).map_or_else(|| joined.to_owned(), |name| format!("; did you mean `{name}`?"));
                return Err(format!("`{word}` is not one of the resources {}{hint}", names.join(", ")));
            };
            if std::mem::replace(&mut counted[position], true) {
                return Err(format!("`{word}` is named twice"));
            }
        }
        Ok(CostModel(counted))
    }
}

impl fmt::Display for CostModel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<&str> =
            Resource::ALL.into_iter().filter(|found| self.counts(*found)).map(Resource::name).collect();
        formatter.write_str(&names.join("+"))
    }
}
