//! Gaussian elimination, a row at a time.

use super::Rational;

/// The span of some rows, in reduced row echelon form.
#[derive(Clone, Default)]
pub struct Echelon {
    /// Each row with the column of its leading 1, where every other row has 0.
    rows: Vec<(usize, Vec<Rational>)>,
}

fn subtract(row: &mut [Rational], column: usize, pivot_row: &[Rational]) {
    let factor = row[column].clone();
    if !factor.is_zero() {
        row.iter_mut().zip(pivot_row).for_each(|(value, pivot)| *value = &*value - &(&factor * pivot));
    }
}

impl Echelon {
    /// Adds a row; false if it was in the span already.
    pub fn insert(&mut self, mut row: Vec<Rational>) -> bool {
        self.rows.iter().for_each(|(column, known)| subtract(&mut row, *column, known));
        let Some(column) = row.iter().position(|value| !value.is_zero()) else { return false };
        let leading = row[column].clone();
        row.iter_mut().for_each(|value| *value = &*value / &leading);
        self.rows.iter_mut().for_each(|(_, known)| subtract(known, column, &row));
        self.rows.push((column, row));
        true
    }

    /// The combination of earlier columns that equals this one in every row, if there is one.
    pub fn dependency(&self, column: usize) -> Option<Vec<(usize, Rational)>> {
        let is_free = self.rows.iter().all(|(leading, _)| *leading != column);
        is_free.then(|| self.rows.iter().map(|(leading, row)| (*leading, row[column].clone())).collect())
    }
}
