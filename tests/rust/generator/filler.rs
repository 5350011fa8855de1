//! Fills the holes of templates, and keeps the borrows that they make.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::expressions::{ADAPTORS, CONDITIONS, NUMBERS, SIMPLE_CONDITIONS, SIMPLE_NUMBERS, SOURCES};
use super::kinds::{KINDS, Kind, Passing};
use super::one_of;
use super::scope::{Access, NAMES, Scope};
use super::statements::{BORROWS, BRANCHES, CLOSURES, CONSUMERS, HAZARDS, JUMPS, LOOPS, MOVES};

const DEEPEST_BLOCK: usize = 3;
const DEEPEST_EXPRESSION: usize = 3;
/// A template fails when it needs a variable that is not at hand, and then another is tried.
const ATTEMPTS: usize = 40;

pub struct Filler<'a> {
    rng: &'a mut Rng,
    /// Templates that call earlier functions.
    calls: &'a [String],
    /// The places that were borrowed mutably, once for each time.
    changed: Vec<String>,
    expressions_around: usize,
}

/// A template's text and holes, in order. A hole starts with its sigil.
fn pieces(template: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), template);
    while let Some(start) = (0..rest.len()).find(|&at| is_hole(&rest[at..])) {
        let end = rest[start + 1..].find(|it: char| !it.is_alphanumeric()).map_or(rest.len(), |it| start + 1 + it);
        pieces.extend([&rest[..start], &rest[start..end]]);
        rest = &rest[end..];
    }
    pieces.push(rest);
    pieces
}

fn is_hole(text: &str) -> bool {
    text.strip_prefix(['$', '%', '@', '#']).is_some_and(|name| name.starts_with(char::is_alphabetic))
}

fn kind_and_access(hole: &str) -> (&'static Kind, Access) {
    let name = hole[1..].trim_end_matches(char::is_numeric);
    (Kind::named(&name.to_lowercase()), if name.starts_with(char::is_uppercase) { Access::Write } else { Access::Read })
}

fn braced(statements: &[String]) -> String {
    let lines: String = statements.iter().flat_map(|it| it.lines()).map(|line| format!("    {line}\n")).collect();
    format!("{{\n{lines}}}")
}

impl<'a> Filler<'a> {
    pub fn new(rng: &'a mut Rng, calls: &'a [String]) -> Filler<'a> {
        Filler { rng, calls, changed: Vec::new(), expressions_around: 0 }
    }

    /// It ends by ticking over sizes that it changed, so that a wrong size shows as a wrong bound.
    pub fn function_body(mut self, mut scope: Scope, length: usize) -> String {
        let mut statements: Vec<String> = (0..length).map(|_| self.statement(&mut scope)).collect();
        for _ in 0..self.rng.usize(1..3) {
            statements.extend(self.observation(&scope).filter(|it| statements.last() != Some(it)));
        }
        statements.push("Some(0)".to_owned());
        braced(&statements)
    }

    fn observation(&mut self, scope: &Scope) -> Option<String> {
        let at_hand =
            |place: &String| scope.variables.iter().find(|it| it.place == *place && it.access >= Access::Read);
        let variable = self.rng.choice(Vec::from_iter(self.changed.iter().filter_map(at_hand)))?;
        Some(one_of(self.rng, variable.kind.observations).replace("$it", &variable.place))
    }

    fn statement(&mut self, scope: &mut Scope) -> String {
        (0..ATTEMPTS).find_map(|_| self.try_statement(scope)).unwrap_or_else(|| "tick(1);".to_owned())
    }

    fn try_statement(&mut self, scope: &mut Scope) -> Option<String> {
        let kind = self.rng.choice(&scope.variables)?.kind;
        let table = match self.rng.u8(..100) {
            0..9 => return self.declaration(scope, kind),
            9..13 => return self.observation(scope),
            13..17 => return self.rng.choice(self.calls).and_then(|call| self.fill(call, &mut scope.clone())),
            17..50 => kind.changes,
            50..55 => MOVES,
            55..60 => JUMPS,
            60..66 => CONSUMERS,
            66..74 => BORROWS,
            74..80 => CLOSURES,
            80..81 => HAZARDS,
            81..92 => LOOPS,
            _ => BRANCHES,
        };
        let template = one_of(self.rng, table).replace("ANY", &kind.name.to_uppercase());
        // Each level is less likely to nest further, which keeps functions moderate.
        let has_block = ["#block", "#body", "#closure"].iter().any(|hole| template.contains(hole));
        if has_block && self.rng.usize(..DEEPEST_BLOCK) < scope.depth {
            return None;
        }
        let text = self.fill(&template, &mut scope.clone())?;
        Some(if template.starts_with("let ") { braced(&[text]) } else { text })
    }

    fn declaration(&mut self, scope: &mut Scope, near: &'static Kind) -> Option<String> {
        let other = one_of(self.rng, KINDS);
        let kind = one_of(self.rng, &[near, near, other]);
        let template = one_of(self.rng, kind.values);
        let (value, name) = (self.fill(template, &mut scope.clone())?, one_of(self.rng, &NAMES));
        scope.declare(name, kind, Passing::Owned);
        self.changed.push(name.to_owned());
        Some(format!("let mut {name}: {} = {value};", kind.ty))
    }

    /// Leaves in `scope` the borrows that the text makes.
    fn fill(&mut self, template: &str, scope: &mut Scope) -> Option<String> {
        let pieces = pieces(template);
        let (mut inner, mut chosen, mut names) = (scope.clone(), BTreeMap::new(), NAMES.to_vec());
        let holes = |sigils: &'static [char]| pieces.iter().filter(move |it| is_hole(it) && it.starts_with(sigils));
        for &hole in holes(&['$', '%']) {
            if chosen.contains_key(hole) {
                continue;
            }
            let (kind, access) = kind_and_access(hole);
            let fitting = scope.variables.iter().filter(|it| it.kind.name == kind.name && it.access >= access);
            let variable = self.rng.choice(Vec::from_iter(fitting))?.clone();
            scope.borrow(&variable.place, access);
            if hole.starts_with('$') {
                inner.borrow(&variable.place, access);
            }
            names.retain(|name| *name != variable.name);
            chosen.insert(hole, variable.place);
        }
        for &hole in holes(&['@']) {
            if !chosen.contains_key(hole) {
                let ((kind, access), name) = (kind_and_access(hole), names.swap_remove(self.rng.usize(..names.len())));
                scope.forget(name);
                inner.declare(name, kind, if access == Access::Write { Passing::Exclusive } else { Passing::Shared });
                chosen.insert(hole, name.to_owned());
            }
        }
        let mut text = String::new();
        for &piece in &pieces {
            match chosen.get(piece) {
                Some(place) => text += place,
                None if is_hole(piece) => text += &self.expand(piece, scope, &mut inner)?,
                None => text += piece,
            }
        }
        let is_changed = |hole: &str| !hole.starts_with('@') && kind_and_access(hole).1 == Access::Write;
        self.changed.extend(chosen.into_iter().filter(|(hole, _)| is_changed(hole)).map(|(_, place)| place));
        Some(text)
    }

    /// Expressions see `scope`, and blocks see `inner`.
    fn expand(&mut self, hole: &str, scope: &mut Scope, inner: &mut Scope) -> Option<String> {
        let is_simple = self.expressions_around + 1 >= DEEPEST_EXPRESSION || self.rng.u8(..100) < 65;
        let (loops, depth) = (inner.loops, inner.depth + 1);
        match hole {
            "#small" => Some(format!("{}usize", self.rng.usize(1..5))),
            "#label" => Some(format!("'loop{loops}")),
            "#target" => self.rng.choice(0..loops).map(|target| format!("'loop{target}")),
            "#leave" => (!scope.is_in_closure).then(String::new),
            "#block" => Some(self.block(Scope { depth, ..inner.clone() }, None)),
            "#body" => Some(self.block(Scope { depth, loops: loops + 1, ..inner.clone() }, Some("tick(1);"))),
            "#closure" => Some(self.block(Scope { depth, ..inner.in_closure() }, Some("tick(1);"))),
            "#number" => self.scalar(if is_simple { SIMPLE_NUMBERS } else { NUMBERS }, scope),
            "#condition" => self.scalar(if is_simple { SIMPLE_CONDITIONS } else { CONDITIONS }, scope),
            "#iterator" => {
                let is_source = self.expressions_around >= DEEPEST_EXPRESSION || self.rng.u8(..100) < 40;
                let earlier = scope.borrows.len();
                let text = self.expression(if is_source { SOURCES } else { ADAPTORS }, scope)?;
                // An iterator is still alive while the blocks run.
                scope.borrows[earlier..].iter().for_each(|(place, access)| inner.borrow(place, *access));
                Some(text)
            }
            _ => panic!("`{hole}` is no hole"),
        }
    }

    /// In a statement it is computed at once, and its borrows end. In an expression it may be part of a closure.
    fn scalar(&mut self, table: &[&str], scope: &mut Scope) -> Option<String> {
        if self.expressions_around == 0 {
            self.expression(table, &mut scope.clone())
        } else {
            self.expression(table, scope)
        }
    }

    fn expression(&mut self, table: &[&str], scope: &mut Scope) -> Option<String> {
        self.expressions_around += 1;
        let filled = (0..ATTEMPTS).find_map(|_| {
            let (template, mut after) = (one_of(self.rng, table), scope.clone());
            Some((self.fill(template, &mut after)?, after))
        });
        self.expressions_around -= 1;
        let (text, after) = filled?;
        *scope = after;
        Some(text)
    }

    fn block(&mut self, mut scope: Scope, first: Option<&str>) -> String {
        let mut statements = Vec::from_iter(first.map(str::to_owned));
        for _ in 0..one_of(self.rng, &[1, 1, 2]) {
            statements.push(self.statement(&mut scope));
        }
        braced(&statements)
    }
}
