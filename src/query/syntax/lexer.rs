//! Datalog text to tokens.

use crate::base::tokens::TokenKind;

/// Longer marks come before their prefixes.
const MARKS: [&str; 25] = [
    ":-", "?-", "<:", "<=", ">=", "!=", "(", ")", "{", "}", ",", ":", ";", ".", "|", "!", "=", "<", ">", "+", "-", "*",
    "/", "%", "^",
];

const OTHER_SPELLINGS: [(&str, &str); 9] = [
    ("==", "="),
    (":−", ":-"),
    (":–", ":-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
];

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

pub fn next_token(first: char, rest: &str) -> Result<(TokenKind, usize), String> {
    let in_word = |next: char| next.is_alphanumeric() || next == '_' || next == '?';
    let word = || rest.find(|next| !in_word(next)).unwrap_or(rest.len());
    let mut spellings = OTHER_SPELLINGS.into_iter().chain(MARKS.map(|mark| (mark, mark)));
    if first.is_ascii_digit() {
        match rest.as_bytes()[word()..] {
            [b'.', b'0'..=b'9', ..] => Err("numbers are integers; fractions are not supported".to_owned()),
            _ => Ok((TokenKind::Integer, word())),
        }
    } else if in_word(first) && !rest.starts_with("?-") {
        Ok((TokenKind::Name, word()))
    } else if let Some((_, closing)) = QUOTES.iter().find(|(opening, _)| *opening == first) {
        Ok((TokenKind::Text, quoted_length(rest, *closing).ok_or("this text is not closed on its line")?))
    } else if let Some((spelling, mark)) = spellings.find(|(spelling, _)| rest.starts_with(spelling)) {
        Ok((TokenKind::Fixed(mark), spelling.len()))
    } else {
        Err(match first {
            '#' => "there is no preprocessor; repeat `--rules` for more files, and start comments with `//`".to_owned(),
            '[' | '$' => "records and algebraic data types are not supported".to_owned(),
            _ => format!("`{}` has no meaning in Datalog", first.escape_debug()),
        })
    }
}

fn quoted_length(rest: &str, closing: char) -> Option<usize> {
    let mut letters = rest.char_indices().skip(1).take_while(|(_, letter)| *letter != '\n');
    loop {
        match letters.next()? {
            (_, '\\') => drop(letters.next()),
            (at, letter) if letter == closing => return Some(at + letter.len_utf8()),
            _ => {}
        }
    }
}

/// What a `Text` token stands for.
pub fn unquote(quoted: &str) -> String {
    let (mut letters, mut text) = (quoted.chars(), String::new());
    letters.next();
    letters.next_back();
    while let Some(letter) = letters.next() {
        match (letter == '\\').then(|| letters.next()).flatten() {
            None => text.push(letter),
            Some('t') => text.push('\t'),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some(escaped @ ('\\' | '"' | '\'')) => text.push(escaped),
            Some('u') if let Some((letter, rest)) = code_point(letters.as_str()) => {
                text.push(letter);
                letters = rest.chars();
            }
            Some(other) => text.extend(['\\', other]),
        }
    }
    text
}

/// The letter that a text such as `{1b}` starts with, and what follows.
fn code_point(text: &str) -> Option<(char, &str)> {
    let inside = text.strip_prefix('{')?;
    let (digits, rest) = inside.split_at(inside.bytes().take(7).position(|byte| byte == b'}')?);
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, &rest[1..]))
}
