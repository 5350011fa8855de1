//! Evaluates places and operands.

use std::rc::Rc;

use super::{Frame, Machine, Run, Typed};
use crate::arith::{Int, Term};
use crate::facts::{Obstacle, Range};
use crate::front::rust::mir::{Constant, Operand, Place, Projection};
use crate::front::rust::program::{Form, Instance, Miss, Signature, Target, Walk};
use crate::front::rust::types::{Head, Integer, Match, Type};
use crate::front::rust::values::{Access, Address, Layout, Metric, State, Value};

enum Spot {
    At(Address),
    /// Behind a `&`, or an element that is only read.
    Copy(Value, Type),
}

impl Spot {
    fn ty(&self) -> &Type {
        let (Spot::At(Address { ty, .. }) | Spot::Copy(_, ty)) = self;
        ty
    }
}

/// A wide type's least or greatest value is not taken as a number, lest it pass for a bound.
fn is_limit(value: &Int, ty: &Type) -> bool {
    let wraps = |integer: Integer, step: i64| integer.wrap(&(value + &step.into())) != value + &step.into();
    ty.integer().is_some_and(|integer| value.bits() >= 31 && (wraps(integer, 1) || wraps(integer, -1)))
}

impl Machine<'_, '_> {
    fn content(&mut self, state: &mut State, spot: &Spot) -> Value {
        match spot {
            Spot::At(address) => self.load(state, address),
            Spot::Copy(value, ty) => self.fitted(state, value.clone(), ty),
        }
    }

    fn field(&mut self, state: &mut State, spot: Spot, (variant, field): (usize, usize), ty: Type) -> Spot {
        if let Spot::At(address) = spot {
            return Spot::At(address.within(variant, field, ty));
        }
        let whole = self.content(state, &spot);
        Spot::Copy(self.fields(state, &whole, variant).and_then(|it| it.get(field).cloned()).unwrap_or(Value::Any), ty)
    }

    fn dereference(&mut self, state: &mut State, spot: Spot, writes: bool) -> Run<Spot> {
        let target = spot.ty().argument(0);
        match spot.ty().head {
            Head::Shared => Ok(Spot::Copy(self.content(state, &spot), target)),
            Head::Mutable => Ok(match self.content(state, &spot) {
                Value::Pointer(address) => Spot::At(Address { ty: target, ..(*address).clone() }),
                _ => Spot::Copy(Value::Any, target),
            }),
            _ if spot.ty().is_box() => Ok(self.field(state, spot, (0, 0), target)),
            // A read may give anything. A write could change whatever is known.
            Head::Raw if !writes && self.program.survey(&target, Walk::Sizes).is_frozen() => {
                Ok(Spot::Copy(self.fresh(state, &target, Layout::FOLDED), target))
            }
            Head::Raw => self.refuse(Miss::new(Obstacle::Unsafe, "it may write through a raw pointer".to_owned())),
            _ => self.refuse(format!("it follows a `{}`, which is not understood", spot.ty())),
        }
    }

    fn part(
        &mut self,
        frame: &Frame,
        state: &mut State,
        spot: Spot,
        projection: &Projection,
        writes: bool,
    ) -> Run<Spot> {
        let (whole, element) = (self.content(state, &spot), self.element_type(spot.ty()));
        if !matches!(spot.ty().head, Head::Slice | Head::Array) {
            return self.refuse(format!("it indexes a `{}`, which is not understood", spot.ty()));
        }
        let whole = self.fold(state, &whole, spot.ty());
        let parent = if let (Spot::At(address), true) = (&spot, writes) { Some(address) } else { None };
        let length = match projection {
            Projection::AllBut(count) => &whole.size(Metric::Length) - &Term::constant(*count as i64),
            Projection::Exactly(count) => Term::constant(*count as i64),
            _ => {
                let local = if let Projection::Index(local) = projection { *local } else { None };
                let index = local.and_then(|local| state.cells.get(&frame.cell(local))).map(|cell| cell.value.clone());
                let index = index.map(|index| self.term(state, &index, Range::Natural));
                let value = self.element(state, &whole, index, Access::Indexed);
                return Ok(match parent {
                    Some(parent) => Spot::At(self.lend(state, parent, value)),
                    None => Spot::Copy(value, element),
                });
            }
        };
        // What a pattern leaves of an array is an array, which owns its elements.
        let ty = if spot.ty().head == Head::Array {
            Type::new(Head::Array, [element, Type::unknown()])
        } else {
            spot.ty().clone()
        };
        Ok(match parent {
            Some(parent) => Spot::At(self.lend_slice(state, parent, length, &ty)),
            None => Spot::Copy(self.selection(state, &whole, length, &ty), ty),
        })
    }

    fn spot(&mut self, frame: &Frame, state: &mut State, place: &Place, writes: bool) -> Run<Spot> {
        let ty = frame.code.body.locals[place.local].clone();
        let (mut spot, mut variant) = (Spot::At(Address { cell: frame.cell(place.local), path: Vec::new(), ty }), 0);
        for projection in &place.projections {
            let (shape, whole) = (self.program.shape(spot.ty()), spot.ty().clone());
            let misread = || format!("the declaration of `{}` could not be read", whole.bare());
            spot = match projection {
                Projection::Deref => self.dereference(state, spot, writes)?,
                Projection::Variant(name) => {
                    variant = shape
                        .variant(name)
                        .or((shape.form == Form::Opaque).then_some(0))
                        .ok_or_else(|| self.refusal(misread()))?;
                    spot
                }
                Projection::Field(field, ty) => {
                    let declared = shape.variants.get(variant).and_then(|it| it.fields.get(*field)).map(|(_, ty)| ty);
                    if shape.form != Form::Opaque && declared.is_none_or(|declared| declared.same(ty) == Match::No) {
                        return self.refuse(misread());
                    }
                    self.field(state, spot, (std::mem::take(&mut variant), *field), ty.clone())
                }
                _ => self.part(frame, state, spot, projection, writes)?,
            };
        }
        Ok(spot)
    }

    /// It may be unset.
    pub(super) fn peek(&mut self, frame: &Frame, state: &mut State, place: &Place) -> Run<Typed> {
        let spot = self.spot(frame, state, place, false)?;
        Ok((self.content(state, &spot), spot.ty().clone()))
    }

    pub(super) fn read(&mut self, frame: &Frame, state: &mut State, place: &Place) -> Run<Typed> {
        let (value, ty) = self.peek(frame, state, place)?;
        Ok((if value == Value::Unset { self.fresh(state, &ty, Layout::FOLDED) } else { value }, ty))
    }

    pub(super) fn address(&mut self, frame: &Frame, state: &mut State, place: &Place) -> Run<Address> {
        match self.spot(frame, state, place, true)? {
            Spot::At(address) => Ok(address),
            Spot::Copy(..) => self.refuse("it writes to a place that is not understood"),
        }
    }

    pub(super) fn write(&mut self, frame: &Frame, state: &mut State, place: &Place, value: Value) -> Run<()> {
        match place.as_local() {
            Some(local) => frame.set(state, local, value),
            None => self.address(frame, state, place).map(|address| self.store(state, &address, value))?,
        }
        Ok(())
    }

    pub(super) fn operand(&mut self, frame: &Frame, state: &mut State, operand: &Operand) -> Run<Typed> {
        match operand {
            Operand::Copy(place) => self.read(frame, state, place),
            Operand::Move(place) => {
                let (value, ty) = self.read(frame, state, place)?;
                // A local that was lent stays until its storage ends, and stale pointers in it would only get in the way.
                if let Some(local) =
                    place.as_local().filter(|it| frame.code.flow.is_lent[*it] && !matches!(value, Value::Number(..)))
                {
                    state.cells.remove(&frame.cell(local));
                }
                Ok((value, ty))
            }
            Operand::Constant(constant) => self.constant(frame, state, constant),
        }
    }

    fn any(&mut self, state: &mut State, ty: Type) -> Typed {
        (self.fresh(state, &ty, Layout::FOLDED), ty)
    }

    fn number(&mut self, state: &mut State, value: &Int, ty: Type) -> Typed {
        match self.program.shape(&ty).form {
            Form::Number(range) if !is_limit(value, &ty) => (Value::Number(Term::constant(value.clone()), range), ty),
            _ => self.any(state, ty),
        }
    }

    fn constant(&mut self, frame: &Frame, state: &mut State, constant: &Constant) -> Run<Typed> {
        Ok(match constant {
            Constant::Number(value, ty) => self.number(state, value, ty.clone()),
            Constant::Text(bytes, ty) => {
                let greatest = i64::from(bytes.iter().copied().max().unwrap_or(0));
                let sizes = [(Metric::Length, bytes.len() as i64), (Metric::MaxValue, greatest)];
                let value =
                    self.summary(state, ty.unshared(), sizes.map(|(metric, it)| (metric, Term::constant(it))).into());
                if let (Value::Summary(summary), Head::Array) = (&value, &ty.unshared().head) {
                    self.literals.push((summary.size(Metric::Identity), bytes.clone()));
                }
                (value, ty.clone())
            }
            Constant::Any(ty) => self.any(state, ty.clone()),
            Constant::Promoted(number) => {
                self.evaluate(state, self.anonymous(frame, &format!("promoted[{number}]")))?
            }
            Constant::Named(named) => self.named_constant(frame, state, named)?,
        })
    }

    fn anonymous(&self, frame: &Frame, name: &str) -> Option<Instance> {
        Some(Instance {
            body: self.program.child(frame.instance.body, name)?,
            bindings: frame.instance.bindings.clone(),
        })
    }

    fn named_constant(&mut self, frame: &Frame, state: &mut State, named: &Type) -> Run<Typed> {
        if let Head::Binding(name) = &named.head {
            let ty = self
                .program
                .holder(frame.instance.body)
                .map_or_else(Type::unknown, |it| self.program.constant_type(it, name));
            return Ok(match (self.constant_argument(&named.argument(0)), &self.program.shape(&ty).form) {
                (Some(term), Form::Number(range)) => (Value::Number(term, *range), ty),
                _ => self.any(state, ty),
            });
        }
        let path = named.argument(0);
        let (start, names) = path.segments();
        let primitive = names.iter().rev().skip(1).find_map(|name| Type::primitive(name));
        let owner =
            Some(start.argument(0)).filter(|_| start.arguments.len() == 1).or(primitive).unwrap_or_else(Type::unknown);
        let last = names.last().map_or("", |name| &**name);
        let instance = match self.program.target(named, &Signature { parameters: Vec::new(), result: Type::unknown() })
        {
            _ if last.starts_with('{') => self.anonymous(frame, last).filter(|_| self.is_own_path(frame, &names)),
            Ok(Target::Code(instance) | Target::Spec(instance, _)) => Some(instance),
            _ => None,
        };
        match (instance, owner.integer(), last) {
            (Some(instance), ..) => self.evaluate(state, Some(instance)),
            (_, Some(integer), "BITS") => {
                Ok(self.number(state, &i64::from(integer.bits).into(), Type::primitive("u32").unwrap_or(owner)))
            }
            (_, Some(integer), "MIN" | "MAX") => {
                let least = integer.least();
                Ok(self.number(state, &if last == "MIN" { least } else { integer.wrap(&(&least - &Int::ONE)) }, owner))
            }
            _ if matches!(owner.head, Head::Float(_))
                && !last.contains("EXP")
                && !last.contains("DIGITS")
                && last != "RADIX" =>
            {
                Ok(self.any(state, owner))
            }
            _ => Ok((Value::Any, Type::unknown())),
        }
    }

    /// A discriminant is an anonymous constant too, but of its variant.
    fn is_own_path(&self, frame: &Frame, names: &[crate::base::name::Name]) -> bool {
        let holder =
            self.program.value_of(frame.instance.body).map(|value| &self.program.declarations.values[value].name);
        holder.is_some() && names.iter().rev().nth(1) == holder
    }

    /// A constant costs nothing when the program runs. One that takes loops or calls to compute may be any value.
    fn evaluate(&mut self, state: &mut State, instance: Option<Instance>) -> Run<Typed> {
        let Some((code, instance)) = instance.and_then(|instance| Some((self.program.code(&instance)?, instance)))
        else {
            return Ok((Value::Any, Type::unknown()));
        };
        let (ty, mut apart) = (code.body.locals[0].clone(), State::default());
        let (nodes, depth, location) = (self.graph.nodes.len(), self.stack.len(), self.location.clone());
        let loops = std::mem::take(&mut self.loops);
        apart.at = self.new_node();
        let returns =
            (!code.flow.has_loops() && !self.stack.contains(&instance)).then(|| self.run(apart, &instance, Vec::new()));
        self.stack.truncate(depth);
        self.loops = loops;
        self.graph.nodes.truncate(nodes);
        self.location = location;
        let Some(Ok([(_, value)])) = returns
            .as_ref()
            .map(|it| it.as_deref())
            .map(|it| it.map_err(drop).and_then(|it| <&[_; 1]>::try_from(it).map_err(drop)))
        else {
            return Ok(self.any(state, ty));
        };
        Ok((self.without_variables(state, value, &ty), ty))
    }

    /// The parts that are known numbers, or in terms of const parameters. The others may be any.
    fn without_variables(&mut self, state: &mut State, value: &Value, ty: &Type) -> Value {
        let constants = Vec::from_iter(self.constants.values().filter_map(Term::as_variable));
        let is_known = |term: &Term| !term.mentions(|variable| !constants.contains(&variable));
        let mut all = |this: &mut Self, fields: &[Value]| -> Rc<[Value]> {
            fields.iter().map(|field| this.without_variables(state, field, &Type::unknown())).collect()
        };
        match value {
            Value::Number(term, _) if is_known(term) => value.clone(),
            Value::Number(_, range) => Value::Number(self.choose(state, *range), *range),
            Value::Record(ty, fields) => Value::Record(ty.clone(), all(self, fields)),
            Value::Choice(ty, tag, variants) if is_known(tag) => Value::Choice(
                ty.clone(),
                tag.clone(),
                variants.iter().map(|it| it.as_ref().map(|it| all(self, it))).collect(),
            ),
            Value::Summary(summary) => {
                let mut sizes = summary.sizes.clone();
                sizes.retain(|_, size| is_known(size));
                self.summary(state, &summary.ty, sizes)
            }
            _ => self.fresh(state, ty, Layout::FOLDED),
        }
    }
}
