//! The review as GitHub Actions workflow commands, which become annotations on the lines of a pull request.

use std::io::{self, Write};

use super::Roots;
use crate::gate::Review;
use crate::gate::notice::Level;

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn write(review: &Review, roots: &Roots, output: &mut dyn Write) -> io::Result<()> {
    for notice in review.notices() {
        write!(output, "::{} ", if notice.level == Level::Note { "notice" } else { notice.level.name() })?;
        if let Some(place) = notice.place {
            write!(output, "file={},line={},", property(&roots.relative(place.file)), place.line)?;
            place.column.map_or(Ok(()), |column| write!(output, "col={column},"))?;
        }
        writeln!(output, "title=impadt ({})::{}", notice.rule.id, data(&notice.lines(roots)))?;
    }
    writeln!(output, "{}: {}", review.verdict(), review.summary())
}
