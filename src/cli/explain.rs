//! `impadt explain`: one function's bounds and claims, its clauses, what is known of its callees, and the proof.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use serde_json::json;

use super::analyze::{SCHEMA, write_json};
use super::options::{Common, Format};
use super::outcome::{Outcome, no_such_function, show};
use super::tactics;
use crate::arith::{Atom, Formula, Growth};
use crate::base::escape::escaped;
use crate::base::name::Name;
use crate::compile::operator::{ClaimKind, Clause, Operator, owner};
use crate::engine::workspace::{ClaimReport, Verdict, Workspace};
use crate::export::proof::{Narrator, fact_text};
use crate::export::relations::operator_text;
use crate::proof::{Fact, Move, Statement, Theorem, Theory};
use crate::report::text::write_bounds;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The function to explain
    #[arg(long, value_name = "NAME")]
    function: String,
    /// Also show each inference that settles an obligation
    #[arg(long)]
    derivations: bool,
    /// Also print the work that each tactic of the search used
    #[arg(long)]
    tactics: bool,
    /// How to print the explanation
    #[arg(long, default_value = "text")]
    format: Format,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let (workspace, _) = arguments.common.settings()?.with_proofs().analyse()?;
    let (status, asked) = (show(&workspace.diagnostics()), arguments.function);
    let spelled = || workspace.project().functions().find(|site| **site.display_name() == asked);
    let site =
        workspace.function_site(&asked).cloned().or_else(spelled).ok_or_else(|| no_such_function(workspace, &asked))?;
    let (name, report, claims) = (site.name(), workspace.report(site.name()), workspace.claims_of(&site));
    let (mut callees, mut narrator) = (None, Narrator::new(arguments.derivations));
    let (mut members, mut ceilings) = (Vec::from_iter(workspace.operator(name)), Vec::new());
    let mut parts_by: BTreeMap<Name, String> = BTreeMap::new();
    workspace.replay(|proof, trace, operators, theory, step| {
        if proof.functions.contains_key(name) {
            if callees.is_none() {
                (callees, members) = (Some(callee_facts(workspace, operators, theory)), operators.to_vec());
                narrator.rates = operators.iter().flat_map(|member| growth_claims(workspace, member)).collect();
            }
            let author = trace.author(narrator.moves);
            ceilings.extend(ceiling_in(step, theory, name).map(|class| (class, author.clone())));
            for Fact { procedure, .. } in
                lasting(step).filter(|it| it.procedure != *name && owner(&it.procedure) == &**name)
            {
                parts_by.entry(procedure.clone()).or_insert_with(|| author.clone());
            }
            members.iter().take(1).for_each(|member| narrator.tell(theory, step, &member.counters, &author));
        }
    })?;
    let is_bounded = report.as_ref().is_some_and(|report| report.cost.upper.is_some());
    let found_by =
        ceilings.into_iter().min_by_key(|(class, _)| class.clone()).filter(|_| is_bounded).map(|(_, author)| author);
    let group = workspace.project().placement(name).and_then(|placement| workspace.findings(&placement.group)?.proof);
    let usage = group.map(|(_, trace)| trace.tactics).unwrap_or_default();
    let (clauses, callees) =
        (members.iter().map(operator_text).collect::<Vec<String>>().join("\n"), callees.unwrap_or_default());
    if arguments.format == Format::Json {
        let object = json!({
            "schema": SCHEMA, "function": report, "claims": claims,
            "clauses": clauses, "callees": callees, "proof": narrator.text, "found_by": found_by, "tactics": usage,
        });
        write_json(&object, output)?;
        return Ok(status);
    }
    write_bounds(report.as_slice(), output)?;
    found_by.iter().try_for_each(|tactic| writeln!(output, "  found by the tactic {tactic}"))?;
    parts_by.iter().try_for_each(|(part, tactic)| writeln!(output, "  the bound of {part} by {tactic}"))?;
    let search = if arguments.tactics {
        ("Tactics", tactics::table(&usage))
    } else {
        ("Caps that the search reached", tactics::caps(&usage))
    };
    let claims: String = claims.iter().map(claim_text).collect();
    let sections =
        [("Claims", claims), ("Clauses", clauses), ("Known of the callees", callees), ("Proof", narrator.text), search];
    for (title, text) in sections.iter().filter(|(_, text)| !text.is_empty()) {
        writeln!(output, "\n{title}")?;
        text.lines().try_for_each(|line| writeln!(output, "{}", format!("  {line}").trim_end()))?;
    }
    Ok(status)
}

/// What a move proves of every moment, by induction.
fn lasting(step: &Move) -> impl Iterator<Item = &Fact> {
    let facts = if let Move::Prove { theorem: Theorem::Induction(facts), .. } = step { &facts[..] } else { &[] };
    facts.iter().filter(|fact| matches!(fact.statement, Statement::Always(_)))
}

/// The class of the upper bound on a function's cost that a move proves, if it proves one.
fn ceiling_in(step: &Move, theory: &Theory, function: &Name) -> Option<Growth> {
    let (procedure, requires) = (theory.original(function)?, theory.requires(function));
    let own = lasting(step).filter(|it| it.procedure == *function && it.guard == *requires);
    let cost = Atom::Variable(procedure.first_counter());
    let bounds = own.flat_map(|fact| fact.formula().inequalities()).filter_map(|it| procedure.bound_in(&it, &cost, 1));
    bounds.map(|bound| Growth::of(&bound, &|input| procedure.extent(input))).min()
}

fn growth_claims(workspace: &Workspace, operator: &Operator) -> Vec<(Name, Formula, String)> {
    let (function, claims) = (&operator.function().name, operator.claims.iter());
    let written = claims.filter(|claim| matches!(claim.kind, ClaimKind::Grows { .. })).filter_map(|claim| {
        let site = workspace.function_site(function)?;
        let text = escaped(&site.file.source.excerpt(site.span(claim.node))).into_owned();
        Some((function.clone(), claim.kind.formula()?, text))
    });
    written.collect()
}

fn claim_text(ClaimReport { text, verdict, counterexample, reason, line, .. }: &ClaimReport) -> String {
    let verdict = match (verdict, counterexample) {
        (Verdict::Proved, _) => "proved".to_owned(),
        (_, Some(call)) => format!("refuted by `{call}`"),
        (_, None) => "unknown".to_owned(),
    };
    format!(
        "line {line}: `{}` is {verdict}{}\n",
        escaped(text),
        reason.as_ref().map_or_else(String::new, |why| format!(": {why}"))
    )
}

fn callee_facts(workspace: &Workspace, members: &[Operator], theory: &Theory) -> String {
    let calls = members.iter().flat_map(|member| &member.procedures).flat_map(|it| &it.clauses).flat_map(Clause::calls);
    let callees: BTreeSet<&Name> = calls.map(|call| &call.callee).collect();
    let mut text = String::new();
    for callee in callees.into_iter().filter(|callee| !theory.procedures().contains_key(*callee)) {
        match (workspace.operator(callee), theory.facts(callee)) {
            (None, _) | (_, []) => text += &format!("{callee}: nothing\n"),
            (Some(operator), facts) => {
                text.extend(facts.iter().map(|fact| fact_text(fact, operator.function(), &operator.counters) + "\n"));
            }
        }
    }
    text
}
