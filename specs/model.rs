//! What specs are written in. The translation runs these functions itself, and decides the markers.
//!
//! A number and a length are exact, so a spec gives the real one or leaves it open. Any other size may be too high.
//! A collection is a bag: nothing is known of the order of its elements. A map's element is `(K, V)`, and a string's
//! is one byte that is typed `char`.

macro_rules! markers {
    ($($marker:ident)*) => { $(pub trait $marker {} impl<T: ?Sized> $marker for T {})* };
}

// A spec applies only where the markers among its bounds hold. Its other bounds are for the compiler.
// Through any `&`: an integer; a signed one; an integer, `bool` or `char`; a float.
markers!(Integer Signed Number Float);
// Numbers and floats in a fixed layout. A collection. `str` or `String`, through any reference.
markers!(Inert Collection Text);
// A slice, array, `Vec`, `VecDeque` or `LinkedList`. A map. A set.
markers!(Sequence Map Set);
// A collection that is no map and no string. A tuple. A struct or enum of the user's or of the specs.
markers!(Listed Tuple Declared);
// An iterator of the specs, a `&mut` or a `Box`. A type of the user's, a type parameter or a `dyn`.
markers!(Modelled Own);
// No hand-written impl runs when it is cloned, compared, hashed or printed with `{:?}`.
markers!(Cloned Compared Digested Printed);
// `Compared`, and of no fixed size. It holds a hash table.
markers!(ComparedAtLength HasTable);
// It holds no `Items` or `PeekMut`, whose specs do at once what the real ones leave to their drops.
markers!(Leakable);
// It holds no `&mut` and no cell.
markers!(Frozen);

macro_rules! intrinsics {
    ($(fn $name:ident[$($generics:tt)*]($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        $(pub fn $name<$($generics)*>($(_: $parameter),*) $(-> $result)? { unreachable!() })*
    };
}

intrinsics! {
    // Any value. A reference in it points to a value that is nothing else's.
    fn any[T]() -> T;
    // Any number from 0 up to this one.
    fn up_to[](usize) -> usize;
    // Every real run meets this one comparison, or panics here.
    fn assume[](bool);
    // A panic.
    fn stop[]() -> !;
    // Gives no bound: "… in a way that has no spec".
    fn unspecified[]() -> !;
    // Adds to `calls`. So does each round of a spec's own loops, and each call of the user's code.
    fn cost[](usize);

    // Each lists an assumption with the bound.
    fn amortised[]();
    fn one_probe[]();
    fn system_call[]();
    // Counts one call of code that was passed in, and lists that assumption.
    fn passed_in[]();
    // Gives no bound if ticks are counted, since this type's own `Hash` and `Eq` may run any number of times.
    fn without_ticks[T: ?Sized]();
    // Gives no bound if this iterator of the user's has more methods than `next`, `next_back` and `size_hint`.
    fn only_steps[I: ?Sized]();

    // The same value as another type of the same form: a number as another, a collection as one with the same elements.
    fn view[T, U](T) -> U;
    // A copy for which no code runs.
    fn duplicate[T](&T) -> T;
    // Ends a value with no drop. Whatever a `&mut` in it points to stays as it is.
    fn forget[T](T);
    // The same, but that may be written to later.
    fn escape[T](T);
    // Writes without dropping the old value.
    fn overwrite[T](&mut T, T);
    // Runs a type's own `Drop`, and drops its fields.
    fn drop_parts[T](T);
    // The discriminant of an enum.
    fn tag[T, Tag](&T) -> Tag;

    // Exact, with no overflow. `log2` rounds up, and is 0 below 2.
    fn larger[T](T, T) -> T;
    fn smaller[T](T, T) -> T;
    fn log2[](usize) -> usize;
    fn power[T](T, u32) -> T;
    fn bits[T]() -> u32;

    // The elements and boxes that are visited, if the type is `Cloned` or `Compared`. Hashing and printing visit the same.
    fn cloning[T: ?Sized](&T) -> usize;
    fn comparing[T: ?Sized](&T) -> usize;

    // Whether a marker holds.
    fn is_integer[T: ?Sized]() -> bool;
    fn is_signed[T: ?Sized]() -> bool;
    fn is_number[T: ?Sized]() -> bool;
    fn is_inert[T: ?Sized]() -> bool;
    fn is_text[T: ?Sized]() -> bool;
    fn is_hashed[T: ?Sized]() -> bool;
    fn is_cloned[T: ?Sized]() -> bool;
    fn is_compared[T: ?Sized]() -> bool;
    fn is_digested[T: ?Sized]() -> bool;
    // Whether the user has written a `Borrow` for it.
    fn is_borrowed[T: ?Sized]() -> bool;
    // Whether it is a `LinkedList` or a B-tree, whose drop walks it.
    fn is_linked[T: ?Sized]() -> bool;
    fn is_own[T: ?Sized]() -> bool;
    fn is_declared[T: ?Sized]() -> bool;
    fn is_same[A: ?Sized, B: ?Sized]() -> bool;
    fn needs_drop[T: ?Sized]() -> bool;
    // Whether the user's impl defines `size_hint`; one of `lt`, `le`, `gt` and `ge`.
    fn has_size_hint[T: ?Sized]() -> bool;
    fn has_operators[T: ?Sized]() -> bool;

    // None of these costs anything. `C` is a collection, and `T` must be its element.
    fn len[C: ?Sized](&C) -> usize;
    fn empty[C]() -> C;
    // No integer in it is greater.
    fn greatest[C: ?Sized](&C) -> i128;
    // Some element; for `peek_at`, the same one each time for one index. Neither checks that there is one.
    fn peek[C: ?Sized, T](&C) -> &T;
    fn peek_at[C: ?Sized, T](&C, usize) -> &T;
    fn put[C, T](&mut C, T);
    // This many copies.
    fn put_many[C, T](&mut C, T, usize);
    // Removes some element, or panics. `pop` is for a worklist, and also takes the element from the sum of all.
    fn take[C, T](&mut C) -> T;
    fn pop[C, T](&mut C) -> T;
    // This many of the elements, none twice, as another collection or a reference to one. Its elements may be
    // references to these, or parts of them. Sizes that `C` lacks may be any.
    fn part[C: ?Sized, D](&C, usize) -> D;
    // Moves this many elements out. The caller checks that there are as many.
    fn split[C, D](&mut C, usize) -> D;
    // Adds all the elements of `D`, this many times. No code runs.
    fn append[C, D: ?Sized](&mut C, &D, usize);
    // A `&mut` to an element, which has just been peeked at or taken from a copy. Writes to it reach the collection.
    fn lend[C: ?Sized, T](&mut C, T) -> &mut T;
    // The same for this many elements.
    fn lend_slice[C: ?Sized, D: ?Sized](&mut C, usize) -> &mut D;

    // Formats each argument, and gives the bytes of the text between them. `Outcome` is `fmt::Result`.
    fn format_arguments[Outcome](std::fmt::Arguments, &mut std::fmt::Formatter) -> usize;

    // These go to the first spec that fits among those that name `model::step` and so on.
    // An iterator's next item, or `None` for a step that gives nothing yet.
    fn step[I: Iterator + ?Sized](&mut I) -> Option<Option<I::Item>>;
    fn step_back[I: Iterator + ?Sized](&mut I) -> Option<Option<I::Item>>;
    // Passes this many items, or all if there are fewer.
    fn advance[I: ?Sized](&mut I, usize);
    // The exact number of items that are left, or any number.
    fn remaining[I: ?Sized](&I) -> usize;
    // Adds an item to a collection as `collect` and `extend` do, with all that that costs.
    fn add_item[C, T](&mut C, T);
}

pub use self::shorthands::*;

// Whatever stands in `model` itself is taken for an intrinsic.
mod shorthands {
    use super::*;

    // The element at some index, which is there.
    pub fn peek_mut<C: ?Sized, T>(collection: &mut C) -> &mut T {
        let element = duplicate(peek(collection));
        lend(collection, element)
    }

    // All the elements, as another collection.
    pub fn all<C: ?Sized, D>(collection: &C) -> D {
        part(collection, len(collection))
    }

    // A string of at most this many bytes.
    pub fn text_up_to<T>(bytes: usize) -> T {
        part::<String, T>(&empty(), up_to(bytes))
    }
}
