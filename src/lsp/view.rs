//! An analysed file beside the text that the editor shows, which may have been edited since.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::{Location, Position, Uri};
use similar::{Algorithm, DiffOp};

use super::documents::{Document, Documents};
use super::folders::Folders;
use super::protocol::{Encoding, Text};
use crate::base::diagnostic::Span;
use crate::engine::project::{File, Site};

/// After this long, the lines that are left to compare count as edited.
const COMPARING: Duration = Duration::from_millis(50);

pub struct View<'a> {
    pub uri: Uri,
    /// Of the document, if it is open.
    pub version: Option<i32>,
    pub file: &'a Arc<File>,
    /// The texts that were analysed and that are shown.
    texts: [Cow<'a, Text>; 2],
    /// The stretches of lines that both have: the first line in each, and their number.
    runs: Vec<([usize; 2], usize)>,
}

/// Gives the view of any file, open or not.
pub struct Viewer<'a> {
    pub documents: &'a Documents,
    pub folders: &'a Folders,
    pub encoding: Encoding,
}

impl<'a> Viewer<'a> {
    pub fn view(&self, real: &Path, file: &'a Arc<File>) -> View<'a> {
        let document = self.documents.at(real);
        View::new(document.map_or_else(|| self.folders.uri(real), |it| it.uri.clone()), file, document, self.encoding)
    }
}

const ANALYSED: usize = 0;
const SHOWN: usize = 1;

/// Without a byte-order mark, which only some editors keep.
fn content(text: &Text, line: usize) -> Range<usize> {
    let Range { start, end } = text.line(line);
    end - text.text[start..end].trim_start_matches('\u{feff}').len()..end
}

impl<'a> View<'a> {
    pub fn new(uri: Uri, file: &'a Arc<File>, document: Option<&'a Document>, encoding: Encoding) -> View<'a> {
        let (shown, source) = (document.map(|document| Cow::Borrowed(&document.text)), &file.source.text);
        let analysed = shown.clone().filter(|shown| shown.text == *source);
        let is_same = analysed.is_some() || shown.is_none();
        let analysed = analysed.unwrap_or_else(|| Cow::Owned(Text::new(source.clone(), encoding)));
        let shown = shown.unwrap_or_else(|| analysed.clone());
        let texts = [analysed, shown];
        let runs = if is_same { vec![([0, 0], texts[SHOWN].line_count())] } else { common_runs(&texts) };
        View { uri, version: document.map(|document| document.version), file, texts, runs }
    }

    pub fn analysed(&self) -> &Text {
        &self.texts[ANALYSED]
    }

    pub fn shown(&self) -> &Text {
        &self.texts[SHOWN]
    }

    /// Whether any line is not as it was analysed. An editor may or may not show the empty line at the end.
    pub fn is_edited(&self) -> bool {
        let kept = self.runs.first().filter(|(firsts, _)| *firsts == [0, 0]).map_or(0, |(_, count)| *count);
        self.texts.iter().any(|text| !text.text[text.line(kept).start..].trim().is_empty())
    }

    /// An offset of one text in the other, and the run that holds it.
    fn carried(&self, from: usize, offset: usize) -> Option<(usize, usize)> {
        let (own, other, line) = (&self.texts[from], &self.texts[1 - from], self.texts[from].line_at(offset));
        let run = self.runs.partition_point(|(firsts, _)| firsts[from] <= line).checked_sub(1)?;
        let (firsts, count) = self.runs[run];
        let there = (line < firsts[from] + count).then(|| content(other, firsts[1 - from] + line - firsts[from]))?;
        Some(((there.start + offset.saturating_sub(content(own, line).start)).min(there.end), run))
    }

    /// Where an analysed place is shown, unless its line was edited.
    pub fn position(&self, offset: usize) -> Option<Position> {
        self.carried(ANALYSED, offset).map(|(offset, _)| self.shown().position(offset))
    }

    /// The inverse of [`View::position`].
    pub fn offset(&self, position: Position) -> Option<usize> {
        self.carried(SHOWN, self.shown().offset(position)).map(|(offset, _)| offset)
    }

    pub fn range(&self, span: Span) -> Option<lsp_types::Range> {
        Some(lsp_types::Range::new(self.position(span.start as usize)?, self.position(span.end as usize)?))
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        self.range(span).map(|range| Location::new(self.uri.clone(), range))
    }

    /// Whether a function's own lines are shown as they were analysed.
    pub fn is_intact(&self, site: &Site) -> bool {
        let whole = site.item().places.whole;
        let [first, last] = [whole.start, whole.end].map(|it| self.carried(ANALYSED, it as usize).map(|(_, run)| run));
        first.is_some() && first == last
    }

    /// The functions that users are told of, and whose names stand in the text.
    pub fn functions(&self) -> impl Iterator<Item = Site> + use<'a> {
        let is_placed = |site: &Site| !site.span(site.node()).range().is_empty();
        Site::values_in(self.file).filter(move |site| site.item().kind.is_def() && !site.is_hidden() && is_placed(site))
    }
}

fn common_runs(texts: &[Cow<Text>; 2]) -> Vec<([usize; 2], usize)> {
    let [old, new] =
        texts.each_ref().map(|text| Vec::from_iter((0..text.line_count()).map(|it| &text.text[content(text, it)])));
    let steps =
        similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(Instant::now() + COMPARING));
    let run = |step: DiffOp| match step {
        DiffOp::Equal { old_index, new_index, len } => Some(([old_index, new_index], len)),
        _ => None,
    };
    steps.into_iter().filter_map(run).collect()
}
