//! The review as a summary for a pull request, in GitHub's Markdown.

use std::io::{self, Write};

use super::Roots;
use crate::base::escape::escaped;
use crate::gate::Review;
use crate::gate::notice::{Level, Notice};

/// A comment holds 65,536 characters. Notices past this many bytes are only counted.
const MOST_BYTES: usize = 60_000;

const SECTIONS: [(Level, &str); 3] =
    [(Level::Error, "Failures"), (Level::Warning, "Warnings"), (Level::Note, "Other changes")];

/// Character references are text to both Markdown and HTML.
fn literal(text: &str) -> String {
    let shown = |letter: char| match letter {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '~' | '[' | ']' | '|' | '$' => format!("&#{};", u32::from(letter)),
        _ => letter.to_string(),
    };
    escaped(text).chars().map(shown).collect()
}

/// Within code, GitHub also makes no link of `@name`, `#1` or an address.
fn code(text: &str) -> String {
    let is_plain = !text.is_empty() && !text.contains(['`', '<']) && escaped(text) == text && text.trim() == text;
    if is_plain { format!("`{text}`") } else { format!("<code>{}</code>", literal(text)) }
}

/// A message, in which backticks mark code. One that has no partner is the user's own.
fn prose(text: &str) -> String {
    if text.matches('`').count() % 2 == 1 {
        return code(text);
    }
    text.split('`')
        .enumerate()
        .map(|(position, part)| if position % 2 == 1 { code(part) } else { literal(part) })
        .collect()
}

fn item(notice: &Notice, roots: &Roots) -> String {
    let at =
        |place: Option<super::Place>| place.map_or_else(String::new, |it| format!(" ({})", code(&it.label(roots))));
    let details = notice
        .details
        .iter()
        .map(|detail| format!("  - {}: {}{}\n", detail.label, prose(&detail.text), at(detail.place)));
    format!("- **{}**: {}{}\n{}", notice.rule.id, prose(&notice.message), at(notice.place), details.collect::<String>())
}

pub fn write(review: &Review, roots: &Roots, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "## Cost check {}\n\n{}", review.verdict(), review.summary())?;
    let (notices, mut room) = (review.notices(), MOST_BYTES);
    for (level, title) in SECTIONS {
        let section: Vec<&Notice> = notices.iter().filter(|notice| notice.level == level).collect();
        if !section.is_empty() {
            writeln!(output, "\n### {title}\n")?;
        }
        for (shown, notice) in section.iter().enumerate() {
            let item = item(notice, roots);
            let Some(left) = room.checked_sub(item.len()) else {
                writeln!(output, "- {} not shown; `impadt check` lists all", section.len() - shown)?;
                break;
            };
            room = left;
            output.write_all(item.as_bytes())?;
        }
    }
    Ok(())
}
