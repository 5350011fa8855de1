//! Draws random values of a given size, in the shapes and orders that worst cases tend to have.

use fastrand::Rng;

use super::{Universe, Value};
use crate::base::name::Name;

/// A type whose smallest value is larger than this gets that value, whose parts are shared, instead of a drawn one.
const LARGEST_DRAWN_MINIMUM: usize = 64;

/// How a constructor divides the size that is left among its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Random,
    Balanced,
    AllToFirst,
    AllToLast,
}

/// How the integers within a value run, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Random,
    Ascending,
    Descending,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style(Shape, Order);

impl Style {
    /// No bias in shape or order.
    pub const PLAIN: Style = Style(Shape::Random, Order::Random);

    /// Any style: balanced or skewed to one side, with integers sorted, reversed or equal, or neither.
    pub fn random(rng: &mut Rng) -> Style {
        let shape = [Shape::Random, Shape::Balanced, Shape::AllToFirst, Shape::AllToLast][rng.usize(..4)];
        Style(shape, [Order::Random, Order::Ascending, Order::Descending, Order::Equal][rng.usize(..4)])
    }
}

impl Universe<'_> {
    /// A value whose `size` is about `size`, or an integer of about that magnitude; `None` if the type has no value.
    pub fn random(&self, ty: &Name, size: usize, style: Style, rng: &mut Rng) -> Option<Value> {
        if ty.is_int() {
            let reach = size as i64 + 1;
            return Some(Value::from(if rng.u8(..4) == 0 { rng.i64(-reach..=0) } else { rng.i64(reach / 2..=reach) }));
        }
        let mut drawing = Drawing { universe: self, size, style, integers: 0, rng };
        let (mut tasks, mut built) = (vec![Task::Draw(ty, size)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Draw(ty, _) if ty.is_int() => built.push(drawing.integer()),
                Task::Draw(ty, size) if drawing.least(ty)? > size.max(LARGEST_DRAWN_MINIMUM) => {
                    built.push(self.extent(ty)?.smallest);
                }
                Task::Draw(ty, size) => {
                    let ((constructor, fields), spare) = drawing.constructor(ty, size)?;
                    tasks.push(Task::Build(constructor, fields.len()));
                    let sizes = drawing.divide(ty, fields, spare)?;
                    tasks.extend(fields.iter().zip(sizes).rev().map(|(field, size)| Task::Draw(field, size)));
                }
                Task::Build(constructor, fields) => {
                    let fields = built.split_off(built.len() - fields);
                    built.push(Value::construct(constructor.clone(), fields));
                }
            }
        }
        built.pop()
    }
}

/// Drawing ends because the sizes of a constructor's fields add up to less than its own.
enum Task<'a> {
    Draw(&'a Name, usize),
    Build(&'a Name, usize),
}

struct Drawing<'a, 'p> {
    universe: &'a Universe<'p>,
    /// The size of the whole value.
    size: usize,
    style: Style,
    /// How many integers have been drawn.
    integers: i64,
    rng: &'a mut Rng,
}

impl<'p> Drawing<'_, 'p> {
    fn integer(&mut self) -> Value {
        let reach = self.size.max(4) as i64;
        self.integers += 1;
        Value::from(match self.style.1 {
            Order::Random => self.rng.i64(-reach..=reach),
            Order::Ascending => self.integers,
            Order::Descending => reach + 1 - self.integers,
            Order::Equal => 1,
        })
    }

    fn least(&self, ty: &Name) -> Option<usize> {
        Some(self.universe.extent(ty)?.smallest.size().to_i64().map_or(usize::MAX, |size| size as usize))
    }

    fn grows(&self, ty: &Name) -> bool {
        self.universe.extent(ty).is_some_and(|extent| extent.grows)
    }

    /// A constructor that fits in `size`, and can use it up if any can; and the size to spare beyond its least.
    fn constructor(&mut self, ty: &Name, size: usize) -> Option<(&'p (Name, Vec<Name>), usize)> {
        let size = size.max(self.least(ty)?);
        let spare = |fields: &[Name]| {
            let within = size.checked_sub(usize::from(!fields.is_empty()))?;
            fields.iter().try_fold(within, |spare, field| spare.checked_sub(self.least(field)?))
        };
        let mut fitting: Vec<_> =
            self.universe.constructors(ty).iter().filter_map(|found| Some((found, spare(&found.1)?))).collect();
        let can_grow = |(found, _): &(&(Name, Vec<Name>), usize)| found.1.iter().any(|field| self.grows(field));
        if size > 1 && fitting.iter().any(can_grow) {
            fitting.retain(can_grow);
        } else if size == 1 && self.grows(ty) && fitting.iter().any(|(found, _)| !found.1.is_empty()) {
            fitting.retain(|(found, _)| !found.1.is_empty());
        }
        self.rng.choice(fitting)
    }

    /// The size of each field. Fields of other types get about a square root, so a list of lists is long and wide.
    fn divide(&mut self, ty: &Name, fields: &[Name], mut spare: usize) -> Option<Vec<usize>> {
        let mut sizes: Vec<usize> = fields.iter().map(|field| self.least(field)).collect::<Option<_>>()?;
        let is_skewed = matches!(self.style.0, Shape::AllToFirst | Shape::AllToLast);
        let is_main = |field: &Name| self.grows(field) && (is_skewed || field == ty || !fields.contains(ty));
        let (mut main, side): (Vec<usize>, Vec<usize>) = (0..fields.len()).partition(|at| is_main(&fields[*at]));
        for at in side {
            let most = if self.grows(&fields[at]) { self.size.isqrt() } else { 3 };
            let is_flat = self.universe.constructors(&fields[at]).iter().all(|(_, fields)| fields.is_empty());
            let share = if is_flat { 0 } else { self.rng.usize(..=most.min(spare)) };
            (sizes[at], spare) = (sizes[at] + share, spare - share);
        }
        match self.style.0 {
            Shape::Random => self.rng.shuffle(&mut main),
            Shape::AllToLast => main.reverse(),
            Shape::Balanced | Shape::AllToFirst => {}
        }
        for (served, at) in main.iter().enumerate() {
            let share = match self.style.0 {
                Shape::Random if served + 1 < main.len() => self.rng.usize(..=spare),
                Shape::Balanced => spare / (main.len() - served),
                _ => spare,
            };
            (sizes[*at], spare) = (sizes[*at] + share, spare - share);
        }
        Some(sizes)
    }
}
