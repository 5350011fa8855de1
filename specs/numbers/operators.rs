//! Operators that are calls: on references, and in generic code.

use super::{natural, signed};
use crate::model::*;

macro_rules! assigning {
    ($($key:literal $name:ident $operation:ident)*) => {$(
        #[doc = $key]
        fn $name<A: Integer, B: Integer>(left: &mut A, right: B) {
            let result = $operation::<A, B, A>(duplicate(left), right);
            overwrite(left, result);
        }
    )*};
}

// These do not depend on the width of the type.
macro_rules! exact {
    ($($key:literal $name:ident $operator:tt)*) => {$(
        #[doc = $key]
        pub fn $name<A: Integer, B: Integer, R: Integer>(left: A, right: B) -> R {
            if is_signed::<A>() {
                view(signed(left) $operator signed(right))
            } else {
                view(natural(left) $operator natural(right))
            }
        }
    )*};
}

exact!("Add::add" add + "Sub::sub" subtract - "Mul::mul" multiply * "Div::div" divide / "Rem::rem" remainder %);

// Only the limits are given, which hold at any width.
/// BitAnd::bitand
fn and<A: Integer, B: Integer, R: Integer>(left: A, right: B) -> R {
    if is_signed::<A>() { any() } else { view(up_to(smaller(natural(left), natural(right)))) }
}

/// BitOr::bitor, BitXor::bitxor
fn or<A: Integer, B: Integer, R: Integer>(left: A, right: B) -> R {
    if is_signed::<A>() { any() } else { view(up_to(natural(left) + natural(right))) }
}

/// Shl::shl
fn shift_left<A: Integer, B: Integer, R: Integer>(left: A, right: B) -> R {
    let places = signed(right);
    assume(places >= 0);
    if is_signed::<A>() { any() } else { view(up_to(natural(left) * power(2, view(places)))) }
}

/// Shr::shr
fn shift_right<A: Integer, B: Integer, R: Integer>(left: A, right: B) -> R {
    if is_signed::<A>() { view(signed(left) >> signed(right)) } else { view(view::<A, u128>(left) >> signed(right)) }
}

assigning!("AddAssign::add_assign" add_to add "SubAssign::sub_assign" subtract_from subtract);
assigning!("MulAssign::mul_assign" multiply_by multiply "DivAssign::div_assign" divide_by divide);
assigning!("RemAssign::rem_assign" reduce_by remainder "BitAndAssign::bitand_assign" and_with and);
assigning!("BitOrAssign::bitor_assign, BitXorAssign::bitxor_assign" or_with or);
assigning!("ShlAssign::shl_assign" shift_left_by shift_left "ShrAssign::shr_assign" shift_right_by shift_right);

/// Neg::neg
pub fn negate<T: Integer, R: Integer>(number: T) -> R {
    view(-signed(number))
}

/// Not::not
fn not<T: Number>(flag: T) -> bool {
    !view::<T, bool>(flag)
}

/// Not::not
fn complement<T: Integer, R: Integer>(_: T) -> R {
    any()
}

/// BitAnd::bitand, BitOr::bitor, BitXor::bitxor
fn of_flags<A: Number, B: Number>(_: A, _: B) -> bool {
    any()
}

/// BitAndAssign::bitand_assign, BitOrAssign::bitor_assign, BitXorAssign::bitxor_assign
fn assign_flag<B: Number>(flag: &mut bool, _: B) {
    *flag = any();
}

/// Add::add, Sub::sub, Mul::mul, Div::div, Rem::rem
fn of_floats<A: Float, B: Float, R>(_: A, _: B) -> R {
    any()
}

/// AddAssign::add_assign, SubAssign::sub_assign, MulAssign::mul_assign, DivAssign::div_assign, RemAssign::rem_assign
fn assign_float<A: Float, B: Float>(_: &mut A, _: B) {}

/// Neg::neg
fn negate_float<T: Float, R>(_: T) -> R {
    any()
}
