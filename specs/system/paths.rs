//! Paths and the system's strings, of which only the bytes are counted. Each cost also holds on Windows, where most
//! methods first read a prefix of any length.

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use crate::formatting::{Formatter, emit};
use crate::model::*;

/// ffi::OsStr, os_str::OsStr
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OsStr {
    pub inner: [u8],
}

/// ffi::OsString, os_str::OsString
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OsString {
    inner: Vec<u8>,
}

/// path::Path
#[derive(Debug)]
pub struct Path {
    pub inner: [u8],
}

/// path::PathBuf
#[derive(Clone, Debug, Default)]
pub struct PathBuf {
    inner: Vec<u8>,
}

/// path::Display
#[derive(Debug)]
struct Display<'a> {
    inner: &'a [u8],
}

// A `&Path` or a `&OsStr` of exactly this many bytes.
pub fn of_bytes<'a, T: ?Sized>(bytes: usize) -> &'a T {
    view((part::<String, Vec<u8>>(&empty(), bytes),))
}

macro_rules! strings {
    ($($module:ident $borrowed:ident $owned:ident)*) => {$(
        impl Deref for $owned {
            type Target = $borrowed;

            fn deref(&self) -> &$borrowed {
                of_bytes(len(&self.inner))
            }
        }

        impl Borrow<$borrowed> for $owned {
            fn borrow(&self) -> &$borrowed {
                self
            }
        }

        impl ToOwned for $borrowed {
            type Owned = $owned;

            fn to_owned(&self) -> $owned {
                cost(len(&self.inner));
                $owned { inner: all(&self.inner) }
            }
        }

        mod $module {
            use super::*;

            #[doc = concat!(stringify!($borrowed), "::new")]
            fn new<S: AsRef<OsStr> + ?Sized>(text: &S) -> &$borrowed {
                of_bytes(len(&text.as_ref().inner))
            }

            #[doc = concat!(stringify!($owned), "::new")]
            fn nothing() -> $owned {
                $owned { inner: empty() }
            }

            /// AsRef::as_ref
            fn of_text<T: Text + Collection + ?Sized>(text: &T) -> &$borrowed {
                of_bytes(len(text))
            }

            /// AsRef::as_ref, Path::as_os_str
            fn of_path(path: &Path) -> &$borrowed {
                of_bytes(len(&path.inner))
            }

            /// AsRef::as_ref
            fn of_string(string: &OsStr) -> &$borrowed {
                of_bytes(len(&string.inner))
            }

            /// AsRef::as_ref, PathBuf::as_path
            fn of_owned_path(path: &PathBuf) -> &$borrowed {
                of_path(path)
            }

            /// AsRef::as_ref, OsString::as_os_str
            fn of_owned_string(string: &OsString) -> &$borrowed {
                of_string(string)
            }

            /// From::from, Path::to_path_buf, OsStr::to_os_string
            fn copy<S: AsRef<OsStr> + ?Sized>(text: &S) -> $owned {
                new(text).to_owned()
            }

            // Windows looks for surrogates.
            /// From::from
            fn from_string(text: String) -> $owned {
                cost(len(&text));
                $owned { inner: all(&text) }
            }

            #[doc = concat!(stringify!($borrowed), "::to_str")]
            fn to_str(text: &$borrowed) -> Option<&str> {
                std::str::from_utf8(&text.inner).ok()
            }

            #[doc = concat!(stringify!($borrowed), "::to_string_lossy")]
            fn to_any_str(text: &$borrowed) -> Cow<'_, str> {
                String::from_utf8_lossy(&text.inner)
            }
        }
    )*};
}

strings!(of_paths Path PathBuf of_strings OsStr OsString);

// These are not derived, since `a/b` equals `a////b`: a comparison does not end with the shorter path.
macro_rules! compared {
    ($($name:ident)*) => {$(
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                walk_both(&self.inner, &other.inner)
            }
        }

        impl Eq for $name {}

        #[allow(clippy::non_canonical_partial_ord_impl)]
        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(walk_both(&self.inner, &other.inner))
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                walk_both(&self.inner, &other.inner)
            }
        }

        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.inner.hash(state);
            }
        }
    )*};
}

compared!(Path PathBuf);

// It may compare the bytes first, and then the components.
fn walk_both<R>(left: &[u8], right: &[u8]) -> R {
    cost(2 * (len(left) + len(right)));
    any()
}

macro_rules! mixed {
    ($($name:ident $left:ty, $right:ty;)*) => {$(
        /// PartialEq::{eq, ne}
        fn $name(left: &$left, right: &$right) -> bool {
            walk_both(&left.inner, &right.inner)
        }
    )*};
}

mixed! {
    owned_and_path PathBuf, Path;
    owned_and_reference PathBuf, &Path;
    path_and_owned Path, PathBuf;
    reference_and_owned &Path, PathBuf;
}

/// Path::display
fn display(path: &Path) -> Display<'_> {
    Display { inner: &path.inner }
}

/// Display::fmt
fn show(shown: &Display, formatter: &mut Formatter) -> fmt::Result {
    cost(len(shown.inner));
    emit(formatter, 3 * len(shown.inner))
}

/// From::from, PathBuf::into_os_string
fn into_string(path: PathBuf) -> OsString {
    OsString { inner: path.inner }
}

/// From::from
fn into_path(string: OsString) -> PathBuf {
    PathBuf { inner: string.inner }
}

/// OsString::into_string
fn into_text(string: OsString) -> Result<String, OsString> {
    cost(len(&string.inner));
    if any() { Ok(all(&string.inner)) } else { Err(string) }
}

/// OsStr::len
fn length(string: &OsStr) -> usize {
    len(&string.inner)
}

/// OsStr::is_empty
fn is_empty(string: &OsStr) -> bool {
    len(&string.inner) == 0
}

/// OsStr::as_encoded_bytes, OsStrExt::as_bytes
fn as_bytes(string: &OsStr) -> &[u8] {
    &string.inner
}

// On Windows two surrogates may join, and become shorter.
/// OsString::push
fn push_string<S: AsRef<OsStr>>(string: &mut OsString, more: S) {
    let more = len(&more.as_ref().inner);
    amortised();
    cost(more);
    string.inner = text_up_to(len(&string.inner) + more);
}

// The path may be replaced, and on Windows it may be built anew.
fn extend(path: &mut PathBuf, more: usize) {
    let bytes = len(&path.inner) + more;
    cost(2 * bytes);
    path.inner = text_up_to(bytes + 2);
}

/// PathBuf::push
fn push<P: AsRef<Path>>(path: &mut PathBuf, more: P) {
    extend(path, len(&more.as_ref().inner));
}

/// Path::join
fn join<P: AsRef<Path>>(path: &Path, more: P) -> PathBuf {
    let mut joined = path.to_owned();
    push(&mut joined, more);
    joined
}

/// PathBuf::{set_extension, set_file_name}
fn rename<S: AsRef<OsStr>, R>(path: &mut PathBuf, name: S) -> R {
    extend(path, len(&name.as_ref().inner));
    any()
}

/// Path::{with_extension, with_file_name}
fn renamed<S: AsRef<OsStr>>(path: &Path, name: S) -> PathBuf {
    let mut renamed = path.to_owned();
    rename::<S, ()>(&mut renamed, name);
    renamed
}

/// Path::parent
fn parent(path: &Path) -> Option<&Path> {
    cost(len(&path.inner));
    if any() { Some(of_bytes(up_to(len(&path.inner) - 1))) } else { None }
}

/// PathBuf::pop
fn pop_last(path: &mut PathBuf) -> bool {
    let Some(parent) = parent(path) else { return false };
    path.inner = all(&parent.inner);
    true
}

/// Path::{file_name, file_stem, extension}
fn piece(path: &Path) -> Option<&OsStr> {
    cost(2 * len(&path.inner));
    if any() { Some(of_bytes(up_to(len(&path.inner)))) } else { None }
}

/// Path::{is_absolute, is_relative, has_root}
fn is_of_kind(path: &Path) -> bool {
    cost(len(&path.inner));
    any()
}

/// Path::{starts_with, ends_with}
fn has_end<P: AsRef<Path>>(path: &Path, end: P) -> bool {
    walk_both(&path.inner, &end.as_ref().inner)
}

/// Path::strip_prefix
fn strip_prefix<P: AsRef<Path>, E>(path: &Path, prefix: P) -> Result<&Path, E> {
    if has_end(path, prefix) { Ok(of_bytes(up_to(len(&path.inner)))) } else { Err(any()) }
}
