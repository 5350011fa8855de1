//! Iterators over the chunks, windows and separated pieces of a slice.

use super::{lend_part, split_at};
use crate::model::*;

/// slice::{Chunks, RChunks}
#[derive(Clone)]
struct Chunks<'a, T> {
    inner: &'a [T],
    _size: usize,
    _count: usize,
}

/// slice::{ChunksExact, RChunksExact}
#[derive(Clone)]
struct ChunksExact<'a, T> {
    inner: &'a [T],
    _size: usize,
    _count: usize,
    _remainder: &'a [T],
}

/// slice::{ChunksMut, RChunksMut}
struct ChunksMut<'a, T> {
    inner: &'a mut [T],
    _size: usize,
    _count: usize,
    _left: usize,
}

/// slice::{ChunksExactMut, RChunksExactMut}
struct ChunksExactMut<'a, T> {
    inner: &'a mut [T],
    _size: usize,
    _count: usize,
}

/// slice::Windows
#[derive(Clone)]
struct Windows<'a, T> {
    inner: &'a [T],
    _size: usize,
    _left: usize,
}

fn whole_chunks(length: usize, size: usize) -> usize {
    assume(size > 0);
    length / larger(1, size)
}

// The size is only a divisor, so a bound that leaves the division out does not grow with it.
fn all_chunks(length: usize, size: usize) -> usize {
    whole_chunks(larger(1, length) - 1, size) + smaller(1, length)
}

/// slice::{chunks, rchunks}
fn chunks<T>(slice: &[T], size: usize) -> Chunks<'_, T> {
    Chunks { inner: slice, _size: size, _count: all_chunks(len(slice), size) }
}

/// slice::{chunks_exact, rchunks_exact}
fn chunks_exact<T>(slice: &[T], size: usize) -> ChunksExact<'_, T> {
    let _count = whole_chunks(len(slice), size);
    ChunksExact { inner: slice, _size: size, _count, _remainder: part(slice, len(slice) % larger(1, size)) }
}

/// slice::{chunks_mut, rchunks_mut}
fn chunks_mut<T>(slice: &mut [T], size: usize) -> ChunksMut<'_, T> {
    ChunksMut { _size: size, _count: all_chunks(len(slice), size), _left: len(slice), inner: slice }
}

/// slice::{chunks_exact_mut, rchunks_exact_mut}
fn chunks_exact_mut<T>(slice: &mut [T], size: usize) -> ChunksExactMut<'_, T> {
    ChunksExactMut { _size: size, _count: whole_chunks(len(slice), size), inner: slice }
}

/// slice::windows
fn windows<T>(slice: &[T], size: usize) -> Windows<'_, T> {
    assume(size > 0);
    Windows { inner: slice, _size: size, _left: len(slice) }
}

/// ChunksExact::remainder, RChunksExact::remainder
fn remainder<'a, T>(chunks: &ChunksExact<'a, T>) -> &'a [T] {
    chunks._remainder
}

/// ChunksExactMut::into_remainder
fn into_remainder<T>(chunks: ChunksExactMut<'_, T>) -> &mut [T] {
    let length = len(chunks.inner) % larger(1, chunks._size);
    lend_part(chunks.inner, length)
}

// One step of an iterator that knows how many pieces it has left.
macro_rules! counted {
    ($iterator:ident, $piece:expr) => {{
        if $iterator._count == 0 {
            return Some(None);
        }
        $iterator._count -= 1;
        Some(Some($piece))
    }};
}

// Any number from 1 up to this one.
fn some_of(most: usize) -> usize {
    let number = up_to(most);
    assume(number > 0);
    number
}

fn cut<'a, T>(rest: &mut &'a [T], length: usize) -> &'a [T] {
    let piece;
    (piece, *rest) = split_at(rest, length);
    piece
}

// The last chunk may be short. An open length keeps the loops linear.
fn chunk_length(size: usize, left: usize) -> usize {
    let length = some_of(size);
    assume(length <= left);
    length
}

/// model::{step, step_back}
fn step_chunks<'a, T>(chunks: &mut Chunks<'a, T>) -> Option<Option<&'a [T]>> {
    counted!(chunks, {
        let length = chunk_length(chunks._size, len(chunks.inner));
        cut(&mut chunks.inner, length)
    })
}

/// model::{step, step_back}
fn step_chunks_exact<'a, T>(chunks: &mut ChunksExact<'a, T>) -> Option<Option<&'a [T]>> {
    counted!(chunks, cut(&mut chunks.inner, chunks._size))
}

/// model::{step, step_back}
fn step_chunks_mut<'a, T>(chunks: &mut ChunksMut<'a, T>) -> Option<Option<&'a mut [T]>> {
    counted!(chunks, {
        let length = chunk_length(chunks._size, chunks._left);
        chunks._left -= length;
        lend_part(chunks.inner, length)
    })
}

/// model::{step, step_back}
fn step_chunks_exact_mut<'a, T>(chunks: &mut ChunksExactMut<'a, T>) -> Option<Option<&'a mut [T]>> {
    counted!(chunks, lend_part(chunks.inner, chunks._size))
}

/// model::{step, step_back}
fn step_windows<'a, T>(windows: &mut Windows<'a, T>) -> Option<Option<&'a [T]>> {
    if windows._left < windows._size {
        return Some(None);
    }
    windows._left -= 1;
    Some(Some(part(windows.inner, windows._size)))
}

macro_rules! remaining {
    ($($name:ident $iterator:ident)*) => {$(
        /// model::remaining
        fn $name<T>(pieces: &$iterator<T>) -> usize {
            pieces._count
        }
    )*};
}

remaining!(chunks_left Chunks exact_left ChunksExact lent_left ChunksMut lent_exact_left ChunksExactMut);

/// model::remaining
fn windows_left<T>(windows: &Windows<T>) -> usize {
    larger(windows._left + 1, windows._size) - windows._size
}

// Each piece uses up its own length of `_left`, and `_gap` more.
/// slice::{Split, RSplit, SplitN, RSplitN, SplitInclusive}
struct Split<'a, T, P> {
    inner: &'a [T],
    _left: usize,
    _gap: usize,
    _test: P,
}

/// slice::{SplitMut, RSplitMut}
struct SplitMut<'a, T, P> {
    inner: &'a mut [T],
    _left: usize,
    _test: P,
}

/// slice::ChunkBy
struct ChunkBy<'a, T, P> {
    inner: &'a [T],
    _test: P,
}

/// slice::{split, rsplit}
fn split_by<T, P>(slice: &[T], test: P) -> Split<'_, T, P> {
    Split { inner: slice, _left: len(slice) + 1, _gap: 1, _test: test }
}

/// slice::{split_mut, rsplit_mut}
fn split_lent<T, P>(slice: &mut [T], test: P) -> SplitMut<'_, T, P> {
    SplitMut { _left: len(slice) + 1, inner: slice, _test: test }
}

/// slice::{splitn, rsplitn}
fn split_few<T, P>(slice: &[T], _: usize, test: P) -> Split<'_, T, P> {
    Split { inner: slice, _left: up_to(len(slice) + 1), _gap: 1, _test: test }
}

/// slice::split_inclusive
fn split_inclusive<T, P>(slice: &[T], test: P) -> Split<'_, T, P> {
    Split { inner: slice, _left: len(slice), _gap: 0, _test: test }
}

/// slice::chunk_by
fn chunk_by<T, P>(slice: &[T], test: P) -> ChunkBy<'_, T, P> {
    ChunkBy { inner: slice, _test: test }
}

// Tests the elements of the next piece, and gives how much of `left` that uses up.
fn seek_end<T>(slice: &[T], left: &mut usize, test: &mut impl FnMut(&T) -> bool) -> usize {
    let used = some_of(*left);
    *left -= used;
    for _ in 0..up_to(used) {
        test(peek(slice));
    }
    used
}

/// model::{step, step_back}
fn step_split<'a, T, P: FnMut(&T) -> bool>(pieces: &mut Split<'a, T, P>) -> Option<Option<&'a [T]>> {
    if pieces._left == 0 {
        return Some(None);
    }
    let used = seek_end(pieces.inner, &mut pieces._left, &mut pieces._test);
    Some(Some(cut(&mut pieces.inner, used - pieces._gap)))
}

/// model::{step, step_back}
fn step_split_lent<'a, T, P: FnMut(&T) -> bool>(pieces: &mut SplitMut<'a, T, P>) -> Option<Option<&'a mut [T]>> {
    if pieces._left == 0 {
        return Some(None);
    }
    let used = seek_end(pieces.inner, &mut pieces._left, &mut pieces._test);
    Some(Some(lend_part(pieces.inner, used - 1)))
}

/// model::{step, step_back}
fn step_chunk_by<'a, T, P: FnMut(&T, &T) -> bool>(pieces: &mut ChunkBy<'a, T, P>) -> Option<Option<&'a [T]>> {
    if len(pieces.inner) == 0 {
        return Some(None);
    }
    let length = some_of(len(pieces.inner));
    for _ in 0..up_to(length) {
        (pieces._test)(peek(pieces.inner), peek(pieces.inner));
    }
    Some(Some(cut(&mut pieces.inner, length)))
}

/// model::remaining
fn split_left<T, P>(_: &Split<T, P>) -> usize {
    any()
}

/// model::remaining
fn chunk_by_left<T, P>(_: &ChunkBy<T, P>) -> usize {
    any()
}
