//! Exact linear programming, in the two shapes that the search needs.
//!
//! Both are dual simplex methods that resume from their last basis, since each is asked many similar questions.

mod cone;
mod master;

pub use cone::{Answer, Cone};
pub use master::Master;

use crate::arith::Int;

/// A vector by its entries that are not zero, in ascending position.
pub type Sparse = Vec<(u32, Int)>;

pub fn dot(sparse: &Sparse, dense: &[Int]) -> Int {
    let mut sum = Int::ZERO;
    for (position, value) in sparse {
        let other = &dense[*position as usize];
        if !other.is_zero() {
            sum = &sum + &(value * other);
        }
    }
    sum
}

/// Runs `job` with the sparse vector spread over a dense one that is otherwise zero.
fn scattered<T>(sparse: &Sparse, dense: &mut [Int], job: impl FnOnce(&[Int]) -> T) -> T {
    sparse.iter().for_each(|(position, value)| dense[*position as usize] = value.clone());
    let outcome = job(dense);
    sparse.iter().for_each(|(position, _)| dense[*position as usize] = Int::ZERO);
    outcome
}

/// `first * left + second * right` divided by the common factor of its entries, and that factor.
fn combine(first: &Int, left: &Sparse, second: &Int, right: &Sparse) -> (Sparse, Int) {
    let mut sum = Sparse::with_capacity(left.len() + right.len());
    let mut own = left.iter().peekable();
    for (position, value) in right {
        while let Some((earlier, value)) = own.next_if(|(candidate, _)| candidate < position) {
            sum.push((*earlier, first * value));
        }
        let same = own.next_if(|(candidate, _)| candidate == position);
        let value = same.map_or_else(|| second * value, |(_, same)| &(second * value) + &(first * same));
        if !value.is_zero() {
            sum.push((*position, value));
        }
    }
    sum.extend(own.map(|(position, value)| (*position, first * value)));
    let divisor = Int::common_factor(sum.iter().map(|(_, value)| value));
    if !divisor.is_one() {
        sum.iter_mut().for_each(|(_, value)| *value = value.floor_div(&divisor));
    }
    (sum, divisor)
}
