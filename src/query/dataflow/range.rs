//! `range(start, end, step)`: the one operator that makes many rows of one.

use differential_dataflow::AsCollection;
use timely::dataflow::operators::vec::Map;

use super::Rows;
use super::plan::NodeId;
use super::row::{Row, Value};
use crate::query::limits::ROWS;

/// As in Soufflé: the end is left out, and a step of 0 gives the start alone.
fn length(start: i128, end: i128, step: i128) -> i128 {
    match step {
        0 => i128::from(start != end),
        _ => (((end - start) * step.signum()).max(0) + step.abs() - 1) / step.abs(),
    }
}

pub fn each_value(node: NodeId, rows: Rows<'_>, width: usize, has_step: bool) -> Rows<'_> {
    // The limit is kept here too, since all the values of a batch are made before the next operator sees one.
    let mut made = 0;
    let values = rows.inner.flat_map(move |(row, time, change): (Row, _, i64)| {
        let [start, end] = [width, width + 1].map(|column| i128::from(row.get(column)));
        let step = if has_step { row.get(width + 2).into() } else { (end - start).signum() };
        let length = length(start, end, step);
        made += length * i128::from(change.signum());
        let is_too_long = made.max(length) > ROWS as i128;
        let each = (0..if is_too_long { 0 } else { length }).map(move |position| {
            (Row::new(row.values(width).chain([(start + position * step) as Value])), time, change)
        });
        each.chain(is_too_long.then_some((Row::Overflow(node as u32), time, 1)))
    });
    values.as_collection()
}
