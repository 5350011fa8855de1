//! Damages a text at random, mostly a token at a time, so that much of it still gets past a parser.

use fastrand::Rng;

/// What parsers tend to get wrong, separated by spaces.
const AWKWARD: &str = "0 -1 1e999 2147483648 9223372036854775807 -9223372036854775808 18446744073709551616 \
    99999999999999999999999999999999999999 ^ / % _ \" ' ` \\ | ( ) { } [ ] , . ; : ! # /* */ // \0 \t \r \n \u{a0} \u{feff} \
    \u{2028} \u{fffd} \u{301} é İ ² ٣ 𝔵 漢 ≤ − null";

/// Words, numbers, stretches of space, and single other characters.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let end = rest.char_indices().skip(1).find(|(_, next)| kind(rest) == 0 || kind_of(*next) != kind(rest));
        let (token, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        tokens.push(token);
        rest = after;
    }
    tokens
}

fn kind_of(letter: char) -> u8 {
    match letter {
        '0'..='9' => 1,
        _ if letter.is_alphabetic() || letter == '_' => 2,
        _ if letter.is_whitespace() => 3,
        _ => 0,
    }
}

fn kind(token: &str) -> u8 {
    token.chars().next().map_or(0, kind_of)
}

fn alike<'a>(token: &str, among: &[&'a str], rng: &mut Rng) -> &'a str {
    let candidates: Vec<&str> = among.iter().copied().filter(|other| kind(other) == kind(token)).collect();
    rng.choice(candidates).unwrap_or_default()
}

/// The text after up to three random changes. It must not be empty.
pub fn damaged(text: &str, rng: &mut Rng) -> String {
    let (original, awkward): (_, Vec<&str>) = (tokens(text), AWKWARD.split(' ').collect());
    let mut tokens = original.clone();
    for _ in 0..rng.usize(1..4).min(rng.usize(1..4)) {
        let (at, from) = (rng.usize(..tokens.len()), rng.usize(..original.len()));
        let stretch = &original[from..original.len().min(from + (1 << rng.usize(..6)))];
        match rng.u8(..16) {
            0 => tokens.truncate(at + 1),
            1 | 2 => drop(tokens.splice(at..tokens.len().min(at + stretch.len()), [""])),
            3 | 4 => drop(tokens.splice(at..at, stretch.iter().copied())),
            5 => drop(tokens.splice(at..at, stretch.repeat(1 << rng.usize(..8)))),
            6 | 7 => tokens.insert(at, rng.choice(&awkward).unwrap()),
            8..11 => tokens[at] = alike(tokens[at], &awkward, rng),
            _ => tokens[at] = alike(tokens[at], &original, rng),
        }
    }
    tokens.concat()
}
