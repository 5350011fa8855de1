//! Finds the items of an expanded crate, those inside bodies too. It reads their headings, and no expression.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    Crate, Declarations, Definition, Generic, Generics, Impl, Import, Meaning, Namespace, Other, Owner, Scope,
    TraitItem, TypeItem, ValueItem, Variant, Visibility,
};
use crate::arith::Int;
use crate::base::name::Name;
use crate::base::record::Digest;
use crate::front::rust::syntax::{Cursor, Kind, Token, literal_bytes, tokens};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::{CrateText, Standing};

/// What stands before an item's keyword.
#[derive(Default)]
struct Preamble {
    docs: Vec<String>,
    is_derived: bool,
    is_prelude: bool,
    /// The address of its first token.
    start: usize,
    visibility: Visibility,
}

impl Cursor<'_> {
    fn preamble(&mut self) -> Preamble {
        let mut preamble = Preamble { start: self.addresses().start, ..Preamble::default() };
        loop {
            if let Some(doc) = self.take(Kind::Doc) {
                preamble.docs.push(doc.to_owned());
            } else if self.eat("#") {
                let (is_inner, mut attribute) = (self.eat("!"), self.tree());
                preamble.is_derived |= attribute.mark(0) == "automatically_derived";
                preamble.is_prelude |= attribute.mark(0) == "prelude_import";
                let doc = attribute.expect("doc").and(attribute.expect("=")).and(attribute.take(Kind::Text));
                preamble
                    .docs
                    .extend(doc.filter(|_| !is_inner).and_then(|it| String::from_utf8(literal_bytes(it)?).ok()));
            } else {
                break;
            }
        }
        let is_shown = self.eat("pub");
        preamble.visibility = if is_shown { Visibility::Public } else { Visibility::Private };
        if is_shown && self.mark(0) == "(" && matches!(self.mark(1), "crate" | "super" | "self" | "in") {
            let mut after = self.clone();
            let mut inside = after.tree();
            // A tuple's field may be `pub (crate::A, B)`.
            if inside.advance().text == "in" || inside.is_done() {
                preamble.visibility = match self.mark(1) {
                    "self" => Visibility::Private,
                    "super" => Visibility::Super,
                    "crate" => Visibility::Crate,
                    _ => Visibility::Somewhere,
                };
                *self = after;
            }
        }
        preamble
    }

    fn generics(&mut self) -> Option<Generics> {
        let mut generics = Generics::default();
        let parameter = |it: &mut Self| {
            it.preamble();
            if it.take(Kind::Lifetime).is_some() {
                return if it.eat(":") { it.bounds().map(drop) } else { Some(()) };
            }
            let (is_constant, name) = (it.eat("const"), it.name()?);
            let constant = is_constant.then(|| Type::primitive(it.mark(1)).unwrap_or_else(Type::unknown));
            if it.eat(":") {
                let subject = Type::plain(Head::Start(false)).behind(Head::Segment(name.clone()));
                generics
                    .bounds
                    .extend(it.bounds()?.into_iter().filter(|_| !is_constant).map(|it| (subject.clone(), it)));
            }
            let default = if it.eat("=") { Some(it.generic_argument()?) } else { None };
            generics.parameters.push(Generic { name, constant, default });
            Some(())
        };
        if self.eat("<") {
            self.list(">", parameter)?;
        }
        Some(generics)
    }

    fn where_clause(&mut self, generics: &mut Generics) -> Option<()> {
        let mut continues = self.eat("where");
        while continues && !matches!(self.mark(0), "{" | ";" | "=") {
            let subject = if self.take(Kind::Lifetime).is_some() { Type::unknown() } else { self.ty()? };
            generics.bounds.extend(self.expect(":").and(self.bounds())?.into_iter().map(|it| (subject.clone(), it)));
            continues = self.eat(",");
        }
        Some(())
    }

    fn declared_fields(&mut self) -> Option<Vec<(Name, Type)>> {
        let (is_named, mut position) = (self.eat("{"), 0..);
        if !is_named && !self.eat("(") {
            return Some(Vec::new());
        }
        self.list(if is_named { "}" } else { ")" }, |it| {
            it.preamble();
            let name = if is_named { it.name().filter(|_| it.eat(":"))? } else { position.next()?.to_string().into() };
            Some((name, it.ty()?))
        })
    }

    fn variants(&mut self) -> Option<Vec<Variant>> {
        let mut next = Some(Int::ZERO);
        self.expect("{")?;
        self.list("}", |it| {
            it.preamble();
            let (name, fields) = (it.name()?, it.declared_fields()?);
            if it.eat("=") {
                let mut value = it.until(&[",", "}"]);
                let literal = value.generic_argument().filter(|_| value.is_done());
                next = literal
                    .and_then(|it| if let Head::Constant(value) = &it.head { Some(value.clone()) } else { None });
            }
            let discriminant = next.clone();
            next = next.take().map(|value| &value + &Int::ONE);
            Some(Variant { name, fields, discriminant })
        })
    }

    fn definition(&mut self, keyword: &str, name: &Name, generics: &mut Generics) -> Option<Definition> {
        self.where_clause(generics)?;
        Some(match keyword {
            "struct" => {
                Definition::Struct(Variant { name: name.clone(), fields: self.declared_fields()?, discriminant: None })
            }
            "enum" => Definition::Enum(self.variants()?),
            "type" => Definition::Alias(self.expect("=").and(self.ty())?),
            _ => Definition::Opaque,
        })
    }

    fn imports(&mut self, mut path: Vec<Name>, visibility: Visibility, found: &mut Vec<Import>) -> Option<()> {
        path.extend(self.eat("::").then(Name::default));
        loop {
            if self.eat("*") {
                found.push(Import { name: None, path, visibility });
                return Some(());
            }
            if self.eat("{") {
                return self.list("}", |it| it.nested(|it| it.imports(path.clone(), visibility, found))).map(drop);
            }
            self.eat("$");
            path.push(self.name()?);
            if !self.eat("::") {
                path.truncate(path.len() - usize::from(path.len() > 1 && &*path[path.len() - 1] == "self"));
                let name = if self.eat("as") { self.name() } else { path.last().cloned() };
                found.push(Import { name: Some(name?), path, visibility });
                return Some(());
            }
        }
    }
}

fn outline(tokens: &[Token], inner: &[Range<usize>]) -> Digest {
    let is_kept = |token: &&Token| {
        let address = std::ptr::from_ref(*token).addr();
        let around = inner.get(inner.partition_point(|it| it.end <= address));
        token.kind != Kind::Doc && !around.is_some_and(|it| it.contains(&address))
    };
    Digest::of(&Vec::from_iter(tokens.iter().filter(is_kept).map(|token| token.text)))
}

/// Each `impl` that starts an item, and no type, outside the definitions of macros.
fn count_impls(tokens: &[Token]) -> usize {
    let (mut cursor, mut count, mut may_start) = (Cursor::in_source(tokens), 0, true);
    while !cursor.is_done() {
        let token = cursor.advance();
        count += usize::from(may_start && token.text == "impl");
        may_start = token.kind == Kind::Doc || matches!(token.text, "{" | "}" | ";" | "]" | "unsafe");
        if token.text == "macro_rules" && cursor.eat("!") {
            cursor.advance();
            may_start = cursor.mark(0) != "(";
            cursor.tree();
        }
    }
    count
}

impl Declarations {
    /// Any text is taken. An item that cannot be read is left out or opaque, and the code that needs it is refused.
    pub fn add_crate(&mut self, text: &CrateText, expanded: &str, others: FxHashMap<Name, Other>) {
        let CrateText { edition, is_library, standing, .. } = *text;
        let (owner, root) = (self.crates.len(), self.scopes.len());
        self.crates.push(Crate {
            name: text.name.as_str().into(),
            edition,
            is_library,
            standing,
            root,
            has_hidden_impls: false,
            outline: text.digest,
            others,
        });
        self.scopes.push(Scope { owner, is_module: true, ..Scope::default() });
        let mut tokens = tokens(expanded);
        tokens.retain(|token| token.kind != Kind::Comment);
        let before = self.impls.len();
        self.scan(Cursor::in_source(&tokens), root, Owner::None);
        self.crates[owner].has_hidden_impls = count_impls(&tokens) > self.impls.len() - before;
        let inner = std::mem::take(&mut self.inner_tokens);
        if standing == Standing::Listed {
            self.crates[owner].outline = outline(&tokens, &inner);
        }
    }

    fn open_scope(&mut self, parent: usize, path: Vec<Name>, is_module: bool, within: Option<usize>) -> usize {
        let Scope { owner, is_local, .. } = self.scopes[parent];
        let (parent, is_local) = (Some(parent), is_local || !is_module);
        self.scopes.push(Scope { owner, parent, is_module, is_local, path, within, ..Scope::default() });
        self.scopes.len() - 1
    }

    /// Items, and the statements and expressions between them.
    fn scan(&mut self, mut cursor: Cursor, scope: usize, owner: Owner) {
        let mut may_start = true;
        while !cursor.is_done() && !cursor.is_too_deep() {
            let mut after = cursor.clone();
            if may_start && self.item(&mut after, scope, owner).is_some() {
                cursor = after;
                continue;
            }
            let (mark, inside) = (cursor.mark(0), cursor.tree());
            may_start = matches!(mark, "{" | ";");
            if !inside.is_done() && inside.may_hold_items() {
                let (path, within) = (self.scopes[scope].path.clone(), self.scopes[scope].within);
                let block = self.open_scope(scope, path, false, within);
                self.scan(inside, block, Owner::None);
            }
        }
    }

    fn name(&mut self, scope: usize, namespace: Namespace, name: &Name, meaning: Meaning, preamble: &Preamble) {
        self.scopes[scope].items.insert((namespace, name.clone()), (meaning, preamble.visibility));
    }

    fn path_in(&self, scope: usize, owner: Owner, name: &Name) -> Vec<Name> {
        let between = match owner {
            Owner::None => None,
            Owner::Impl(_) => Some("<impl>".into()),
            Owner::Trait(owner) => Some(self.traits[owner].name.clone()),
        };
        self.scopes[scope].path.iter().cloned().chain(between).chain([name.clone()]).collect()
    }

    fn item(&mut self, cursor: &mut Cursor, scope: usize, owner: Owner) -> Option<()> {
        let preamble = cursor.preamble();
        while matches!(cursor.mark(0), "unsafe" | "async" | "safe" | "default") && cursor.ahead(1).kind == Kind::Word
            || cursor.mark(0) == "const" && matches!(cursor.mark(1), "fn" | "unsafe" | "async" | "extern")
            || cursor.mark(0) == "extern" && cursor.mark(1) != "crate"
            || cursor.ahead(0).kind == Kind::Text && cursor.mark(1) == "fn"
        {
            cursor.advance();
        }
        match cursor.take(Kind::Word)? {
            keyword @ ("fn" | "const") => self.value(cursor, scope, owner, keyword == "fn", preamble),
            "static" => {
                cursor.eat("mut");
                let path = self.path_in(scope, owner, &cursor.name()?);
                let block = self.open_scope(scope, path, false, self.scopes[scope].within);
                self.scan(cursor.until(&[";"]), block, Owner::None);
                cursor.expect(";")
            }
            "type" if owner != Owner::None => {
                let (name, generics) = (cursor.name()?, cursor.generics()?);
                if let Owner::Impl(owner) = owner {
                    let ty = cursor.expect("=").and(cursor.ty()).filter(|_| generics.parameters.is_empty());
                    self.impls[owner].types.push((name, ty.unwrap_or_else(Type::unknown)));
                }
                cursor.until(&[";"]);
                cursor.expect(";")
            }
            keyword @ ("struct" | "enum" | "union" | "type") => self.type_item(cursor, scope, keyword, preamble),
            "impl" => self.implementation(cursor, scope, preamble.is_derived),
            "trait" => {
                let (name, mut generics) = (cursor.name()?, cursor.generics()?);
                generics.parameters.insert(0, Generic { name: "Self".into(), constant: None, default: None });
                let number = self.traits.len();
                self.name(scope, Namespace::Types, &name, Meaning::Trait(number), &preamble);
                let is_public = matches!(preamble.visibility, Visibility::Public);
                self.traits.push(TraitItem { name, scope, generics, members: Vec::new(), is_public });
                cursor.until(&["{", ";"]);
                self.scan(cursor.tree(), scope, Owner::Trait(number));
                Some(())
            }
            "mod" => {
                let name = cursor.name()?;
                let module = self.open_scope(scope, self.path_in(scope, owner, &name), true, self.scopes[scope].within);
                self.name(scope, Namespace::Types, &name, Meaning::Module(module), &preamble);
                self.scan(cursor.tree(), module, Owner::None);
                Some(())
            }
            "use" => {
                let mut found = Vec::new();
                cursor.imports(Vec::new(), preamble.visibility, &mut found)?;
                for (name, original) in found
                    .iter()
                    .filter_map(|it| it.name.as_ref().zip(it.path.last()))
                    .filter(|(name, original)| name != original)
                {
                    self.aliases.entry(original.clone()).or_default().push(name.clone());
                }
                self.scopes[scope].imports.extend(found.into_iter().filter(|_| !preamble.is_prelude));
                cursor.expect(";")
            }
            "extern" => {
                let original = cursor.expect("crate").and(cursor.name())?;
                let name = if cursor.eat("as") { cursor.name()? } else { original.clone() };
                self.name(scope, Namespace::Types, &name, Meaning::Crate(original), &preamble);
                cursor.expect(";")
            }
            "macro_rules" => cursor.expect("!").and(cursor.name()).map(|_| _ = cursor.tree()),
            _ => None,
        }
    }

    fn type_item(&mut self, cursor: &mut Cursor, scope: usize, keyword: &str, preamble: Preamble) -> Option<()> {
        let name = cursor.name().filter(|_| keyword != "union" || matches!(cursor.mark(0), "{" | "<" | "where"))?;
        let mut heading = cursor.clone();
        let (mut generics, is_read) = heading.generics().map_or_else(Default::default, |generics| (generics, true));
        let definition = heading.definition(keyword, &name, &mut generics).filter(|_| is_read);
        let definition = definition.unwrap_or(if keyword == "type" {
            Definition::Alias(Type::unknown())
        } else {
            Definition::Opaque
        });
        self.name(scope, Namespace::Types, &name, Meaning::Type(self.types.len()), &preamble);
        self.types.push(TypeItem { name, scope, generics, definition, docs: preamble.docs });
        cursor.until(&["{", ";"]);
        cursor.tree();
        Some(())
    }

    fn implementation(&mut self, cursor: &mut Cursor, scope: usize, is_derived: bool) -> Option<()> {
        let heading = |cursor: &mut Cursor| {
            let (mut generics, mut parts) = (cursor.generics()?, vec![cursor.ty()?]);
            if cursor.eat("for") {
                parts.push(cursor.ty()?);
            }
            cursor.where_clause(&mut generics)?;
            Some((generics, parts.pop()?, parts.pop()))
        };
        let unknown = || (Generics::default(), Type::unknown(), Some(Type::unknown()));
        let (generics, target, of_trait) = heading(cursor).unwrap_or_else(unknown);
        self.impls.push(Impl { scope, generics, of_trait, target, types: Vec::new(), members: Vec::new(), is_derived });
        cursor.until(&["{"]);
        self.scan(cursor.tree(), scope, Owner::Impl(self.impls.len() - 1));
        Some(())
    }

    fn value(
        &mut self,
        cursor: &mut Cursor,
        scope: usize,
        owner: Owner,
        is_function: bool,
        preamble: Preamble,
    ) -> Option<()> {
        let (start, name) = (cursor.clone(), cursor.name()?);
        let mut generics = cursor.generics()?;
        let body = if is_function {
            cursor.tree();
            let mut after = cursor.clone();
            if (!after.eat("->") || after.ty().is_some()) && after.where_clause(&mut generics).is_some() {
                *cursor = after;
            }
            cursor.until(&["{", ";"]);
            (cursor.mark(0) == "{", cursor.tree())
        } else {
            cursor.expect(":")?;
            cursor.until(&["=", ";"]);
            let body = (cursor.eat("="), cursor.until(&[";"]));
            cursor.expect(";").map(|()| body)?
        };
        let ((has_body, body), number, path) = (body, self.values.len(), self.path_in(scope, owner, &name));
        match owner {
            Owner::None => self.name(scope, Namespace::Values, &name, Meaning::Value(number), &preamble),
            Owner::Impl(owner) => self.impls[owner].members.push(number),
            Owner::Trait(owner) => self.traits[owner].members.push(number),
        }
        let (is_empty, docs) = (body.is_done(), preamble.docs);
        let digest = (self.crates[self.scopes[scope].owner].standing == Standing::Listed).then(|| {
            Digest::of(&(start.up_to(cursor).text(), Vec::from_iter(docs.iter().filter(|it| it.contains("impadt:")))))
        });
        self.values.push(ValueItem {
            name,
            scope,
            owner,
            visibility: preamble.visibility,
            path: path.clone(),
            generics,
            is_function,
            has_body,
            is_empty,
            digest,
            docs,
        });
        if body.may_hold_items() {
            let block = self.open_scope(scope, path, false, Some(number));
            self.scan(body, block, Owner::None);
        } else if is_function && has_body {
            let is_of_trait = matches!(owner, Owner::Trait(_))
                || matches!(owner, Owner::Impl(it) if self.impls[it].of_trait.is_some());
            self.inner_tokens.push(if is_of_trait {
                body.addresses()
            } else {
                preamble.start..cursor.addresses().start
            });
        }
        Some(())
    }
}

impl Cursor<'_> {
    fn may_hold_items(&self) -> bool {
        let keywords = ["fn", "impl", "struct", "enum", "union", "type", "trait", "mod", "use", "const", "extern"];
        (0..).map_while(|at| (self.ahead(at).kind != Kind::End).then(|| self.mark(at))).any(|it| keywords.contains(&it))
    }
}
