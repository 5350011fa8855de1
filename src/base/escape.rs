//! Keeps users' text on one line, where it cannot steer a terminal or a log.

use std::borrow::Cow;

/// Controls, the other line breaks, and the marks that reorder what follows them.
fn steers(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn with_escapes(text: &str, is_escaped: fn(char) -> bool) -> Cow<'_, str> {
    let shown =
        |letter: char| if is_escaped(letter) { letter.escape_default().collect() } else { String::from(letter) };
    if text.contains(is_escaped) { text.chars().map(shown).collect() } else { text.into() }
}

/// With escapes such as `\t` and `\u{1b}`. A backslash is doubled, so that different texts stay different.
pub fn escaped(text: &str) -> Cow<'_, str> {
    with_escapes(text, |letter| letter == '\\' || steers(letter))
}

/// The same with backslashes left alone, for a message that may hold escapes already.
pub fn harmless(text: &str) -> Cow<'_, str> {
    with_escapes(text, steers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_texts_stay_different_and_harmless() {
        let letters = ["\\", "t", "u", "{1b}", "\t", "\u{1b}", "\u{202e}", "é", ""];
        let texts =
            letters.iter().flat_map(|a| letters.iter().flat_map(move |b| letters.map(|c| format!("{a}{b}{c}"))));
        let mut seen = std::collections::BTreeMap::new();
        for text in texts {
            let shown = escaped(&text).into_owned();
            assert!(!shown.contains(steers), "{shown}");
            assert_eq!(*seen.entry(shown).or_insert(text.clone()), text);
        }
        assert_eq!((&*escaped("a\t\\é"), &*harmless("a\t\\é")), (r"a\t\\é", r"a\t\é"));
    }
}
