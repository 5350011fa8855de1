//! Reads the top-level functions and types of a test program, which must be laid out as rustfmt would.

/// What the comment above a function asks of its report.
pub enum Expectation {
    Growth(String),
    Bound(String),
    Bounded,
    NoBound,
}

pub struct Function {
    pub name: String,
    /// Each parameter's name and type. A pattern is named `_`.
    pub parameters: Vec<(String, String)>,
    /// Whether it is public, and has only parameters for which an input can be made.
    pub is_callable: bool,
    pub expectation: Option<Expectation>,
}

/// A struct, an enum or an alias.
pub struct Declaration {
    pub name: String,
    /// As they are declared, with their bounds.
    pub generics: Vec<String>,
    pub shape: Shape,
}

pub enum Shape {
    Struct(Variant),
    Enum(Vec<Variant>),
    Alias(String),
}

pub struct Variant {
    pub name: String,
    /// Each field's name or position, and its type.
    pub fields: Vec<(String, String)>,
}

#[derive(Default)]
pub struct Source {
    pub functions: Vec<Function>,
    pub declarations: Vec<Declaration>,
}

impl Source {
    pub fn read(text: &str) -> Result<Source, String> {
        let lines: Vec<&str> = text.lines().collect();
        let code: Vec<&str> = lines.iter().map(|line| line.split("//").next().unwrap()).collect();
        let (mut source, mut expectation) = (Source::default(), None);
        for (position, line) in lines.iter().enumerate() {
            let item = line.strip_prefix("pub ").unwrap_or(line);
            let after = |keyword: &str| code[position..].join("\n").split_once(keyword).unwrap().1.to_owned();
            if item.starts_with("fn ") || item.starts_with("const fn ") {
                source.functions.push(function(&after("fn "), line.starts_with("pub "), expectation.take()));
            } else if let Some(keyword) = ["struct ", "enum ", "type "].into_iter().find(|it| item.starts_with(it)) {
                source.declarations.push(declaration(keyword, &after(keyword)));
            }
            if expectation.is_some() {
                return Err(format!("line {position}: an expectation must stand just above a top-level `fn`"));
            }
            expectation = Expectation::read(line.trim());
        }
        Ok(source)
    }
}

impl Expectation {
    fn read(line: &str) -> Option<Expectation> {
        let comment = line.strip_prefix("// ")?;
        match comment.split_once(": ").unwrap_or((comment, "")) {
            ("growth", growth) => Some(Expectation::Growth(growth.to_owned())),
            ("bound", bound) => Some(Expectation::Bound(bound.to_owned())),
            ("bounded", _) => Some(Expectation::Bounded),
            ("no bound", _) => Some(Expectation::NoBound),
            _ => None,
        }
    }
}

/// The names and keywords in a piece of code.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|character| !is_in_word(character)).filter(|word| !word.is_empty())
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn function(text: &str, is_public: bool, expectation: Option<Expectation>) -> Function {
    let (name, generics, rest) = heading(text);
    let parameter = |text: &str| {
        let (pattern, ty) = text.split_once(": ").expect("a parameter has a type");
        let name = pattern.trim_start_matches("mut ");
        (if name.chars().all(is_in_word) { name } else { "_" }.to_owned(), ty.to_owned())
    };
    let parameters: Vec<(String, String)> = bracketed(rest).0.into_iter().map(parameter).collect();
    let is_concrete = generics.iter().all(|generic| generic.starts_with('\''))
        && !parameters.iter().flat_map(|(_, ty)| words(ty)).any(|word| ["impl", "dyn", "fn"].contains(&word));
    Function { name, parameters, is_callable: is_public && is_concrete, expectation }
}

fn declaration(keyword: &str, text: &str) -> Declaration {
    let (name, generics, rest) = heading(text);
    let shape = match keyword {
        "struct " => Shape::Struct(variant(text)),
        "enum " => Shape::Enum(bracketed(rest).0.into_iter().map(variant).collect()),
        _ => Shape::Alias(rest.split_once(";\n").map_or(rest, |(ty, _)| ty).to_owned()),
    };
    Declaration { name, generics, shape }
}

fn variant(text: &str) -> Variant {
    let (name, _, rest) = heading(text);
    let field = |(position, text): (usize, &str)| match text.trim_start_matches("pub ").split_once(": ") {
        Some((name, ty)) => (name.to_owned(), ty.to_owned()),
        None => (position.to_string(), text.to_owned()),
    };
    Variant { name, fields: bracketed(rest).0.into_iter().enumerate().map(field).collect() }
}

/// A name, its generic parameters, and what follows them.
fn heading(text: &str) -> (String, Vec<String>, &str) {
    let (name, rest) = text.split_at(text.find(|character| !is_in_word(character)).unwrap_or(text.len()));
    let (generics, rest) = if rest.starts_with('<') { bracketed(rest) } else { (Vec::new(), rest) };
    (name.to_owned(), generics.into_iter().map(str::to_owned).collect(), rest.trim_start())
}

/// The items in the brackets that `text` starts with, if it does, and what follows them. Attributes are left out.
fn bracketed(text: &str) -> (Vec<&str>, &str) {
    if !text.starts_with(['(', '{', '<']) {
        return (Vec::new(), text);
    }
    let (mut items, mut start, mut depth) = (Vec::new(), 1, 0);
    for (position, character) in text.char_indices() {
        match character {
            '>' if text[..position].ends_with('-') => {}
            '(' | '{' | '<' | '[' => depth += 1,
            ')' | '}' | '>' | ']' => depth -= 1,
            _ => {}
        }
        let item = text.get(start..position).unwrap_or("").trim();
        if depth == 0 || depth == 1 && (character == ',' || item.starts_with('#') && character == ']') {
            items.extend(Some(item).filter(|item| !item.is_empty() && !item.starts_with('#')));
            start = position + 1;
        }
        if depth == 0 {
            break;
        }
    }
    (items, &text[start..])
}
