//! Iterators over the parts of a path.

use super::paths::{OsStr, Path, of_bytes};
use crate::model::*;

/// path::Component
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Component<'a> {
    Prefix(PrefixComponent<'a>),
    RootDir,
    CurDir,
    ParentDir,
    Normal(&'a OsStr),
}

/// path::PrefixComponent
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PrefixComponent<'a> {
    inner: &'a OsStr,
}

// Each part uses up a byte or more. There is one to spare, for the root that a prefix implies on Windows.
/// path::Components
#[derive(Clone)]
struct Components<'a> {
    inner: &'a [u8],
}

/// path::Iter
#[derive(Clone)]
struct Names<'a> {
    inner: &'a [u8],
}

// It holds one byte more than the next path, or none at the end.
/// path::Ancestors
#[derive(Clone, Copy)]
struct Ancestors<'a> {
    inner: &'a [u8],
}

fn supply(path: &Path) -> &[u8] {
    cost(len(&path.inner));
    &of_bytes::<Path>(len(&path.inner) + 1).inner
}

/// Path::components
fn components(path: &Path) -> Components<'_> {
    Components { inner: supply(path) }
}

/// Path::iter, IntoIterator::into_iter
fn names(path: &Path) -> Names<'_> {
    Names { inner: supply(path) }
}

/// Path::ancestors
fn ancestors(path: &Path) -> Ancestors<'_> {
    Ancestors { inner: supply(path) }
}

// Separators are passed even where no part follows them.
fn next_name<'a>(rest: &mut &'a [u8]) -> Option<&'a OsStr> {
    if any() {
        cost(len(*rest));
        *rest = empty();
        return None;
    }
    let left = up_to(len(*rest) - 1);
    let used = len(*rest) - left;
    cost(used);
    *rest = part(*rest, left);
    Some(of_bytes(up_to(used)))
}

/// model::{step, step_back}
fn step_names<'a>(names: &mut Names<'a>) -> Option<Option<&'a OsStr>> {
    Some(next_name(&mut names.inner))
}

/// model::{step, step_back}
fn step_components<'a>(components: &mut Components<'a>) -> Option<Option<Component<'a>>> {
    let Some(inner) = next_name(&mut components.inner) else { return Some(None) };
    Some(Some(match any::<u8>() {
        0 => Component::Prefix(PrefixComponent { inner }),
        1 => Component::RootDir,
        2 => Component::CurDir,
        3 => Component::ParentDir,
        _ => Component::Normal(inner),
    }))
}

/// model::step
fn step_ancestors<'a>(ancestors: &mut Ancestors<'a>) -> Option<Option<&'a Path>> {
    if len(ancestors.inner) == 0 {
        return Some(None);
    }
    let bytes = len(ancestors.inner) - 1;
    cost(bytes);
    ancestors.inner = part(ancestors.inner, up_to(bytes));
    Some(Some(of_bytes(bytes)))
}

/// Component::as_os_str
fn name(component: Component<'_>) -> &OsStr {
    match component {
        Component::Prefix(PrefixComponent { inner }) | Component::Normal(inner) => inner,
        _ => of_bytes(up_to(2)),
    }
}

/// AsRef::as_ref
fn as_path<'a, T: ?Sized>(component: &Component<'a>) -> &'a T {
    of_bytes(len(&name(*component).inner))
}
