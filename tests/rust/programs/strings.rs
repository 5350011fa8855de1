//! Strings and parsing.

fn tick(_: usize) {}

pub enum Error {
    Empty,
    Unexpected(char),
    Overflow,
}

// growth: O(len(name))
pub fn snake_case(name: &str) -> String {
    let mut snake = String::with_capacity(name.len());
    for (at, letter) in name.char_indices() {
        tick(1);
        if letter.is_ascii_uppercase() && at > 0 {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

// growth: O(len(text))
pub fn escaped_width(text: &str) -> usize {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '<' => escaped.push_str("&lt;"),
            '&' => escaped.push_str("&amp;"),
            other => escaped.push(other),
        }
    }
    escaped.bytes().inspect(|_| tick(1)).count()
}

// growth: O(len(text))
pub fn longest_word(text: &str) -> usize {
    let mut longest = 0;
    for line in text.lines() {
        for word in line.split_whitespace() {
            longest = longest.max(word.chars().inspect(|_| tick(1)).count());
        }
    }
    longest
}

// growth: O(len(source))
pub fn count_tokens(source: &str) -> usize {
    let (mut letters, mut tokens) = (source.chars().peekable(), 0);
    while let Some(&next) = letters.peek() {
        tick(1);
        letters.next();
        if next.is_ascii_digit() {
            while letters.next_if(char::is_ascii_digit).is_some() {
                tick(1);
            }
        }
        tokens += usize::from(next != ' ');
    }
    tokens
}

// growth: O(len(path))
pub fn segments(mut path: &str) -> Vec<&str> {
    let mut segments = Vec::new();
    while let Some(slash) = path.find('/') {
        tick(1);
        segments.push(&path[..slash]);
        path = &path[slash + 1..];
    }
    segments
}

// growth: O(len(digits))
pub fn parse_hexadecimal(digits: &str) -> Result<u64, Error> {
    digits.chars().next().ok_or(Error::Empty)?;
    let mut number: u64 = 0;
    for letter in digits.chars().skip_while(|&letter| {
        tick(1);
        letter == '0'
    }) {
        tick(1);
        let digit = letter.to_digit(16).ok_or(Error::Unexpected(letter))?;
        number = number.checked_mul(16).ok_or(Error::Overflow)? + u64::from(digit);
    }
    Ok(number)
}

// growth: O(len(lines) + sumlen(lines))
pub fn sum_of_lines(lines: &[&str]) -> Result<u64, Error> {
    let mut sum = 0;
    for line in lines {
        sum += parse_hexadecimal(line.trim())?;
    }
    Ok(sum)
}

// growth: O(len(query))
pub fn parse_query(query: &str) -> Option<Vec<(&str, &str)>> {
    let mut pairs = Vec::new();
    for pair in query.split('&') {
        tick(1);
        pairs.push(pair.split_once('=')?);
    }
    Some(pairs)
}

// growth: O(len(words) * len(separator) + sumlen(words))
pub fn joined_checksum(words: &[String], separator: &str) -> u8 {
    words.join(separator).bytes().fold(0, |sum, byte| {
        tick(1);
        sum ^ byte
    })
}

pub struct Scanner<'a> {
    input: &'a [u8],
    at: usize,
}

impl Scanner<'_> {
    fn eat(&mut self, wanted: u8) -> bool {
        tick(1);
        let is_there = self.at < self.input.len() && self.input[self.at] == wanted;
        if is_there {
            self.at += 1;
        }
        is_there
    }

    fn groups(&mut self) -> Option<usize> {
        let mut deepest = 0;
        while self.eat(b'(') {
            deepest = deepest.max(1 + self.groups()?);
            self.eat(b')').then_some(())?;
        }
        Some(deepest)
    }
}

// bounded
pub fn nesting(text: &str) -> Option<usize> {
    Scanner { input: text.as_bytes(), at: 0 }.groups()
}

pub fn prefix_function(pattern: &[u8]) -> Vec<usize> {
    let (mut borders, mut border) = (vec![0; pattern.len()], 0);
    for at in 1..pattern.len() {
        while border > 0 && pattern[at] != pattern[border] {
            tick(1);
            border = borders[border - 1];
        }
        tick(1);
        if pattern[at] == pattern[border] {
            border += 1;
        }
        borders[at] = border;
    }
    borders
}
