//! Hints for what a Rust programmer writes out of habit.

use super::parser::Parser;
use crate::base::tokens::TokenKind;

const ARMS: &str = "write `|` between arms and between constructors, as in `Nil => return 0 | Cons(x, rest) => …`";
const RETURN: &str = "a value leaves a function only by `return`";

/// For a word that is a keyword in Rust, and starts a statement or an item here.
pub fn of_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "break" => "there is no `break`; put the test in the `while` condition, or `return` from the loop",
        "continue" => "there is no `continue`; put the rest of the round under an `if`",
        "for" => "the one loop is `while`",
        "loop" => "the one loop is `while`; write `while true`",
        "fn" => "a function starts with `def`",
        "pub" => "a `def` is public unless it is a `private def`",
        "enum" => "declare it as in `type List = { Nil | Cons(int, List) }`",
        "struct" => "declare it as in `type Pair = { Pair(int, int) }`",
        "const" | "static" => "there are no constants; write a function without parameters",
        "use" | "mod" => "all files share one namespace, so nothing is imported",
        "impl" | "trait" => "there are no methods; write a `def` that takes the value",
        _ => return None,
    })
}

/// For digits and the letters that directly follow them.
pub fn of_number(digits: &str, letters: &str) -> Option<String> {
    let (first, rest) = letters.split_at_checked(1)?;
    let is_number = |text: &str, radix: u32| !text.is_empty() && text.chars().all(|it| it == '_' || it.is_digit(radix));
    Some(match first {
        "_" if is_number(rest, 10) => format!("write the number without `_`: `{digits}{}`", rest.replace('_', "")),
        "_" => return of_number(digits, rest.trim_start_matches(|it: char| it == '_' || it.is_ascii_digit())),
        "u" | "i" if rest == "size" || is_number(rest, 10) => {
            "a number has no suffix, since `int` is unbounded".to_owned()
        }
        "x" | "b" | "o" if digits == "0" && is_number(rest, 16) => "write the number in decimal".to_owned(),
        "e" if is_number(rest, 10) => format!("write `{digits} * 10^{rest}`"),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    /// Whether a pattern and its `=>` come next.
    fn sees_arm(&self) -> bool {
        let is_within_pattern =
            |at: &usize| matches!(self.ahead(*at).kind, TokenKind::Name | TokenKind::Fixed("_" | "(" | ")" | ","));
        let end = (0..2 * crate::base::limits::FIELDS).find(|at| !is_within_pattern(at));
        end.is_some_and(|end| end > 0 && self.ahead(end).kind == TokenKind::Fixed("=>"))
    }

    /// For a statement that starts with this word, and goes on with something other than `=`.
    pub fn habit_after(&self, word: &str) -> Option<&'static str> {
        of_keyword(word).or(match (self.text_of(self.here()), self.text_of(self.ahead(1).span)) {
            ("(" | "=>", _) if self.sees("=>") || self.sees_arm() => Some(ARMS),
            ("(", _) => Some("write `return f(x)`, or `let _ = f(x)` to call for the cost alone"),
            ("+" | "-" | "*" | "/" | "%", "=") | ("+", "+") => Some("write it out, as in `n = n + 1`"),
            ("!", "(" | "[") => Some("there are no macros; `assume false` ends a run, as a panic does"),
            ("+" | "-" | "*" | "/" | "%" | "}" | "," | "|", _) => Some(RETURN),
            _ => None,
        })
    }

    /// For the next token, where the grammar wants something else.
    pub fn habit(&self, wanted: &str) -> Option<String> {
        let [before, found, after] = [self.behind(1), self.ahead(0), self.ahead(1)].map(|it| self.text_of(it.span));
        let (is_statement, is_type) = (wanted == "a statement", wanted == "a type name");
        let follows_type = self.behind(1).kind == TokenKind::Name
            && matches!(self.behind(2).kind, TokenKind::Fixed(":" | "->" | "(" | "," | "type" | "def"));
        let hint = match (before, found, after) {
            _ if wanted.starts_with("`type`") && found != "#" => of_keyword(found)?,
            (_, "#", "[" | "!") => "there are no attributes",
            (_, ",", _) if is_statement || wanted == "a constructor name" => ARMS,
            (_, "_", "=>") if is_statement => ARMS,
            ("mut", ..) => "every variable can be assigned, so leave out `mut`",
            (_, ":", ":") | (":", ":", _) => "a constructor or function is named alone, as in `Nil`",
            (_, "&", _) if is_type || after != "&" && wanted == "an expression" => {
                "there are no references; values never change"
            }
            (_, "&" | "!", _) | (_, "|", "|") | ("|", "|", _) => "write `and`, `or` and `not` as words",
            (_, ".", ".") => "there are no ranges; count with `while`",
            (_, ".", _) if self.ahead(2).kind == TokenKind::Fixed("(") => {
                "there are no methods; write `len(xs)` for `xs.len()`"
            }
            (_, ".", _) => "numbers are integers, and `match` reads a field",
            (_, "<", _) if follows_type => "types take no parameters, and a recursive type needs no `Box`",
            (_, "(" | "[", _) if is_type => {
                "a type is `int` or a declared one, such as `type Pair = { Pair(int, int) }`"
            }
            (_, "[", _) => "there are no arrays; declare a list, and `match` on it",
            (_, "\"" | "'", _) => "there are no strings or characters; values are integers and constructors",
            (_, "as", _) | ("as", ..) => "there are no casts, since `int` is unbounded",
            (_, "{", _) if wanted == "`->`" => "every function has a result; write `-> int`, and `return 0`",
            (_, "{", _) if wanted == "`=`" && follows_type => "write `=` between a type's name and its constructors",
            ("return", ";" | "}", _) => "`return` takes a value",
            ("if" | "while", "let", _) => "use `match` to take a value apart",
            (_, "if" | "match", _) if wanted == "an expression" => {
                "`if` and `match` are statements; assign or `return` in each branch"
            }
            (_, "if", _) if wanted == "`=>`" => "an arm has no guard; put the `if` in its body",
            _ if is_statement && (self.peek() == TokenKind::Integer || matches!(found, "-" | "true" | "false")) => {
                RETURN
            }
            _ if self.behind(1).kind == TokenKind::Integer && self.peek() == TokenKind::Name && wanted == "`)`" => {
                return Some(format!("write `{before} * {found}` for a product"));
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}
