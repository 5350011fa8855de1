//! The grammar of one line of a block.

use super::{Constant, Local, Operand, Place, Projection, Rvalue, Statement, Terminator};
use crate::arith::Int;
use crate::base::name::Name;
use crate::front::rust::syntax::{Cursor, Kind, literal_bytes};
use crate::front::rust::types::{Head, Integer, Type};

/// These differ from a tuple struct of the same name only by the type of their result, which the execution looks at.
const OPERATIONS: [&str; 25] = [
    "Add",
    "Sub",
    "Mul",
    "Div",
    "Rem",
    "AddWithOverflow",
    "SubWithOverflow",
    "MulWithOverflow",
    "BitAnd",
    "BitOr",
    "BitXor",
    "Shl",
    "Shr",
    "Eq",
    "Ne",
    "Lt",
    "Le",
    "Gt",
    "Ge",
    "Not",
    "Neg",
    "PtrMetadata",
    "SizeOf",
    "AlignOf",
    "ShallowInitBox",
];

/// Statements that change no value.
const NOTES: [&str; 7] =
    ["nop", "PlaceMention", "FakeRead", "AscribeUserType", "ConstEvalCounter", "Retag", "BackwardIncompatibleDropHint"];

impl Cursor<'_> {
    pub(super) fn local(&mut self) -> Option<Local> {
        let local = self.mark(0).strip_prefix('_')?.parse().ok()?;
        self.advance();
        Some(local)
    }

    fn label(&mut self) -> Option<usize> {
        self.take(Kind::Word)?.strip_prefix("bb")?.parse().ok()
    }

    pub(super) fn place(&mut self) -> Option<Place> {
        let mut place = if self.eat("(") { self.nested(Cursor::projected)? } else { Place::of(self.local()?) };
        while self.mark(0) == "[" {
            place.projections.push(self.tree().index()?);
        }
        Some(place)
    }

    fn projected(&mut self) -> Option<Place> {
        let (is_deref, mut place) = (self.eat("*"), self.place()?);
        place.projections.push(if is_deref {
            Projection::Deref
        } else if self.eat("as") {
            Projection::Variant(self.name()?)
        } else {
            let field = self.expect(".").and(self.count())?;
            Projection::Field(field, self.expect(":").and(self.ty())?)
        });
        self.expect(")").map(|()| place)
    }

    /// What stands in square brackets: `_1`, `0 of 2`, `1:-1` or `1..3`.
    fn index(&mut self) -> Option<Projection> {
        if let Some(local) = self.local() {
            return Some(Projection::Index(Some(local)));
        }
        self.eat("-");
        let from = self.count().unwrap_or(0);
        Some(match self.advance().text {
            "of" => Projection::Index(None),
            ":" => Projection::AllBut(from.checked_add(if self.eat("-") { self.count()? } else { 0 })?),
            "." => Projection::Exactly(self.expect(".").and(self.count())?.checked_sub(from)?),
            _ => return None,
        })
    }

    pub(super) fn operand(&mut self) -> Option<Operand> {
        if self.eat("move") {
            return self.place().map(Operand::Move);
        }
        if self.eat("copy") || self.eat("deref_copy") {
            return self.place().map(Operand::Copy);
        }
        if !self.eat("const") {
            let function = Type::new(Head::Function(0), [self.path(true)?, Type::unknown()]);
            return Some(Operand::Constant(Constant::Any(function)));
        }
        let (ends, mut after) = ([",", ")", "]", "}", ";", "as"], self.clone());
        if let Some(constant) = after.constant().filter(|_| ends.contains(&after.mark(0))) {
            *self = after;
            return Some(Operand::Constant(constant));
        }
        (!self.until(&ends).is_done()).then(|| Operand::Constant(Constant::Any(Type::unknown())))
    }

    fn constant(&mut self) -> Option<Constant> {
        let sign = if self.eat("-") { "-" } else { "" };
        let token = self.ahead(0);
        if token.kind == Kind::Word && !matches!(token.text, "true" | "false") || token.text == "<" {
            return self.named_constant();
        }
        self.advance();
        Some(match token.kind {
            Kind::Number => {
                match token.text.rsplit_once('_').and_then(|(digits, ty)| Some((digits, Integer::named(ty)?))) {
                    Some((digits, ty)) => {
                        Constant::Number(format!("{sign}{digits}").parse().ok()?, Type::plain(Head::Integer(ty)))
                    }
                    None => Constant::Any(Type::primitive(&token.text[token.text.rfind('f')?..])?),
                }
            }
            Kind::Word => Constant::Number(i64::from(token.text == "true").into(), Type::plain(Head::Bool)),
            Kind::Character => {
                let character = String::from_utf8(literal_bytes(token.text)?).ok()?.chars().next()?;
                Constant::Number(i64::from(u32::from(character)).into(), Type::plain(Head::Char))
            }
            Kind::Text => {
                let bytes = literal_bytes(token.text)?;
                let length = Type::plain(Head::Constant((bytes.len() as i64).into()));
                let ty = match token.text.as_bytes()[0] {
                    b'"' => Type::plain(Head::Str),
                    b'b' => Type::new(Head::Array, [Type::plain(Head::Integer(Integer::BYTE)), length]),
                    _ => return None,
                };
                Constant::Text(bytes, ty.behind(Head::Shared))
            }
            _ if token.text == "(" && self.eat(")") => Constant::Any(Type::unit()),
            _ => return None,
        })
    }

    fn named_constant(&mut self) -> Option<Constant> {
        if self.mark(0) == "ZeroSized" && self.mark(1) == ":" {
            return self.name().and(self.expect(":")).and(self.ty()).map(Constant::Any);
        }
        let path = self.path(true)?;
        if self.mark(0) == "[" && path.segment().is_some_and(|name| &**name == "promoted") {
            return self.tree().count().map(Constant::Promoted);
        }
        Some(Constant::Named(Type::new(Head::Function(0), [path, Type::unknown()])))
    }

    /// `Some(None)` for one that changes nothing.
    pub(super) fn statement(&mut self) -> Option<Option<Statement>> {
        if NOTES.contains(&self.mark(0)) {
            self.until(&[";"]);
            return Some(None);
        }
        let target = self.place()?;
        Some(Some(Statement::Assign(target, self.expect("=").and(self.rvalue())?)))
    }

    fn rvalue(&mut self) -> Option<Rvalue> {
        if self.eat("&") {
            return self.borrow();
        }
        let (first, is_applied) = (self.mark(0), self.mark(1) == "(");
        match first {
            "move" | "copy" | "deref_copy" | "const" => self.operand().and_then(|operand| self.cast_of(operand)),
            "[" => {
                self.advance();
                let mut after = self.clone();
                if let Some(element) = after.operand().filter(|_| after.eat(";")) {
                    after.until(&["]"]);
                    *self = after;
                    return self.expect("]").map(|()| Rvalue::Repeat(element));
                }
                Some(Rvalue::Aggregate(Name::default(), self.list("]", Cursor::operand)?))
            }
            "(" => self.fields(Name::default()),
            "{" => self.ty().filter(|ty| ty.head != Head::Unknown).and_then(|_| self.fields(Name::default())),
            "discriminant" | "Len" if is_applied && !matches!(self.mark(2), "move" | "copy" | "const") => {
                let place = self.name().and(self.tree().place())?;
                Some(if first == "Len" { Rvalue::Length(place) } else { Rvalue::Discriminant(place) })
            }
            "SizeOf" | "AlignOf" | "ShallowInitBox" if is_applied && self.ahead(2).text != "copy" => {
                self.until(&[";"]);
                Some(Rvalue::Operation(first.into(), Vec::new()))
            }
            _ if is_applied && OPERATIONS.contains(&first) => {
                self.name().and(self.expect("("))?;
                Some(Rvalue::Operation(first.into(), self.list(")", Cursor::operand)?))
            }
            _ => {
                let mut after = self.clone();
                let path = after.path(true)?;
                if after.mark(0) == "as" {
                    return self.operand().and_then(|function| self.cast_of(function));
                }
                *self = after;
                self.fields(path.segment()?.clone())
            }
        }
    }

    fn borrow(&mut self) -> Option<Rvalue> {
        // The pointer that a bounds check takes a length from is no more than a borrow. Nothing may write through it.
        if self.eat("raw") {
            self.expect("const")?;
            if self.mark(1) == "fake" {
                self.tree();
            }
            return Some(Rvalue::Borrow { is_mutable: false, place: self.place()? });
        }
        Some(Rvalue::Borrow { is_mutable: self.eat("mut"), place: self.place()? })
    }

    fn cast_of(&mut self, operand: Operand) -> Option<Rvalue> {
        if !self.eat("as") {
            return Some(Rvalue::Use(operand));
        }
        let (ty, mut kind) = (self.ty()?, self.tree());
        if kind.eat("PointerCoercion") {
            kind.expect("(")?;
        }
        Some(Rvalue::Cast(operand, ty, kind.name()?))
    }

    fn fields(&mut self, name: Name) -> Option<Rvalue> {
        let fields = match self.mark(0) {
            "(" => self.expect("(").and(self.list(")", Cursor::operand))?,
            "{" => self.expect("{").and(self.list("}", |it| it.name().and(it.expect(":")).and(it.operand())))?,
            _ => Vec::new(),
        };
        Some(Rvalue::Aggregate(name, fields))
    }

    /// The block that follows unless there is a panic.
    fn normal_target(&mut self) -> Option<Option<usize>> {
        self.expect("->")?;
        if self.mark(0) != "[" {
            self.until(&[";"]);
            return Some(None);
        }
        let mut targets = self.tree();
        (targets.eat("return") || targets.eat("success")).then_some(())?;
        targets.expect(":").and(targets.label()).map(Some)
    }

    pub(super) fn terminator(&mut self) -> Option<Terminator> {
        if self.ahead(0).kind != Kind::Word || self.mark(0).starts_with('_') {
            let (destination, callee) = (self.place()?, self.expect("=").and(self.operand())?);
            let arguments = self.expect("(").and(self.list(")", Cursor::operand))?;
            return Some(Terminator::Call { callee, arguments, destination, next: self.normal_target()? });
        }
        Some(match self.advance().text {
            "return" => Terminator::Return,
            "unreachable" => Terminator::Unreachable,
            "goto" => Terminator::Goto(self.expect("->").and(self.label())?),
            "drop" => Terminator::Drop { place: self.tree().place()?, next: self.normal_target()?? },
            "assert" => {
                let mut inside = self.tree();
                Terminator::Assert {
                    expected: !inside.eat("!"),
                    condition: inside.operand()?,
                    next: self.normal_target()??,
                }
            }
            "switchInt" => {
                let subject = self.expect("(").and(self.operand())?;
                self.expect(")").and(self.expect("->")).and(self.expect("["))?;
                let mut targets = self.list("]", |it| Some((it.advance().text, it.expect(":").and(it.label())?)))?;
                let (_, otherwise) = targets.pop().filter(|(case, _)| *case == "otherwise")?;
                let cases = targets.into_iter().map(|(case, next)| Some((case.parse::<Int>().ok()?, next)));
                Terminator::Switch { subject, cases: cases.collect::<Option<_>>()?, otherwise }
            }
            _ => return None,
        })
    }
}
