//! The review for a terminal. Diagnostics are left to standard error, where every command shows them.

use std::io::{self, Write};

use super::Roots;
use crate::base::escape::escaped;
use crate::engine::workspace::Verdict;
use crate::gate::Review;

pub fn write(review: &Review, output: &mut dyn Write) -> io::Result<()> {
    let as_given = Roots::default();
    for claim in review.claims.iter().filter(|claim| claim.verdict == Verdict::Proved) {
        let (file, line, column) = (&claim.file, claim.line, claim.column);
        let text = format!("{file}:{line}:{column}: proved: in `{}`, `{}`", claim.function, claim.text);
        writeln!(output, "{}", escaped(&text))?;
    }
    for notice in (Review { diagnostics: &[], ..*review }).notices() {
        let place = notice.place.map_or_else(String::new, |place| {
            format!("{}{}: ", place.label(&as_given), place.column.map_or_else(String::new, |at| format!(":{at}")))
        });
        let heading = format!("{place}{}[{}]: {}", notice.level.name(), notice.rule.id, notice.message);
        writeln!(output, "{}", escaped(&heading))?;
        notice.details.iter().try_for_each(|detail| writeln!(output, "  {}", escaped(&detail.line(&as_given))))?;
    }
    writeln!(output, "{}: {}", review.verdict(), review.summary())
}
