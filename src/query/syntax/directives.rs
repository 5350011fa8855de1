//! `.decl`, `.type`, `.input`, and the directives that change no answer.

use super::lexer::unquote;
use super::parser::Parser;
use super::tree::{Alias, Checked, Declaration, Input, Program, Word, refuse};
use crate::base::diagnostic::Code;
use crate::base::tokens::TokenKind;

/// Qualifiers that only tell Soufflé how to store or schedule a relation.
const HINTS: [&str; 8] = ["btree", "brie", "inline", "no_inline", "magic", "no_magic", "overridable", "output"];

impl Parser<'_> {
    /// What follows a `.`.
    pub fn directive(&mut self, program: &mut Program) -> Checked<()> {
        let keyword = self.name("a directive such as `.decl`")?;
        match &*keyword.name {
            "decl" => program.declarations.extend(self.declarations()?),
            "type" => program.aliases.push(self.alias()?),
            "input" => program.inputs.extend(self.inputs()?),
            // The goal decides what is printed.
            "output" | "printsize" => drop(self.relations_with_options()?),
            "pragma" => self.pragma()?,
            "plan" => drop(self.separated(",", Self::join_order)?),
            other => return refuse(Code::Unsupported, keyword.place, format!("`.{other}` is not supported")),
        }
        Ok(())
    }

    /// A key in quotes, and perhaps a value.
    fn pragma(&mut self) -> Checked<()> {
        self.token(TokenKind::Text, "the pragma's name, in quotes")?;
        self.eat(",");
        (self.peek() == TokenKind::Text).then(|| self.take());
        Ok(())
    }

    /// `1:(2, 1)`
    fn join_order(&mut self) -> Checked<()> {
        self.token(TokenKind::Integer, "the number of a version of the rule")?;
        self.require(":", "`:` and an order of the atoms")?;
        self.listed(|parser| parser.token(TokenKind::Integer, "the position of an atom")).map(drop)
    }

    fn declarations(&mut self) -> Checked<Vec<Declaration>> {
        let relations = self.separated(",", |parser| parser.name("a relation's name"))?;
        let columns = self.listed(|parser| {
            let column = parser.name("a column's name")?.name;
            parser.require(":", "`:` and the column's type")?;
            Ok((column, parser.name("a type")?))
        })?;
        while self.peek() == TokenKind::Name && !matches!(self.ahead(1).kind, TokenKind::Fixed("(")) {
            let Word { name, place } = self.name("a qualifier")?;
            if !HINTS.contains(&&*name) {
                return refuse(Code::Unsupported, place, format!("the qualifier `{name}` is not supported"));
            }
        }
        Ok(relations.into_iter().map(|relation| Declaration { relation, columns: columns.clone() }).collect())
    }

    /// The members of a union share their base type, so the first stands for all.
    fn alias(&mut self) -> Checked<Alias> {
        let name = self.name("a type's name")?.name;
        if !self.eat("<:") {
            self.require("=", "`<:` or `=`")?;
        }
        Ok(Alias { name, base: self.separated("|", |parser| parser.name("a type"))?.swap_remove(0) })
    }

    fn inputs(&mut self) -> Checked<Vec<Input>> {
        let (relations, options) = self.relations_with_options()?;
        let input = |relation: Word| {
            let file = format!("{}.facts", relation.name);
            let mut input = Input { relation, file, delimiter: String::new(), has_header: None, is_rfc4180: false };
            for (key, value) in &options {
                match (&*key.name, value.as_str()) {
                    ("IO", "file") => {}
                    ("filename", _) => input.file.clone_from(value),
                    ("delimiter", _) if !value.is_empty() && !value.contains(['\r', '\n']) => {
                        input.delimiter.clone_from(value)
                    }
                    ("headers", "true" | "false") => input.has_header = Some(value == "true"),
                    ("rfc4180", "true" | "false") => input.is_rfc4180 = value == "true",
                    (name, _) => {
                        return refuse(Code::Unsupported, key.place, format!("`{name}={value}` is not supported"));
                    }
                }
            }
            if input.delimiter.is_empty() {
                input.delimiter.push(if input.is_rfc4180 { ',' } else { '\t' });
            }
            Ok(input)
        };
        relations.into_iter().map(input).collect()
    }

    fn relations_with_options(&mut self) -> Checked<(Vec<Word>, Options)> {
        let relations = self.separated(",", |parser| parser.name("a relation's name"))?;
        let option = |parser: &mut Self| {
            let key = parser.name("an option")?;
            parser.require("=", "`=`")?;
            let is_quoted = parser.peek() == TokenKind::Text;
            Ok((key, if is_quoted { unquote(parser.take()) } else { parser.name("a value")?.name.to_string() }))
        };
        Ok((relations, if self.sees("(") { self.listed(option)? } else { Vec::new() }))
    }
}

type Options = Vec<(Word, String)>;
