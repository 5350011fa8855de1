//! Reads types and paths as they are written, with no name resolved. Lifetimes are left out.

use super::{Cursor, Kind};
use crate::front::rust::types::{Head, Type};

impl Cursor<'_> {
    pub fn ty(&mut self) -> Option<Type> {
        self.nested(Cursor::type_here)
    }

    fn type_here(&mut self) -> Option<Type> {
        let start = self.clone();
        if self.eat("&") {
            self.take(Kind::Lifetime);
            let pointer = if self.eat("mut") { Head::Mutable } else { Head::Shared };
            return Some(self.ty()?.behind(pointer));
        }
        Some(match self.mark(0) {
            "*" => {
                self.advance();
                self.name()?;
                self.ty()?.behind(Head::Raw)
            }
            "!" | "_" if self.mark(1) != "::" => {
                Type::plain(if self.advance().text == "!" { Head::Never } else { Head::Unknown })
            }
            "[" => {
                let mut inside = self.tree();
                let element = inside.ty()?;
                if inside.is_done() {
                    return Some(element.behind(Head::Slice));
                }
                inside.expect(";")?;
                let length = inside.generic_argument().filter(|_| inside.is_done());
                Type::new(Head::Array, [element, length.unwrap_or_else(Type::unknown)])
            }
            "(" => {
                self.advance();
                let mut is_tuple = false;
                let mut parts = self.list(")", |it| it.ty().inspect(|_| is_tuple |= it.mark(0) == ","))?;
                if parts.len() == 1 && !is_tuple { parts.remove(0) } else { Type::new(Head::Tuple, parts) }
            }
            "{" => {
                let mut inside = self.tree();
                let path = inside.expect("closure").and_then(|()| inside.expect("@")).and_then(|()| inside.path(false));
                path.filter(|_| inside.is_done()).map_or_else(Type::unknown, |path| path.behind(Head::Closure(0)))
            }
            "dyn" if self.mark(1) != "::" => {
                self.advance();
                Type::new(Head::Dynamic, self.bounds()?)
            }
            "impl" => {
                self.advance();
                self.bounds()?;
                Type::plain(Head::Parameter(start.up_to(self).text().into()))
            }
            "for" => {
                self.binder()?;
                self.ty()?
            }
            "fn" | "unsafe" | "extern" => self.function_type()?,
            _ => self.path(false)?,
        })
    }

    /// `for<'a>`, if it stands here.
    pub fn binder(&mut self) -> Option<()> {
        if self.eat("for") {
            self.expect("<")?;
            self.list(">", |it| it.take(Kind::Lifetime))?;
        }
        Some(())
    }

    fn function_type(&mut self) -> Option<Type> {
        while self.eat("unsafe") || self.eat("extern") || self.take(Kind::Text).is_some() {}
        self.expect("fn")?;
        self.expect("(")?;
        let parameters = self.list(")", |it| {
            if it.mark(1) == ":" {
                it.name().and(it.expect(":"))?;
            }
            it.ty()
        })?;
        let result = if self.eat("->") { self.ty()? } else { Type::unit() };
        // MIR names a function item in braces. In a source, braces start a body.
        let mut after = self.clone();
        let mut inside = after.tree();
        match inside.path(true).filter(|_| self.mark(0) == "{" && inside.is_done()) {
            Some(path) if !self.is_source => {
                *self = after;
                Some(Type::new(Head::Function(0), [path, result]))
            }
            _ => Some(Type::new(Head::FunctionPointer, [result].into_iter().chain(parameters))),
        }
    }

    /// The traits among bounds that `+` joins.
    pub fn bounds(&mut self) -> Option<Vec<Type>> {
        let mut traits = Vec::new();
        while !matches!(self.mark(0), "," | ">" | "{" | ";" | "=") && !self.is_done() {
            match self.mark(0) {
                "use" => drop(self.path(false)?),
                "(" => traits.extend(self.nested(|it| it.tree().bounds())?),
                _ if self.take(Kind::Lifetime).is_some() => {}
                _ => {
                    self.binder()?;
                    let is_optional = self.eat("?");
                    traits.extend(Some(self.path(false)?).filter(|_| !is_optional));
                }
            }
            if !self.eat("+") {
                break;
            }
        }
        Some(traits)
    }

    pub fn generic_argument(&mut self) -> Option<Type> {
        let sign = if self.eat("-") { "-" } else { "" };
        if let Some(number) = self.take(Kind::Number) {
            let digits = number.split(['u', 'i']).next()?.replace('_', "");
            return Some(
                format!("{sign}{digits}")
                    .parse()
                    .map_or_else(|_| Type::unknown(), |it| Type::plain(Head::Constant(it))),
            );
        }
        if self.take(Kind::Character).is_some() {
            return Some(Type::unknown());
        }
        if matches!(self.mark(0), "true" | "false") {
            return Some(Type::plain(Head::Constant(i64::from(self.advance().text == "true").into())));
        }
        let ty = self.ty()?;
        match ty.segment() {
            Some(name) if self.eat("=") => Some(self.ty()?.behind(Head::Binding(name.clone()))),
            Some(name) if self.eat(":") => self.bounds().map(|_| Type::unknown().behind(Head::Binding(name.clone()))),
            _ => Some(ty),
        }
    }

    fn generic_arguments(&mut self) -> Option<Vec<Type>> {
        self.expect("<")?;
        let argument = |it: &mut Self| {
            if it.take(Kind::Lifetime).is_some() { Some(None) } else { it.generic_argument().map(Some) }
        };
        Some(self.list(">", argument)?.into_iter().flatten().collect())
    }

    /// `<impl Type>` or `<impl Trait for Type>`, as MIR names an impl that stands apart from its type.
    fn impl_segment(&mut self) -> Option<Type> {
        let mut after = self.clone();
        after.expect("<").and(after.expect("impl"))?;
        let mut parts = vec![after.ty()?];
        if after.eat("for") {
            parts.insert(0, after.ty()?);
        }
        after.expect(">").filter(|()| after.mark(0) == "::")?;
        *self = after;
        Some(Type::new(Head::Qualified, parts))
    }

    fn path_start(&mut self) -> Option<Type> {
        if self.mark(0) != "<" {
            return Some(Type::plain(Head::Start(self.eat("::"))));
        }
        let start = self.impl_segment().or_else(|| {
            self.advance();
            let mut parts = vec![self.ty()?];
            if self.eat("as") {
                parts.push(self.ty()?);
            }
            self.expect(">").map(|()| Type::new(Head::Qualified, parts))
        });
        self.expect("::").and(start)
    }

    /// In the path of a value, generic arguments follow `::`, and a bracket is no part of it.
    pub fn path(&mut self, is_value: bool) -> Option<Type> {
        let mut path = self.path_start()?;
        loop {
            let name = if self.mark(0) == "{" { format!("{{{}}}", self.tree().text()).into() } else { self.name()? };
            let mut arguments = vec![path];
            if self.mark(0) == "::" && self.mark(1) == "<" {
                self.advance();
                // Only its case tells `module::<impl Type>::` from `Type::<impl Trait>::`.
                let is_module = !is_value || !name.starts_with(char::is_uppercase);
                if let Some(start) = is_module.then(|| self.impl_segment()).flatten() {
                    path = self.expect("::").map(|()| start)?;
                    continue;
                }
                arguments.extend(self.generic_arguments()?);
            } else if !is_value && self.mark(0) == "<" {
                arguments.extend(self.generic_arguments()?);
            } else if !is_value && name.trim_start_matches("Async").starts_with("Fn") && self.eat("(") {
                arguments.push(Type::new(Head::Tuple, self.list(")", Cursor::ty)?));
                let result = if self.eat("->") { self.ty()? } else { Type::unit() };
                arguments.push(result.behind(Head::Binding("Output".into())));
            }
            path = Type::new(Head::Segment(name), arguments);
            if !self.eat("::") {
                return Some(path);
            }
        }
    }
}
