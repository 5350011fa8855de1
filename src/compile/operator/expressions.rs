//! The size abstraction of expressions: each value becomes its sizes, and each constructor its relation.

use std::rc::Rc;

use super::domain::Domain;
use super::path::{Path, Value, sizes_of};
use super::{Built, Call, Guard, Obstacle, Source};
use crate::arith::{Formula, Term};
use crate::base::cost::Resource;
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::{CONSTANT_BITS, DEGREE, METRIC_WEIGHT};
use crate::base::name::Name;
use crate::compile::metrics::{Constructor, Metric, TypeModel};
use crate::compile::typing::{Definition, Meaning, Scope, Signature};
use crate::facts::{Arithmetic, Builtin, FunctionKind, Node, NodeId};

/// A value's fields, and what holds of them.
type Deconstructed = (Rc<[Value]>, [(Guard, Formula); 3]);

/// Evaluates expressions along paths, and collects the paths on which the run is cut off.
pub struct Evaluator<'a, D> {
    pub source: Source<'a>,
    /// A contract is a formula: it is free, and it has no variables of its own.
    pub in_contract: bool,
    pub cut_off: Vec<Path<D>>,
}

impl<'a, D: Domain> Evaluator<'a, D> {
    pub fn new(source: Source<'a>, in_contract: bool) -> Self {
        Evaluator { source, in_contract, cut_off: Vec::new() }
    }

    pub fn charge(&self, path: &mut Path<D>, resource: Resource, amount: impl FnOnce() -> Term) {
        if !self.in_contract {
            path.charge(&self.source.environment.counters, resource, amount);
        }
    }

    /// Goes on where the condition holds. Elsewhere the run ends, and what it has spent still counts.
    pub fn assume(&mut self, path: &mut Path<D>, condition: Formula) {
        if path.numbers.has_effects() && condition != Formula::True {
            self.cut_off.extend(path.clone().restricted(Guard::Source, condition.negated()));
        }
        path.numbers.guard(Guard::Source, condition);
    }

    /// Calls a procedure, which gives one value of each of these names and types.
    pub fn call(
        &mut self,
        path: &mut Path<D>,
        callee: &Name,
        node: NodeId,
        arguments: &[Value],
        results: &[(Name, Option<&TypeModel>)],
    ) -> Vec<Value> {
        let integer = [Metric::integer()];
        let first_result = path.numbers.introduce(callee, &[]).start;
        let result = |(owner, model): &(Name, Option<&TypeModel>)| {
            path.unconstrained(owner, model.map_or(&integer[..], |model| &model.metrics))
        };
        let values: Vec<Value> = results.iter().map(result).collect();
        let mut costs = path.numbers.introduce(callee, &[]);
        for _ in &self.source.environment.counters {
            costs.end = path.numbers.introduce(&"c#".into(), &integer).end;
        }
        let arguments = sizes_of(arguments);
        path.numbers.call(Call { callee: callee.clone(), node, arguments, results: first_result..costs.start, costs });
        let models = || values.iter().zip(results).filter_map(|(value, (_, model))| Some((value, (*model)?)));
        if models().any(|(_, model)| !model.is_inhabited()) && path.numbers.is_possible() {
            self.cut_off.push(path.clone());
        }
        models().for_each(|(value, model)| path.keep_feasible(value, model));
        values
    }

    pub fn term(&mut self, path: &mut Path<D>, node: NodeId) -> Built<Term> {
        Ok(self.value(path, node, None)?.term().clone())
    }

    /// `owner` names the variables, if the value needs new ones.
    pub fn value(&mut self, path: &mut Path<D>, node: NodeId, owner: Option<Name>) -> Built<Value> {
        let source = self.source;
        Ok(match &source.item[node] {
            Node::Integer(value) => Value::integer(Term::constant(value.clone())),
            Node::Variable(binder) => path.local(*binder).ok_or(Obstacle::Uses(Name::default()))?.clone(),
            Node::Negate(inner) => Value::integer(-&self.term(path, *inner)?),
            Node::Tuple(parts) => {
                let sizes = parts.iter().map(|part| self.term(path, *part)).collect::<Built<Rc<[Term]>>>()?;
                path.value_of(sizes)
            }
            Node::Part(whole, position) => {
                Value::integer(self.value(path, *whole, None)?.sizes[*position as usize].clone())
            }
            Node::Arithmetic(operator, left, right) => {
                let (left, right) = (self.term(path, *left)?, self.term(path, *right)?);
                Value::integer(self.arithmetic(path, node, *operator, &left, &right)?)
            }
            Node::Apply { name, arguments } => {
                let values = arguments
                    .iter()
                    .map(|argument| self.value(path, *argument, None))
                    .collect::<Built<Vec<Value>>>()?;
                match source.environment.meaning(name) {
                    Some(Meaning::Builtin(builtin)) => {
                        Value::integer(self.builtin(path, builtin, arguments[0], &values)?)
                    }
                    Some(Meaning::Defined(Definition::Constructor { ty, .. })) => {
                        self.construct(path, node, ty, values)?
                    }
                    Some(Meaning::Defined(Definition::Function(Some(signature)))) => {
                        self.apply(path, node, signature, &values, owner)?
                    }
                    _ => return Err(Obstacle::Uses(name.clone())),
                }
            }
            _ => {
                let model = source.model(source.typing.of(node))?;
                self.assume(path, model.is_none_or(TypeModel::is_inhabited).into());
                let nameless = || if source.item.is_translated() { "_" } else { "any" }.into();
                path.any(&owner.unwrap_or_else(nameless), model)
            }
        })
    }

    fn arithmetic(
        &mut self,
        path: &mut Path<D>,
        node: NodeId,
        operator: Arithmetic,
        left: &Term,
        right: &Term,
    ) -> Built<Term> {
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) && !self.in_contract {
            self.assume(path, Formula::zero(right).negated());
        }
        self.charge(path, Resource::Arith, || match operator {
            Arithmetic::Add | Arithmetic::Subtract => &left.bits() + &right.bits(),
            _ => &left.bits() * &right.bits(),
        });
        let limit = |message: String| Err(Obstacle::Limit(Problem::new(Code::Limit, node, message)));
        if operator == Arithmetic::Multiply && left.summands().len() * right.summands().len() > 4 * METRIC_WEIGHT {
            return limit(format!("multiplied out, this has more than {METRIC_WEIGHT} parts"));
        }
        let value = operator.on_terms(left, right);
        if value.has_huge_constant() || (left.degree() + right.degree() == 0 && value.degree() > 0) {
            return limit(format!("a constant here has more than {CONSTANT_BITS} bits"));
        }
        if path.degree(&value) > DEGREE {
            return limit(format!("multiplied out, this has a degree above {DEGREE}"));
        }
        if self.in_contract && value.weight() > METRIC_WEIGHT {
            return limit(format!("multiplied out, this has more than {METRIC_WEIGHT} parts"));
        }
        Ok(self.abbreviated(path, value))
    }

    fn abbreviated(&self, path: &mut Path<D>, term: Term) -> Term {
        if self.in_contract { term } else { path.represent(term) }
    }

    fn builtin(&mut self, path: &mut Path<D>, builtin: Builtin, first: NodeId, values: &[Value]) -> Built<Term> {
        let term = match (builtin, self.source.model(self.source.typing.of(first))?) {
            (Builtin::Size, Some(model)) => model.size.at(&values[0].sizes),
            (Builtin::Depth, Some(model)) => {
                model.depth.as_ref().ok_or(Obstacle::Uses("depth".into()))?.at(&values[0].sizes)
            }
            _ => builtin.on_terms(values.iter().map(|value| value.term().clone()).collect()),
        };
        if self.in_contract && term.weight() > METRIC_WEIGHT {
            let message = format!("written out, this has more than {METRIC_WEIGHT} parts");
            return Err(Obstacle::Limit(Problem::new(Code::Limit, first, message)));
        }
        Ok(self.abbreviated(path, term))
    }

    fn apply(
        &mut self,
        path: &mut Path<D>,
        node: NodeId,
        signature: &Signature,
        values: &[Value],
        owner: Option<Name>,
    ) -> Built<Value> {
        let (source, name) = (self.source, self.source.item.name_at(node));
        let models =
            signature.parameters.iter().map(|ty| source.model(ty)).collect::<Built<Vec<Option<&TypeModel>>>>()?;
        if signature.kind == FunctionKind::Metric {
            let metrics = models.first().copied().flatten().map_or(&[][..], |model| &model.metrics);
            let position = metrics.iter().position(|metric| metric.name == name).ok_or(Obstacle::Uses(name.clone()))?;
            // Running a metric that makes choices need not give the size that the value is taken to have.
            let is_known = metrics[position].is_exact || self.in_contract;
            return Ok(if is_known {
                Value::integer(values[0].sizes[position].clone())
            } else {
                path.any(&name, None)
            });
        }
        self.charge(path, Resource::Calls, || Term::constant(1));
        let result = (owner.unwrap_or_else(|| "r#".into()), source.model(&signature.result)?);
        Ok(self.call(path, &name, node, values, &[result]).remove(0))
    }

    fn construct(&mut self, path: &mut Path<D>, node: NodeId, ty: &Name, fields: Vec<Value>) -> Built<Value> {
        let name = self.source.item.name_at(node);
        let constructors = self.source.model(ty)?.map_or(&[][..], |model| &model.constructors);
        let position = constructors.iter().position(|found| found.name == name).ok_or(Obstacle::Uses(ty.clone()))?;
        self.charge(path, Resource::Allocs, || Term::constant(i64::from(!fields.is_empty())));
        let (sizes, condition) = instantiate(path, &constructors[position], &fields, node)?;
        path.numbers.guard(Guard::Shape, condition);
        let sizes = sizes.into_iter().map(|size| self.abbreviated(path, size)).collect();
        let value = path.value_of(sizes);
        path.learn_shape(&value, position, fields.into());
        Ok(value)
    }

    /// The deconstructor relation: new values for the fields, and what holds if they make up the subject.
    pub fn deconstruct(
        &self,
        path: &mut Path<D>,
        subject: &Value,
        constructor: &Constructor,
        arm: NodeId,
    ) -> Built<Deconstructed> {
        let binders = if let Node::Arm { binders, .. } = &self.source.item[arm] { &binders[..] } else { &[] };
        let mut fields = Vec::new();
        for (position, field) in constructor.fields.iter().enumerate() {
            let owner = binders.get(position).map_or_else(|| "_".into(), |binder| self.source.item.name_at(*binder));
            fields.push(path.unconstrained(&owner, &constructor.variables[field.variables.clone()]));
        }
        let (sizes, condition) = instantiate(path, constructor, &fields, arm)?;
        let equations = subject.sizes.iter().zip(&sizes).map(|(whole, built)| Formula::equal(whole, built));
        let of_fields = sizes_of(&fields);
        let relation = [
            (Guard::Shape, Formula::all(equations.chain([condition]))),
            (Guard::Feasible, constructor.feasible.at(&of_fields)),
            (Guard::Parity, constructor.parity.at(&of_fields)),
        ];
        Ok((fields.into(), relation))
    }

    pub fn flip(&self, mut path: Path<D>, node: NodeId, outcome: bool) -> Option<Path<D>> {
        let heads = self.source.item.probability(self.source.item[node].parts()[0])?;
        let probability = if outcome { heads } else { &crate::arith::Rational::ONE - &heads };
        path.numbers.flip(node, outcome, probability);
        Some(path)
    }
}

/// A constructor's sizes and condition on these fields, with new variables for the metrics' choices.
fn instantiate<D: Domain>(
    path: &mut Path<D>,
    constructor: &Constructor,
    fields: &[Value],
    node: NodeId,
) -> Built<(Vec<Term>, Formula)> {
    let mut values = sizes_of(fields);
    while values.len() < constructor.variables.len() {
        values.push(path.unconstrained(&"choice".into(), &[Metric::integer()]).term().clone());
    }
    let image = |variable: u32| values[variable as usize].clone();
    let mut growth: f64 = constructor.sizes.iter().map(|size| size.expansion(&image)).sum();
    constructor.condition.each_term(&mut |term| growth += term.expansion(&image));
    let sizes = (growth <= (64 * METRIC_WEIGHT) as f64)
        .then(|| constructor.sizes.iter().map(|size| size.at(&values)).collect::<Vec<Term>>());
    let sizes = sizes.filter(|sizes| !sizes.iter().any(Term::has_huge_constant)).ok_or_else(|| {
        Obstacle::Limit(Problem::new(Code::Limit, node, "the metrics of this value are too large to write out"))
    })?;
    Ok((sizes, constructor.condition.at(&values)))
}
