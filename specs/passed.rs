//! What stands for code and values of which only the caller knows the type.

pub use crate::model::passed_in;
use crate::model::*;
use crate::system::paths::{OsStr, Path, of_bytes};

// A type parameter whose only bound is `AsRef<T>`. Its sizes are those of the most that `as_ref` gives.
/// model::Viewed
struct Viewed<'a, T: ?Sized, P> {
    inner: &'a T,
    _own: P,
}

/// AsRef::as_ref
fn view_elements<'a, T: Collection + ?Sized, P: AsRef<T>>(viewed: &Viewed<'a, T, P>) -> &'a T {
    let _ = viewed._own.as_ref();
    part(viewed.inner, up_to(len(viewed.inner)))
}

/// AsRef::as_ref
fn view_path<'a, P: AsRef<Path>>(viewed: &Viewed<'a, Path, P>) -> &'a Path {
    let _ = viewed._own.as_ref();
    of_bytes(up_to(len(&viewed.inner.inner)))
}

/// AsRef::as_ref
fn view_system_string<'a, P: AsRef<OsStr>>(viewed: &Viewed<'a, OsStr, P>) -> &'a OsStr {
    let _ = viewed._own.as_ref();
    of_bytes(up_to(len(&viewed.inner.inner)))
}

// As a function, it can call itself.
/// model::drop_behind_dyn
fn drop_behind_dyn<T>(_: T) {}
