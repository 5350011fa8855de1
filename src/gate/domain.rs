//! What a function's types and `requires` say of the sizes of its inputs.
//!
//! With it, a bound that moves from `nodes(t)` to `height(t)` is an improvement, though it names a new size.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::envelopes::{SOME_FACTOR, ceilings};
use super::order::{Feasible, least};
use crate::arith::{Formula, Int, Term, Variable};
use crate::compile::metrics::TypeModel;
use crate::compile::operator::Measure;
use crate::engine::project::Project;
use crate::engine::workspace::{Bound, Workspace};

/// The metrics of translated functions that are at most another of the same value.
const TOTALS: [(&str, &str); 3] = [("maxlen", "sumlen"), ("depth", "size"), ("depth", "nodes")];

#[derive(Clone)]
pub struct Domain<'a> {
    project: &'a Project,
    pub feasible: Feasible,
    /// Each measure that a bound may name, in the variables of the constraints.
    sizes: BTreeMap<Measure, Term>,
    /// The model and the variables of each parameter that is no integer.
    parameters: Vec<(&'a TypeModel, Range<Variable>)>,
    variables: Variable,
    /// If so, there are no models, and a metric is known by its name.
    is_translated: bool,
}

impl<'a> Domain<'a> {
    pub fn of(workspace: &'a Workspace, function: &str) -> Domain<'a> {
        let (project, feasible, sizes) = (workspace.project(), Feasible::default(), BTreeMap::new());
        let mut domain =
            Domain { project, feasible, sizes, parameters: Vec::new(), variables: 0, is_translated: false };
        let Some(operator) = workspace.operator(&function.into()) else { return domain };
        domain.feasible.constraints = vec![operator.function().feasible.clone(), operator.precondition()];
        if operator.is_translated() {
            let inputs = &operator.function().inputs;
            domain.sizes.extend((0..).zip(inputs).map(|(input, size)| (size.measure(), Term::variable(input))));
            (domain.variables, domain.is_translated) = (inputs.len() as Variable, true);
            return domain;
        }
        for ((parameter, _), (model, own)) in
            operator.parameters.iter().zip(operator.parameter_inputs(project.models()))
        {
            let measure = |metric: &str| Measure { parameter: parameter.clone(), metric: metric.into() };
            domain.variables = own.end;
            let Some(model) = model else {
                domain.sizes.insert(measure(""), Term::variable(own.start));
                continue;
            };
            let inputs: Vec<Term> = own.clone().map(Term::variable).collect();
            domain.parameters.push((model, own));
            let builtins = [("size", Some(&model.size)), ("depth", model.depth.as_ref())];
            domain.sizes.extend(builtins.into_iter().filter_map(|(name, it)| Some((measure(name), it?.at(&inputs)))));
            domain.sizes.extend(model.metrics.iter().map(|metric| measure(&metric.name)).zip(inputs));
        }
        domain
    }

    pub fn has(&self, measure: &Measure) -> bool {
        self.sizes.contains_key(measure)
    }

    pub fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::variable(self.variables - 1)
    }

    /// A measure that the function does not have gets a variable of its own.
    pub fn size(&mut self, measure: &Measure) -> Term {
        if !self.has(measure) {
            let size = self.fresh();
            self.feasible.constraints.extend((!measure.metric.is_empty()).then(|| Formula::non_negative(&size)));
            self.sizes.insert(measure.clone(), size);
        }
        self.sizes[measure].clone()
    }

    /// A bound in the variables of the constraints.
    pub fn term(&mut self, bound: &Bound) -> Term {
        bound.term.at(&bound.measures.iter().map(|measure| self.size(measure)).collect::<Vec<Term>>())
    }

    /// Adds what the types say of these variables beyond linear relations.
    pub fn add_envelopes(&mut self, named: &BTreeSet<Variable>) {
        let models = self.project.models();
        for (model, inputs) in &self.parameters {
            let own: Vec<Variable> = named.range(inputs.clone()).map(|it| it - inputs.start).collect();
            let moved = |side: Term| side.substitute(&|metric| Term::variable(inputs.start + metric));
            self.feasible.ceilings.extend(ceilings(models, model, &own).into_iter().map(|pair| pair.map(moved)));
        }
        for (Measure { parameter, metric }, peak) in self.sizes.iter().filter(|_| self.is_translated) {
            let beside =
                |metric: &str| self.sizes.get(&Measure { parameter: parameter.clone(), metric: metric.into() });
            let totals = TOTALS.iter().filter(|(own, _)| *own == &**metric).filter_map(|(_, total)| beside(total));
            self.feasible.constraints.extend(totals.map(|total| Formula::at_most(peak, total)));
            if let ("maxlen", Some(total), Some(count)) = (&**metric, beside("sumlen"), beside("len")) {
                self.feasible.ceilings.push([total.clone(), &count.plus(1) * &peak.plus(1)]);
            }
        }
    }

    pub fn is_natural(&self, measure: &Measure) -> bool {
        self.feasible.keeps_natural(&self.sizes[measure])
    }

    /// The greatest value of a size that has one.
    pub fn cap(&self, measure: &Measure) -> Option<Int> {
        least(&self.feasible.constraints, &-&self.sizes[measure]).map(|least| -&least)
    }

    /// Whether `leader` cannot grow unless `follower` grows as fast.
    pub fn drags(&self, leader: &Measure, follower: &Measure) -> bool {
        self.is_within(&self.sizes[leader], &self.sizes[follower].plus(1).scaled(&SOME_FACTOR.into()))
    }

    /// Whether the two differ by at most a constant.
    pub fn are_alike(&self, first: &Measure, second: &Measure) -> bool {
        self.is_within(&(&self.sizes[first] - &self.sizes[second]), &Term::constant(SOME_FACTOR))
    }

    fn is_within(&self, term: &Term, magnitude: &Term) -> bool {
        self.feasible.keeps_natural(&(magnitude - term)) && self.feasible.keeps_natural(&(magnitude + term))
    }
}
