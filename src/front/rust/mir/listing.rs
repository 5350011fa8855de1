//! Finds the bodies in a crate's MIR by their headings, without reading them.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::base::name::Name;

pub struct Entry<'a> {
    /// It stays the same while other entries come and go, unless they have its path.
    pub number: usize,
    /// Its path, in which each impl is `<impl>`.
    pub path: Vec<Name>,
    pub is_function: bool,
    /// What follows the path, up to the closing brace.
    pub text: &'a str,
    /// The body that it stands in, for a closure or an anonymous constant.
    pub parent: Option<usize>,
}

#[derive(Default)]
pub struct Listing<'a> {
    /// In the order of the source.
    pub entries: Vec<Entry<'a>>,
    /// Closures and anonymous constants, by their parent and their last segment.
    pub children: FxHashMap<(usize, Name), usize>,
    positions: FxHashMap<usize, usize>,
}

/// The length of `<impl at FILE:1:2: 3:4>`. The file's name may hold any character.
fn impl_length(text: &str) -> Option<usize> {
    let ends_a_span =
        |before: &str| before.rsplit(':').take(4).filter(|it| it.trim().parse::<u32>().is_ok()).count() == 4;
    text.match_indices('>').find(|(at, _)| ends_a_span(&text[..*at])).map(|(at, _)| at + 1)
}

/// A heading's path, and the length of its text.
fn path(heading: &str) -> Option<(Vec<Name>, usize)> {
    let (mut segments, mut at) = (Vec::new(), 0);
    loop {
        let rest = &heading[at..];
        let is_impl = rest.starts_with("<impl at ");
        let length = if is_impl { impl_length(rest)? } else { rest.find([':', '(', ' '])? };
        segments.push(if is_impl { "<impl>".into() } else { rest[..length].trim_start_matches("r#").into() });
        at += length;
        if !heading[at..].starts_with("::") {
            return Some((segments, at));
        }
        at += 2;
    }
}

impl<'a> Listing<'a> {
    pub fn new(mir: &'a str) -> Listing<'a> {
        let (mut listing, mut latest) = (Listing::default(), FxHashMap::<&str, usize>::default());
        let mut next_numbers = FxHashMap::<u64, usize>::default();
        let closing = memchr::memmem::Finder::new("\n}");
        // A `const fn` is printed again, as constant evaluation sees it.
        let (mut rest, mut is_repeat) = (mir, false);
        while !rest.is_empty() {
            let line = rest.split_inclusive('\n').next().unwrap_or(rest);
            let is_open = line.trim_end().ends_with('{') && !line.starts_with(['/', ' ']);
            let length =
                if is_open { closing.find(rest.as_bytes()).map_or(rest.len(), |end| end + 2) } else { line.len() };
            let (item, after) = rest.split_at(length);
            rest = after;
            if item.starts_with(['/', ' ', '\r', '\n']) {
                is_repeat |= item.starts_with("// MIR FOR CTFE");
                continue;
            }
            let heading = item.strip_prefix("fn ").or(item.strip_prefix("const ")).unwrap_or(item);
            let found = path(heading).filter(|_| !std::mem::take(&mut is_repeat));
            let Some((path, length)) = found.filter(|(_, length)| heading[*length..].starts_with([':', '('])) else {
                continue;
            };
            let last = path[path.len() - 1].clone();
            let is_child = last.starts_with('{') || last.starts_with("promoted[");
            let outer = heading[..length].rsplit_once("::").filter(|_| is_child);
            let parent = outer.and_then(|(outer, _)| latest.get(outer).copied());
            let mut hasher = DefaultHasher::new();
            (parent, &path).hash(&mut hasher);
            // Macros write thousands of entries with one path, so the search goes on from the last of them.
            let free = next_numbers.entry(hasher.finish()).or_insert(hasher.finish() as usize);
            while listing.positions.contains_key(free) {
                *free = free.wrapping_add(1);
            }
            let number = *free;
            listing.positions.insert(number, listing.entries.len());
            listing.children.extend(parent.map(|parent| ((parent, last), number)));
            latest.insert(&heading[..length], number);
            listing.entries.push(Entry {
                number,
                path,
                is_function: item.starts_with("fn "),
                text: &heading[length..],
                parent,
            });
        }
        listing
    }

    pub fn entry(&self, number: usize) -> &Entry<'a> {
        &self.entries[self.positions[&number]]
    }

    /// The function or constant that an entry is, or stands in.
    pub fn outermost(&self, number: usize) -> usize {
        std::iter::successors(Some(number), |inner| self.entry(*inner).parent).last().unwrap_or(number)
    }
}
