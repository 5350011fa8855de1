//! The arrows of the architecture diagram, each a function from collections to collections.
//!
//! Few record types pass through here, since each one multiplies the time that this file takes to build.

use std::sync::Arc;

use differential_dataflow::VecCollection;
use differential_dataflow::operators::iterate::Variable;
use timely::order::Product;

use super::{Placement, Row, Shared, Table, stages};
use crate::base::name::Name;
use crate::compile::typing::Definition;
use crate::facts::Item;

type Rows<'scope, Data = Row> = VecCollection<'scope, u64, Data>;

/// A row, on its way to the function or group of this name.
type Delivery = (Name, Row);

/// The function or group of the second name needs the row of this table and name.
type Request = ((Table, Name), Name);

/// From the input tables to the output tables.
pub fn analyse<'scope>(inputs: Rows<'scope>, shared: &Arc<Shared>) -> Rows<'scope> {
    let compiled = compile(gather(inputs.clone()), shared.clone());
    let members = compiled.clone().concat(inputs.clone().filter(|row| row.table == Table::Resolve));
    let findings = solve(members, inputs.filter(|row| row.table == Table::Placement), shared.clone());
    compiled.concat(findings)
}

/// Joins each function with the definitions that it names, and with the models of the types that it handles.
fn gather(inputs: Rows<'_>) -> Rows<'_, Delivery> {
    let own = inputs.clone().filter(|row| matches!(row.table, Table::Function | Table::Assumptions | Table::Recompile));
    let shared_rows = inputs.filter(|row| matches!(row.table, Table::Definition | Table::Type | Table::Counters));
    let catalogue = shared_rows.map(|row| ((row.table, row.name.clone()), row)).arrange_by_key();
    let deliver = |_: &(Table, Name), user: &Name, row: &Row| Some((user.clone(), row.clone()));
    let named = own.clone().flat_map(|row| named_by(&row)).join_core(catalogue.clone(), deliver);
    let handled = named.clone().flat_map(|(user, row)| types_in(&user, &row)).join_core(catalogue, deliver);
    own.map(|row| (row.name.clone(), row)).concat(named).concat(handled)
}

fn named_by(function: &Row) -> Vec<Request> {
    let Some(item) = (function.table == Table::Function).then(|| function.record.unpack::<Item>()) else {
        return Vec::new();
    };
    let values = item.mentioned_values().into_iter().map(|name| (Table::Definition, name));
    let types = item.mentioned_types().into_iter().map(|name| (Table::Type, name));
    values.chain(types).chain([(Table::Counters, Name::default())]).map(|key| (key, function.name.clone())).collect()
}

fn types_in(user: &Name, row: &Row) -> Vec<Request> {
    let definition = (row.table == Table::Definition).then(|| row.record.unpack::<Definition>());
    definition.iter().flat_map(Definition::types).map(|ty| ((Table::Type, ty.clone()), user.clone())).collect()
}

fn compile(gathered: Rows<'_, Delivery>, shared: Arc<Shared>) -> Rows<'_> {
    let compiled =
        gathered.reduce(move |_, rows, output| output.extend(stages::compile(&shared, rows).map(|row| (row, 1))));
    compiled.map(|(_, row)| row)
}

/// Solves groups bottom-up. Each enters at its rank, so it fires once, when its callees' summaries are final.
fn solve<'scope>(compiled: Rows<'scope>, placements: Rows<'scope>, shared: Arc<Shared>) -> Rows<'scope> {
    let by_name = |row: Row| (row.name.clone(), row);
    let members = compiled.map(by_name).join_map(placements.clone().map(by_name), |_, compiled: &Row, placed: &Row| {
        let placement: Placement = placed.record.unpack();
        (placement.rank, (placement.group, compiled.clone()))
    });
    let calls = placements.flat_map(|row| {
        let Placement { group, rank, callees } = row.record.unpack();
        callees.into_iter().map(move |callee| (rank, (callee, group.clone())))
    });
    let outer = members.scope();
    outer.iterative::<u64, _, _>(|rounds| {
        let (feedback, summaries) = Variable::new(rounds, Product::new(0, 1));
        let members = members.enter_at(rounds, |(rank, _)| *rank).map(|(_, member)| member);
        let calls = calls.enter_at(rounds, |(rank, _)| *rank).map(|(_, call)| call);
        let known = calls.join_map(summaries, |_, group: &Name, summary: &Row| (group.clone(), summary.clone()));
        let solved = members.concat(known).reduce(move |_, rows, output| {
            output.extend(stages::solve(&shared, rows).into_iter().map(|row| (row, 1)));
        });
        let solved = solved.map(|(_, row)| row);
        feedback.set(solved.clone().filter(|row: &Row| row.table == Table::Summary).map(by_name));
        solved.filter(|row| row.table == Table::Findings).leave(outer)
    })
}
