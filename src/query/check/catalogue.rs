//! Which relations a query has, and where the rows of each come from.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Problem};
use crate::base::name::{Name, nearest};
use crate::query::limits::COLUMNS;
use crate::query::stock::STOCK;
use crate::query::syntax::tree::{Atom, Checked, Literal, Place, Program, Rule, Type, Word, refuse};

/// The name and columns of a relation that the project supplies.
pub struct Schema {
    pub name: &'static str,
    pub columns: Vec<(&'static str, Type)>,
}

pub struct Relation {
    pub name: Name,
    /// Each column's name, and its type if that is declared.
    pub columns: Vec<(Name, Option<Type>)>,
    /// Its position among the schemas, if the project supplies it.
    pub supplied: Option<usize>,
    pub place: Place,
}

#[derive(Default)]
pub struct Catalogue {
    pub relations: Vec<Relation>,
    by_name: FxHashMap<Name, usize>,
}

impl Catalogue {
    /// A name that has rules, or an `.input` when `has_facts`, is the user's even if a schema has it too.
    /// So a new schema never changes what a query means.
    pub fn new(program: &Program, schemas: &[Schema], has_facts: bool) -> Checked<Catalogue> {
        let mut catalogue = Catalogue::default();
        for declaration in &program.declarations {
            let Word { name, place } = &declaration.relation;
            if catalogue.find(name).is_some() {
                return refuse(Code::Duplicate, *place, format!("`{name}` is declared twice"));
            }
            let column = |(name, declared): &(Name, Word)| Ok((name.clone(), Some(base_type(program, declared)?)));
            catalogue.add(&declaration.relation, declaration.columns.iter().map(column).collect::<Checked<_>>()?)?;
        }
        for rule in &program.rules {
            catalogue.add_unless_known(&rule.head)?;
        }
        let is_input = |name: &str| program.inputs.iter().any(|input| *input.relation.name == *name);
        for (at, schema) in schemas.iter().enumerate() {
            let has_rules = program.rules.iter().any(|rule| *rule.head.relation.name == *schema.name);
            if !(has_rules || has_facts && is_input(schema.name)) {
                catalogue.supply(at, schema)?;
            }
        }
        Ok(catalogue)
    }

    fn supply(&mut self, at: usize, schema: &Schema) -> Checked<()> {
        let columns: Vec<_> = schema.columns.iter().map(|(name, held)| (Name::from(*name), Some(*held))).collect();
        let index = match self.find(schema.name) {
            Some(index) => index,
            None => self.add(&Word { name: schema.name.into(), place: Place::default() }, columns.clone())?,
        };
        let relation = &mut self.relations[index];
        if !relation.columns.iter().map(|column| column.1).eq(columns.iter().map(|column| column.1)) {
            let wanted: Vec<&str> = schema.columns.iter().map(|(_, held)| held.name()).collect();
            let message = format!("`{}` is built in, with the columns ({})", schema.name, wanted.join(", "));
            return refuse(Code::TypeMismatch, relation.place, message);
        }
        relation.supplied = Some(at);
        Ok(())
    }

    fn add(&mut self, relation: &Word, columns: Vec<(Name, Option<Type>)>) -> Checked<usize> {
        if columns.len() > COLUMNS {
            return refuse(Code::Limit, relation.place, format!("this has more than {COLUMNS} columns"));
        }
        self.by_name.insert(relation.name.clone(), self.relations.len());
        self.relations.push(Relation { name: relation.name.clone(), columns, supplied: None, place: relation.place });
        Ok(self.relations.len() - 1)
    }

    /// Takes the columns of an undeclared relation from an atom, named after its variables.
    pub fn add_unless_known(&mut self, atom: &Atom) -> Checked<()> {
        if self.find(&atom.relation.name).is_none() {
            let mut columns: Vec<(Name, Option<Type>)> = Vec::new();
            for argument in atom.arguments.iter().take(COLUMNS + 1) {
                let is_free =
                    |name: &&Name| !name.starts_with(['#', '_']) && columns.iter().all(|(used, _)| used != *name);
                let name = argument.as_variable().filter(is_free).cloned();
                columns.push((name.unwrap_or_else(|| (columns.len() + 1).to_string().into()), None));
            }
            self.add(&atom.relation, columns)?;
        }
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The relation of an atom that [`Catalogue::check_atoms`] has accepted.
    pub fn index(&self, atom: &Atom) -> usize {
        self.by_name[&atom.relation.name]
    }

    pub fn check_atoms(&self, rule: &Rule) -> Checked<()> {
        for atom in rule.body.iter().flat_map(Literal::atoms).map(|(atom, _)| atom).chain([&rule.head]) {
            let Word { name, place } = &atom.relation;
            let Some(index) = self.find(name) else {
                let declares = |(_, text): &(&str, &str)| text.contains(&format!(".decl {name}("));
                let hint = match nearest(name, self.relations.iter().map(|relation| &*relation.name)) {
                    _ if let Some((stock, _)) = STOCK.into_iter().find(declares) => {
                        format!("`--rules {stock}` defines it")
                    }
                    Some(similar) => format!("did you mean `{similar}`?"),
                    None => "give it a rule or an `.input`; `impadt query --list` shows those built in".to_owned(),
                };
                let problem = Problem::new(Code::UnknownName, *place, format!("unknown relation `{name}`"));
                return Err(Box::new(problem.with_hint(hint)));
            };
            let columns: Vec<&str> = self.relations[index].columns.iter().map(|(name, _)| &**name).collect();
            if columns.len() != atom.arguments.len() {
                let message = format!("`{name}` has arity {}, not {}", columns.len(), atom.arguments.len());
                let hint = format!("it is `{name}({})`", columns.join(", "));
                return Err(Box::new(Problem::new(Code::Arity, *place, message).with_hint(hint)));
            }
        }
        Ok(())
    }
}

fn base_type<'a>(program: &'a Program, mut declared: &'a Word) -> Checked<Type> {
    for _ in 0..=program.aliases.len() {
        let Word { name, place } = declared;
        match (&**name, program.aliases.iter().find(|alias| alias.name == *name)) {
            ("number" | "unsigned", _) => return Ok(Type::Number),
            ("symbol", _) => return Ok(Type::Symbol),
            (_, Some(alias)) => declared = &alias.base,
            _ => return refuse(Code::UnknownName, *place, format!("the type `{name}` is not `number` or `symbol`")),
        }
    }
    refuse(Code::UnknownName, declared.place, format!("the type `{}` is defined by itself", declared.name))
}
