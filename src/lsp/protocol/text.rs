//! A text as an editor sees it: its lines, and its columns in the units that were agreed.

use std::ops::Range;

use lsp_types::{Position, PositionEncodingKind, TextDocumentContentChangeEvent};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, letter: char) -> usize {
        match self {
            Encoding::Utf8 => letter.len_utf8(),
            Encoding::Utf16 => letter.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// Unlike in a source text, a carriage return alone also ends a line.
#[derive(Clone)]
pub struct Text {
    pub text: String,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl Text {
    pub fn new(text: String, encoding: Encoding) -> Text {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|at| !bytes[*at..].starts_with(b"\r\n"));
        Text { starts: [0].into_iter().chain(ends.map(|at| at + 1)).collect(), text, encoding }
    }

    pub fn line_count(&self) -> usize {
        self.starts.len()
    }

    /// The number, from 0, of the line that holds an offset.
    pub fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| *start <= offset) - 1
    }

    /// Without its ending.
    pub fn line(&self, number: usize) -> Range<usize> {
        let start = self.starts.get(number).copied().unwrap_or(self.text.len());
        let end = self.starts.get(number + 1).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    /// How the first line ends.
    pub fn line_ending(&self) -> &str {
        self.starts.get(1).map_or("\n", |next| &self.text[self.line(0).end..*next])
    }

    pub fn position(&self, offset: usize) -> Position {
        let number = self.line_at(offset);
        let line = self.line(number);
        let before = &self.text[line.start..self.text.floor_char_boundary(offset.min(line.end))];
        let column =
            if before.is_ascii() { before.len() } else { before.chars().map(|it| self.encoding.width(it)).sum() };
        Position::new(number as u32, column as u32)
    }

    /// What lies past the end of a line or of the text is at that end, and what lies within a character is before it.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let (line, mut column) = (self.line(line as usize), 0);
        let passes = |(_, letter): &(usize, char)| {
            column += self.encoding.width(*letter);
            column > character as usize
        };
        self.text[line.clone()].char_indices().find(passes).map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn change(&mut self, change: TextDocumentContentChangeEvent) {
        let ends =
            change.range.map_or([0, self.text.len()], |range| [range.start, range.end].map(|it| self.offset(it)));
        self.text.replace_range(ends[0].min(ends[1])..ends[0].max(ends[1]), &change.text);
        *self = Text::new(std::mem::take(&mut self.text), self.encoding);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_counts_its_own_units_on_lines_that_end_in_any_way() {
        for (encoding, column) in Encoding::ALL.into_iter().zip([7, 3, 2]) {
            let text = Text::new("a\r\nb\rc\n≤😀x\r\n".to_owned(), encoding);
            let (at, position) = (text.text.find('x').unwrap(), Position::new(3, column));
            assert_eq!((text.position(at), text.offset(position)), (position, at));
            assert_eq!(text.offset(Position::new(3, column - 1)), at - '😀'.len_utf8());
            assert_eq!([Position::new(0, 9), Position::new(9, 0)].map(|it| text.offset(it)), [1, text.text.len()]);
            assert_eq!((text.position(2), text.line_ending()), (Position::new(0, 1), "\r\n"));
        }
    }
}
