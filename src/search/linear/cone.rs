//! Whether a vector is a non-negative combination of given columns, with a certificate either way (Farkas).

use super::{Sparse, combine, dot, scattered};
use crate::arith::{Int, Rational};
use crate::base::budget::Budget;

pub enum Answer {
    /// The columns that make up the goal, with their factors.
    Inside(Vec<(usize, Rational)>),
    /// A functional that is negative on the goal, and on no column.
    Outside(Sparse),
}

/// A row of the inverse basis. It is positive on its own column and zero on every other basic one.
#[derive(Clone)]
struct Row {
    functional: Sparse,
    /// `None` until a column enters here. Till then the functional must be zero on the goal.
    column: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Cone {
    columns: Vec<Sparse>,
    rows: Vec<Row>,
    dense: Vec<Int>,
}

impl Cone {
    pub fn add_dimension(&mut self) {
        self.rows.push(Row { functional: vec![(self.rows.len() as u32, Int::ONE)], column: None });
        self.dense.push(Int::ZERO);
    }

    pub fn add_column(&mut self, column: Sparse) {
        self.columns.push(column);
    }

    /// A row never loses its column's place, and among the others Bland's rule picks, so this ends.
    pub fn solve(&mut self, goal: &Sparse, budget: &Budget) -> Option<Answer> {
        let rows = &self.rows;
        let mut values: Vec<Int> =
            scattered(goal, &mut self.dense, |goal| rows.iter().map(|row| dot(&row.functional, goal)).collect());
        loop {
            let is_violated =
                |row: &usize| values[*row].signum() < 0 || self.rows[*row].column.is_none() && !values[*row].is_zero();
            let Some(leaving) = (0..values.len()).filter(is_violated).min_by_key(|row| self.rows[*row].column) else {
                budget.spend(2 * self.rows.len())?;
                return Some(Answer::Inside(self.factors(&values)));
            };
            if values[leaving].signum() > 0 {
                self.negate(leaving, &mut values);
            }
            let columns = &self.columns;
            let entering = scattered(&self.rows[leaving].functional, &mut self.dense, |row| {
                columns.iter().position(|column| dot(column, row).signum() < 0)
            });
            budget.spend(2 * entering.unwrap_or(columns.len()) + self.rows.len())?;
            let Some(entering) = entering else { return Some(Answer::Outside(self.rows[leaving].functional.clone())) };
            self.negate(leaving, &mut values);
            budget.spend(self.pivot(leaving, entering, &mut values))?;
        }
    }

    fn negate(&mut self, row: usize, values: &mut [Int]) {
        self.rows[row].functional.iter_mut().for_each(|(_, value)| *value = -&*value);
        values[row] = -&values[row];
    }

    /// Gives the work done.
    fn pivot(&mut self, leaving: usize, entering: usize, values: &mut [Int]) -> usize {
        let rows = &self.rows;
        let on_column: Vec<Int> = scattered(&self.columns[entering], &mut self.dense, |column| {
            rows.iter().map(|row| dot(&row.functional, column)).collect()
        });
        let (pivot, mut work) = (std::mem::take(&mut self.rows[leaving].functional), 0);
        for (position, row) in self.rows.iter_mut().enumerate().filter(|(position, _)| *position != leaving) {
            work += row.functional.len() / 4;
            if !on_column[position].is_zero() {
                let factor = -&on_column[position];
                let (functional, divisor) = combine(&on_column[leaving], &row.functional, &factor, &pivot);
                values[position] =
                    (&(&on_column[leaving] * &values[position]) + &(&factor * &values[leaving])).floor_div(&divisor);
                work += (4 + functional.len()) * (1 + values[position].bits() / 32);
                row.functional = functional;
            }
        }
        self.rows[leaving] = Row { functional: pivot, column: Some(entering) };
        work
    }

    fn factors(&mut self, values: &[Int]) -> Vec<(usize, Rational)> {
        let used = self
            .rows
            .iter()
            .zip(values)
            .filter(|(_, value)| !value.is_zero())
            .filter_map(|(row, value)| Some((row, row.column?, value)));
        let factor = |(row, column, value): (&Row, usize, &Int)| {
            (
                column,
                Rational::new(
                    value.clone(),
                    scattered(&self.columns[column], &mut self.dense, |column| dot(&row.functional, column)),
                ),
            )
        };
        used.map(factor).collect()
    }
}
