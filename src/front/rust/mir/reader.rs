//! Reads one body, line by line.

use rustc_hash::FxHashMap;

use super::{Block, Body, Entry, Local, Location, Place, Rvalue, Statement, Terminator, Unrecognised, boxes};
use crate::base::name::Name;
use crate::front::rust::syntax::{Cursor, Kind, Token, tokens};
use crate::front::rust::types::{Head, Type};

/// The type that each text of a `let` stands for. A crate's locals have few.
pub type KnownTypes = FxHashMap<String, Type>;

#[derive(Default)]
struct Reader {
    locals: Vec<Option<Type>>,
    names: Vec<(Name, Place)>,
    signature: Vec<Location>,
    blocks: Vec<Block>,
    file: Name,
}

/// `None` if it is not laid out as a body is, or names a local or a block that it lacks.
pub fn read(entry: &Entry, known: &mut KnownTypes) -> Option<Body> {
    let (mut reader, mut lines) = (Reader::default(), entry.text.lines());
    let parameters = reader.heading(&tokens(lines.next()?))?;
    while let Some(line) = lines.next() {
        let line = line.trim_start();
        if let Some(label) = line.strip_prefix("bb") {
            let (number, rest) = label.split_once([':', ' '])?;
            (number.parse() == Ok(reader.blocks.len())).then_some(())?;
            let inside = lines.by_ref().map(str::trim).take_while(|line| *line != "}");
            let inside: Vec<&str> =
                inside.filter(|line| !line.starts_with("//") && !line.starts_with("StorageLive(")).collect();
            // A bound holds up to the first panic, so what runs while unwinding is not read.
            reader.block(if rest.starts_with("(cleanup)") { &["unreachable;"] } else { &inside })?;
        } else if let Some(rest) = line.strip_prefix("let ") {
            reader.local(rest, known, entry.text.len())?;
        } else if line.starts_with("debug ") {
            reader.name(line, parameters)?;
        }
    }
    let Reader { locals, names, signature, blocks, .. } = reader;
    let locals = locals.into_iter().collect::<Option<Vec<Type>>>()?;
    let mut body = Body { parameters, locals, names, signature, blocks };
    body.is_closed().then(|| boxes::simplify(body))
}

impl Entry<'_> {
    /// Its type, if it is a closure.
    pub fn closure_type(&self) -> Option<Type> {
        self.path.last().filter(|last| last.starts_with("{closure"))?;
        let tokens = tokens(self.text.lines().next()?);
        let mut cursor = Cursor::in_mir(&tokens);
        let first = cursor.expect("(").and(cursor.local()).and(cursor.expect(":")).and(cursor.ty())?;
        [first.argument(0), first].into_iter().find(|ty| matches!(ty.head, Head::Closure(_)))
    }
}

impl Body {
    fn is_closed(&mut self) -> bool {
        let (locals, blocks, mut is_closed) = (self.locals.len(), self.blocks.len(), true);
        for block in &mut self.blocks {
            is_closed &= block.terminator.successors().iter().all(|next| *next < blocks);
            block.visit(&mut |mention| {
                if let super::Mention::Read(place) | super::Mention::Written(place) = mention {
                    is_closed &= place.locals().all(|local| local < locals);
                }
            });
        }
        is_closed && blocks > 0 && self.names.iter().all(|(_, place)| place.local < locals)
    }
}

impl Place {
    pub(super) fn locals(&self) -> impl Iterator<Item = Local> {
        let indices = self
            .projections
            .iter()
            .filter_map(|it| if let super::Projection::Index(local) = it { *local } else { None });
        indices.chain([self.local])
    }
}

impl Reader {
    /// Gives the number of parameters.
    fn heading(&mut self, tokens: &[Token]) -> Option<usize> {
        let mut cursor = Cursor::in_mir(tokens);
        if cursor.eat("(") {
            let parameters = cursor.list(")", |it| it.local().and(it.expect(":")).and(it.ty()))?;
            self.locals = [None].into_iter().chain(parameters.into_iter().map(Some)).collect();
            return Some(self.locals.len() - 1);
        }
        self.locals.push(cursor.expect(":").and(cursor.ty()));
        if cursor.eat("=") && cursor.mark(0) == "const" {
            let statements =
                vec![(Statement::Assign(Place::of(0), Rvalue::Use(cursor.operand()?)), Location::default())];
            self.blocks.push(Block { statements, terminator: Terminator::Return, location: Location::default() });
        }
        Some(0)
    }

    fn local(&mut self, line: &str, known: &mut KnownTypes, most_locals: usize) -> Option<()> {
        let (name, rest) = line.strip_prefix("mut ").unwrap_or(line).split_once(':')?;
        let local: Local = name.strip_prefix('_')?.parse().ok().filter(|local| *local < most_locals)?;
        let text = rest
            .match_indices('/')
            .find(|(at, _)| rest[*at..].starts_with("// "))
            .map_or(rest, |it| &rest[..it.0])
            .trim_end();
        let ty = known.get(text).cloned().unwrap_or_else(|| {
            let ty = Cursor::in_mir(&tokens(text)).ty().unwrap_or_else(Type::unknown);
            known.insert(text.to_owned(), ty.clone());
            ty
        });
        self.locals.resize(self.locals.len().max(local + 1), None);
        self.locals[local] = Some(ty);
        if local == 0 {
            let (_, location) = self.split(rest);
            self.signature.push(location);
        }
        Some(())
    }

    fn name(&mut self, line: &str, parameters: usize) -> Option<()> {
        let (tokens, location) = self.split(line);
        let mut cursor = Cursor::in_mir(&tokens);
        let (name, _) = (cursor.expect("debug").and(cursor.name())?, cursor.expect("=").and(cursor.expect(">")));
        let Some(place) = cursor.place() else { return Some(()) };
        self.signature.extend(place.as_local().filter(|local| *local <= parameters).map(|_| location));
        self.names.push((name, place));
        Some(())
    }

    fn block(&mut self, lines: &[&str]) -> Option<()> {
        let (last, others) = lines.split_last()?;
        let mut statements = Vec::new();
        for line in others {
            // A third of all lines, and their places are never shown.
            if let Some(local) = line.strip_prefix("StorageDead(_").and_then(|it| it.split_once(')')?.0.parse().ok()) {
                statements
                    .push((Statement::Dead(local), Location { file: self.file.clone(), start: (0, 0), end: (0, 0) }));
                continue;
            }
            let (tokens, location) = self.split(line);
            let mut cursor = Cursor::in_mir(&tokens);
            let statement = cursor.statement().filter(|_| cursor.eat(";") && cursor.is_done());
            let unrecognised = || Some(Statement::Unrecognised(gist(&tokens)));
            statements.extend(statement.unwrap_or_else(unrecognised).map(|statement| (statement, location)));
        }
        let (tokens, location) = self.split(last);
        let mut cursor = Cursor::in_mir(&tokens);
        let terminator = cursor.terminator().filter(|_| cursor.eat(";") && cursor.is_done());
        let terminator = terminator.unwrap_or_else(|| Terminator::Unrecognised(gist(&tokens)));
        self.blocks.push(Block { statements, terminator, location });
        Some(())
    }

    /// A line's tokens, and the location in its comment.
    fn split<'a>(&mut self, line: &'a str) -> (Vec<Token<'a>>, Location) {
        let mut tokens = tokens(line);
        let comment = tokens.pop_if(|last| last.kind == Kind::Comment);
        (tokens, comment.and_then(|comment| self.location(comment.text)).unwrap_or_default())
    }

    fn location(&mut self, comment: &str) -> Option<Location> {
        let mut parts = comment.split_once(" at ")?.1.rsplitn(5, ':');
        let mut position = || {
            let mut number = || parts.next()?.trim().parse().ok();
            let column = number()?;
            Some((number()?, column))
        };
        let (end, start) = (position()?, position()?);
        let file = parts.next()?;
        if *self.file != *file {
            self.file = file.into();
        }
        Some(Location { file: self.file.clone(), start, end })
    }
}

fn gist(tokens: &[Token]) -> Unrecognised {
    let has = |word: &str| tokens.iter().any(|token| token.kind == Kind::Word && token.text == word);
    match () {
        _ if has("asm") => Unrecognised::Assembly,
        _ if has("coroutine") || has("yield") => Unrecognised::Coroutine,
        _ if has("raw") => Unrecognised::RawPointer,
        _ if has("tls") || has("thread") => Unrecognised::ThreadLocal,
        _ => Unrecognised::Other,
    }
}
