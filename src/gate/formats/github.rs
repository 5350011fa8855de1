//! The review as GitHub Actions workflow commands, which become annotations on the lines of a pull request.

use std::io::{self, Write};

use super::Roots;
use crate::base::escape::{escaped, harmless};
use crate::gate::Review;
use crate::gate::notice::Level;
use crate::proof::Because;

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

/// A file's name must arrive as it is for the annotation to find it, and only line breaks have an encoding.
fn property(text: &str) -> String {
    let rest = text.replace(['\r', '\n'], "");
    let text = if harmless(&rest) == rest { text.into() } else { escaped(text) };
    data(&text).replace(':', "%3A").replace(',', "%2C")
}

pub fn write(review: &Review, roots: &Roots, output: &mut dyn Write) -> io::Result<()> {
    for notice in review.notices() {
        write!(output, "::{} ", if notice.level == Level::Note { "notice" } else { notice.level.name() })?;
        if let Some(place) = notice.place {
            write!(output, "file={},line={},", property(&roots.relative(place.file)), place.line)?;
            place.column.map_or(Ok(()), |column| write!(output, "col={column},"))?;
        }
        let lines: Vec<String> = notice.lines(roots).map(|line| escaped(&line).into_owned()).collect();
        writeln!(output, "title=impadt ({})::{}", notice.rule.id, data(&lines.join("\n")))?;
    }
    // A pull request shows an annotation beside its line only if that is in the diff, as a function's first seldom is.
    for change in review.regressions() {
        if let Some(Because { file, line, text, .. }) = &change.culprit {
            let (file, message) = (property(&roots.relative(file)), format!("{}, because {text}", change.message));
            writeln!(output, "::warning file={file},line={line},title=impadt (because)::{}", data(&escaped(&message)))?;
        }
    }
    writeln!(output, "{}: {}", review.verdict(), review.summary())
}
