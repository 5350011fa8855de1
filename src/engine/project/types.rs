//! Keeps the types' size abstractions current. Crepe is not incremental, so it is rerun for each changed group.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Kind, Project, Site};
use crate::base::graph::UnionFind;
use crate::base::name::Name;
use crate::base::record::{Digest, Record};
use crate::compile::metrics::{Derived, Group, TypeModel, derive};
use crate::compile::typing::{Definition, Scope, TypeDefinition};
use crate::engine::dataflow::Table;
use crate::facts::{Item, ItemKind};

#[derive(Default)]
pub struct Abstraction {
    pub models: BTreeMap<Name, Arc<TypeModel>>,
    /// What was derived of each group, by a hash of all that it depends on.
    pub groups: BTreeMap<Digest, Derived>,
    /// The types and metrics that it was derived from.
    types: BTreeMap<Name, Digest>,
    metrics: Vec<(Name, Digest)>,
    /// The other names that mattered.
    consulted: BTreeSet<Name>,
    wants: [bool; 2],
}

impl Project {
    pub(super) fn refresh_types(&mut self, values: &BTreeSet<Name>, types: &BTreeSet<Name>, redefined: &[Name]) {
        let old = &self.abstraction;
        let is_metric = |name: &&Name| self.site(name).is_some_and(|site| site.item().kind == Kind::Metric);
        let names: BTreeSet<&Name> = old.metrics.iter().map(|(name, _)| name).chain(values).filter(is_metric).collect();
        let mut metric_sites: Vec<Site> = names.into_iter().filter_map(|name| self.site(name)).cloned().collect();
        metric_sites.sort_by(|left, right| left.order().cmp(&right.order()));
        let digest = |site: &Site| site.item().record.digest();
        let metrics: Vec<(Name, Digest)> =
            metric_sites.iter().map(|site| (site.name().clone(), digest(site))).collect();
        let wants = ["size", "depth"].map(|name| self.uses(name) && self.site(name).is_none());
        let is_current = metrics == old.metrics
            && wants == old.wants
            && types.iter().all(|name| self.type_site(name).map(digest).as_ref() == old.types.get(name))
            && values.iter().all(|name| !self.values.duplicated.contains(name) || !old.consulted.contains(name))
            && redefined.iter().all(|name| !old.consulted.contains(name));
        if is_current && !self.type_definitions.values().any(|definition| definition.is_broken) {
            return;
        }
        let type_sites: BTreeMap<Name, Site> =
            self.types.sites.iter().map(|(name, sites)| (name.clone(), sites[0].clone())).collect();
        self.type_definitions =
            type_sites.iter().map(|(name, site)| (name.clone(), self.type_definition(site))).collect();
        let mut new =
            Abstraction { metrics, wants, consulted: ["size".into(), "depth".into()].into(), ..Abstraction::default() };
        new.types = type_sites.iter().map(|(name, site)| (name.clone(), digest(site))).collect();
        new.consulted.extend(metric_sites.iter().flat_map(|site| site.item().mentions.iter().cloned()));
        new.consulted
            .extend(type_sites.values().flat_map(|site| site.item().defines.iter().map(|(_, name, _)| name.clone())));
        let mut old = std::mem::take(&mut self.abstraction);
        for (types, metrics) in self.connected(&type_sites, &metric_sites) {
            let mentioned = metrics
                .iter()
                .flat_map(|site| site.item().mentions.iter().map(|name| &**name))
                .chain(["size", "depth"]);
            let meanings: Vec<Option<&Definition>> = mentioned.map(|name| self.value(name)).collect();
            let (type_items, metric_items): (Vec<Item>, Vec<Item>) =
                (types.iter().map(|site| site.facts()).collect(), metrics.iter().map(|site| site.facts()).collect());
            let named = type_items
                .iter()
                .chain(&metric_items)
                .flat_map(|item| item.mentioned_types().into_iter().chain([item.name.clone()]));
            let definitions: Vec<Option<&TypeDefinition>> = named.map(|name| self.declared_type(&name)).collect();
            let key = Digest::of(&(&type_items, &metric_items, meanings, definitions, wants));
            let group = Group {
                types: type_items.iter().collect(),
                metrics: metric_items.iter().collect(),
                wants_size: wants[0],
                wants_depth: wants[1],
            };
            let derived = old.groups.remove(&key).unwrap_or_else(|| derive(&group, self));
            new.models.extend(derived.models.iter().map(|model| (model.name.clone(), Arc::new(model.clone()))));
            new.groups.insert(key, derived);
        }
        for name in old.models.keys().chain(new.models.keys()) {
            self.tables.set(Table::Type, name, new.models.get(name).map(Record::pack));
        }
        self.abstraction = new;
    }

    fn type_definition(&self, site: &Site) -> TypeDefinition {
        let defines = &site.item().defines;
        let fields = |definition: &Definition| {
            if let Definition::Constructor { fields, .. } = definition { fields.clone() } else { Vec::new() }
        };
        TypeDefinition {
            constructors: defines.iter().map(|(_, name, definition)| (name.clone(), fields(definition))).collect(),
            is_broken: site.facts().kind == ItemKind::Type(None)
                || defines.iter().any(|(_, name, _)| self.values.duplicated.contains(name)),
        }
    }

    /// The sets of types that fields connect, each with its metrics. The metrics of no known type are a last set.
    fn connected<'a>(
        &self,
        types: &'a BTreeMap<Name, Site>,
        metrics: &'a [Site],
    ) -> Vec<(Vec<&'a Site>, Vec<&'a Site>)> {
        let mut sets = UnionFind::default();
        let members: BTreeMap<&Name, usize> = types.keys().map(|name| (name, sets.fresh())).collect();
        for (name, site) in types {
            let fields = site.item().defines.iter().flat_map(|(.., definition)| definition.types());
            for field in fields.filter_map(|field| members.get(field)) {
                let [first, second] = [members[name], *field].map(|member| sets.root(member));
                sets.attach(first.max(second), first.min(second));
            }
        }
        let mut groups: Vec<(Vec<&Site>, Vec<&Site>)> = vec![Default::default(); types.len() + 1];
        types.values().enumerate().for_each(|(member, site)| groups[sets.root(member)].0.push(site));
        for site in metrics {
            let measured = site.definition().and_then(|definition| members.get(definition.types().next()?));
            groups[measured.map_or(types.len(), |member| sets.root(*member))].1.push(site);
        }
        groups.retain(|(types, metrics)| types.len() + metrics.len() > 0);
        groups
    }
}
