//! A goal, rules and facts to a query that is ready to run.

use std::path::{Path, PathBuf};

use super::check::{Catalogue, Schema, Types, resolve, stratify};
use super::dataflow::plan::{Node, Plan};
use super::dataflow::row::{Row, Symbols, Value};
use super::facts;
use super::failure::Failure;
use super::planner::{UNIT, plan};
use super::stock::{self, STOCK};
use super::syntax::tree::{Checked, Expression, Form, GOAL, Input, Place, Program, Rule, Type, refuse};
use super::syntax::{parse_goal, parse_rules};
use crate::base::diagnostic::{Code, Problem, SourceText};
use crate::base::escape::escaped;
use crate::base::name::{Name, nearest};

/// A query as the command line names it.
#[derive(Clone)]
pub struct Inquiry {
    pub goal: String,
    /// Files, or the names of stock queries.
    pub rules: Vec<PathBuf>,
    /// The folder of the `.input` files.
    pub facts: Option<PathBuf>,
}

pub struct Query {
    pub plan: Plan,
    pub symbols: Symbols,
    /// The goal's variables.
    pub columns: Vec<(Name, Type)>,
    /// Each schema that the goal needs, with the number of its input.
    pub supplied: Vec<(usize, usize)>,
    /// The rows that the rules state and the facts files hold, with the numbers of their inputs.
    pub given: Vec<(usize, Row)>,
    /// The schemas whose names the rules take for relations of their own.
    pub shadowed: Vec<&'static str>,
    /// Where each node of the plan comes from.
    pub places: Vec<Place>,
    pub sources: Sources,
    /// What was left out of the facts files, or had to be guessed.
    pub remarks: Vec<String>,
}

/// The texts that places point into. The first is the goal.
#[derive(Default)]
pub struct Sources(Vec<SourceText>);

impl Sources {
    /// The goal and the files of rules.
    fn open(inquiry: &Inquiry, read: Reader) -> Result<Sources, Failure> {
        let mut sources = Sources(vec![SourceText::new("--goal".to_owned(), inquiry.goal.clone())]);
        for path in &inquiry.rules {
            let stock = stock::find(path).filter(|_| !path.is_file());
            let unreadable = |reason: String| match nearest(&path.to_string_lossy(), STOCK.map(|(name, _)| name)) {
                Some(name) => Failure::Unreadable(format!("{reason}; did you mean the stock query `{name}`?")),
                None => Failure::Unreadable(reason),
            };
            let text = stock.map_or_else(|| read(path), |text| Ok(text.to_owned())).map_err(unreadable)?;
            // A file named twice would declare its relations twice.
            if sources.0[1..].iter().all(|earlier| earlier.text != text) {
                sources.add(path.display().to_string(), text);
            }
        }
        Ok(sources)
    }

    fn add(&mut self, name: String, text: String) -> usize {
        self.0.push(SourceText::new(name, text));
        self.0.len() - 1
    }

    /// The files, by the names under which they were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().skip(1).map(|source| Path::new(&source.path))
    }

    pub fn refusal(&self, problem: Problem<Place>) -> Failure {
        let Place { source, span } = problem.place;
        Failure::Rules(Box::new(self.0[source].locate(problem.at(span))))
    }
}

/// How files are read, so that a watcher can learn which ones a query depends on.
pub type Reader<'a> = &'a mut dyn FnMut(&Path) -> Result<String, String>;

pub fn compile(inquiry: &Inquiry, schemas: &[Schema], read: Reader) -> Result<Query, Failure> {
    let mut sources = Sources::open(inquiry, read)?;
    match compile_from(inquiry, schemas, read, &mut sources) {
        Ok(query) => Ok(Query { sources, ..query }),
        Err(problem) => Err(sources.refusal(*problem)),
    }
}

fn compile_from(inquiry: &Inquiry, schemas: &[Schema], read: Reader, sources: &mut Sources) -> Checked<Query> {
    let (program, catalogue) = parse(inquiry, schemas, sources)?;
    let Program { mut rules, inputs, .. } = program;
    let goal = catalogue.find(GOAL).expect("the goal has a rule");
    let mut types = Types::new(&catalogue);
    rules.iter().try_for_each(|rule| types.rule(rule))?;
    let strata = stratify(&rules, &catalogue, goal)?;

    let is_needed = |relation: &usize| strata.iter().any(|stratum| stratum.relations.contains(relation));
    let mut files = Vec::new();
    for input in &inputs {
        let relation = catalogue.find(&input.relation.name).filter(is_needed);
        let Some(relation) = relation.filter(|relation| catalogue.relations[*relation].supplied.is_none()) else {
            continue;
        };
        let path = inquiry.facts.clone().unwrap_or_default().join(&input.file);
        let text = read(&path).or_else(|reason| refuse(Code::Unreadable, input.relation.place, reason))?;
        let columns = catalogue.relations[relation].columns.iter().map(|(name, _)| name.clone()).collect();
        files.push(FactsFile { input, relation, columns, source: sources.add(path.display().to_string(), text) });
    }
    files.iter().try_for_each(|file| file.suggest_types(sources, &mut types))?;

    let (mut symbols, mut given) = (Symbols::new(), vec![(UNIT, Row::new([].into_iter()))]);
    let mut remarks = Vec::new();
    for file in &files {
        remarks.extend(file.load(sources, &types.of_relation(file.relation), &mut symbols, &mut given)?);
    }
    let facts = rules.iter().filter(|rule| rule.is_fact());
    given.extend(facts.map(|fact| (catalogue.index(&fact.head), stated_row(fact, &mut symbols))));
    let names = catalogue.relations[goal].columns.iter().map(|(name, _)| name.clone());
    let columns = names.zip(types.of_relation(goal)).collect();
    types.order_symbols(&mut rules);

    let with_rows: rustc_hash::FxHashSet<usize> = given.iter().map(|(relation, _)| *relation).collect();
    let schema_of = |relation: usize| catalogue.relations.get(relation)?.supplied;
    let is_given = |relation| with_rows.contains(&relation) || schema_of(relation).is_some();
    let (plan, places) = plan(&rules, &strata, &catalogue, is_given, &mut symbols);
    let inputs = plan.nodes.iter().filter_map(|node| if let Node::Input(input) = node { Some(*input) } else { None });
    let supplied = inputs.filter_map(|input| Some((schema_of(input)?, input))).collect();
    let has_rules = |name: &&str| rules.iter().any(|rule| *rule.head.relation.name == **name);
    let shadowed = schemas.iter().map(|schema| schema.name).filter(has_rules).collect();
    Ok(Query { plan, symbols, columns, supplied, given, shadowed, places, sources: Sources::default(), remarks })
}

fn parse(inquiry: &Inquiry, schemas: &[Schema], sources: &Sources) -> Checked<(Program, Catalogue)> {
    let mut program = Program::default();
    for (source, file) in sources.0.iter().enumerate().skip(1) {
        parse_rules(&file.text, source, &mut program)?;
    }
    let mut catalogue = Catalogue::new(&program, schemas, inquiry.facts.is_some())?;
    let columns_of = |name: &str| {
        let columns = catalogue.find(name).into_iter().flat_map(|relation| &catalogue.relations[relation].columns);
        columns.map(|(name, _)| name.to_string()).collect()
    };
    let rules = parse_goal(&inquiry.goal, 0, columns_of)?;
    catalogue.add_unless_known(&rules[0].head)?;
    program.rules.extend(rules);
    resolve(&mut program, &mut catalogue)?;
    Ok((program, catalogue))
}

fn stated_row(fact: &Rule, symbols: &mut Symbols) -> Row {
    let value = |argument: &Expression| match &argument.form {
        Form::Number(value) => Some(*value),
        Form::Symbol(text) => Some(symbols.intern(text)),
        _ => None,
    };
    Row::new(fact.head.arguments.iter().filter_map(value).collect::<Vec<Value>>().into_iter())
}

struct FactsFile<'a> {
    input: &'a Input,
    relation: usize,
    columns: Vec<Name>,
    source: usize,
}

impl FactsFile<'_> {
    fn rows<'a>(&'a self, sources: &'a Sources) -> facts::Rows<'a> {
        facts::Rows::new(&sources.0[self.source].text, self.source, self.input, &self.columns)
    }

    /// A column that no declaration or rule gives a type holds numbers, unless one of its values is not one.
    fn suggest_types(&self, sources: &Sources, types: &mut Types) -> Checked<()> {
        for fields in self.rows(sources) {
            for (column, _) in fields?.iter().enumerate().filter(|(_, field)| field.number().is_none()) {
                types.suggest(self.relation, column, Type::Symbol);
            }
        }
        Ok(())
    }

    /// Gives the remarks on the file.
    fn load(
        &self,
        sources: &Sources,
        types: &[Type],
        symbols: &mut Symbols,
        given: &mut Vec<(usize, Row)>,
    ) -> Checked<Vec<String>> {
        let (mut values, mut rows, source) = (Vec::new(), self.rows(sources), &sources.0[self.source]);
        for fields in &mut rows {
            values.clear();
            for ((field, held), column) in fields?.iter().zip(types).zip(&self.columns) {
                let value = if *held == Type::Symbol { Some(symbols.intern(&field.text)) } else { field.number() };
                let Some(value) = value else {
                    let name = &self.input.relation.name;
                    let message =
                        format!("this is not a 64-bit integer, which the column `{column}` of `{name}` holds");
                    return refuse(Code::TypeMismatch, Place { source: self.source, span: field.span }, message);
                };
                values.push(value);
            }
            given.push((self.relation, Row::new(values.iter().copied())));
        }
        let remark = |(at, note): (usize, &str)| {
            format!("note: {}:{}: {note}", escaped(&source.path), source.position(at as u32).0)
        };
        Ok(rows.notes.into_iter().map(remark).collect())
    }
}
