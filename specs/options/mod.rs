//! `Option`, `Result` and the `?` operator.

// Clippy would have these specs call the very functions that they stand for.
#![allow(clippy::question_mark, clippy::manual_unwrap_or_default, clippy::manual_map, clippy::manual_ok_err)]

mod option;
mod result;

use std::convert::Infallible;
use std::ops::ControlFlow;

mod declared {
    /// option::Option
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Option<T> {
        None,
        Some(T),
    }

    /// result::Result
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Result<T, E> {
        Ok(T),
        Err(E),
    }

    /// ops::ControlFlow, control_flow::ControlFlow
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum ControlFlow<B, C = ()> {
        Continue(C),
        Break(B),
    }

    /// convert::Infallible
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Infallible {}
}

/// Try::branch
fn branch_option<T>(option: Option<T>) -> ControlFlow<Option<Infallible>, T> {
    match option {
        Some(value) => ControlFlow::Continue(value),
        None => ControlFlow::Break(None),
    }
}

/// Try::branch
fn branch_result<T, E>(result: Result<T, E>) -> ControlFlow<Result<Infallible, E>, T> {
    match result {
        Ok(value) => ControlFlow::Continue(value),
        Err(error) => ControlFlow::Break(Err(error)),
    }
}

/// FromResidual::from_residual
fn pass_none<T>(_: Option<Infallible>) -> Option<T> {
    None
}

/// FromResidual::from_residual
fn pass_error<T, E, F: From<E>>(residual: Result<Infallible, E>) -> Result<T, F> {
    let Err(error) = residual;
    Err(F::from(error))
}

/// Try::branch
fn branch_flow<B, C>(flow: ControlFlow<B, C>) -> ControlFlow<ControlFlow<B, Infallible>, C> {
    match flow {
        ControlFlow::Continue(value) => ControlFlow::Continue(value),
        ControlFlow::Break(reason) => ControlFlow::Break(ControlFlow::Break(reason)),
    }
}

/// FromResidual::from_residual
fn pass_break<B, C>(residual: ControlFlow<B, Infallible>) -> ControlFlow<B, C> {
    let ControlFlow::Break(reason) = residual;
    ControlFlow::Break(reason)
}

/// ControlFlow::is_break
fn is_break<B, C>(flow: &ControlFlow<B, C>) -> bool {
    matches!(flow, ControlFlow::Break(_))
}

/// ControlFlow::is_continue
fn is_continue<B, C>(flow: &ControlFlow<B, C>) -> bool {
    !is_break(flow)
}

/// ControlFlow::break_value
fn break_value<B, C>(flow: ControlFlow<B, C>) -> Option<B> {
    if let ControlFlow::Break(reason) = flow { Some(reason) } else { None }
}

/// ControlFlow::continue_value
fn continue_value<B, C>(flow: ControlFlow<B, C>) -> Option<C> {
    if let ControlFlow::Continue(value) = flow { Some(value) } else { None }
}

/// bool::then
fn then<T, F: FnOnce() -> T>(condition: bool, make: F) -> Option<T> {
    if condition { Some(make()) } else { None }
}

/// bool::then_some
fn then_some<T>(condition: bool, value: T) -> Option<T> {
    if condition { Some(value) } else { None }
}
