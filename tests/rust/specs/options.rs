//! `Option`, `Result` and `?`.

use std::ops::ControlFlow;

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

struct Counted(usize);

impl Drop for Counted {
    fn drop(&mut self) {
        tick(1);
    }
}

impl Clone for Counted {
    fn clone(&self) -> Counted {
        tick(10);
        Counted(self.0)
    }
}

impl Default for Counted {
    fn default() -> Counted {
        tick(100);
        Counted(0)
    }
}

struct Wide(usize);

impl From<usize> for Wide {
    fn from(number: usize) -> Wide {
        tick(number);
        Wide(number)
    }
}

fn counted<T>(value: T) -> T {
    tick(1);
    value
}

// bound: 0
pub fn tests(n: usize) {
    let none: Option<usize> = Option::default();
    claim!(Some(n).is_some(), none.is_none(), !none.is_some());
    claim!(Some(n).is_some_and(|it| it == n), !none.is_some_and(|_| true));
    claim!(none.is_none_or(|_| false), !Some(n).is_none_or(|it| it > n));
    claim!(Some(n) == Some(n), Some(n) != none, none < Some(n));
}

// bound: 0
pub fn values(n: usize, m: usize) {
    claim!(Some(n).unwrap() == n, Option::from(n).expect("some") == n);
    claim!(Some(n).unwrap_or(m) == n, None.unwrap_or(m) == m);
    claim!(Some(n).unwrap_or_else(|| m) == n, None.unwrap_or_else(|| m) == m);
    claim!(Some(n).unwrap_or_default() == n, None::<usize>.unwrap_or_default() == 0);
    claim!(Some(n).as_ref().copied() == Some(n), Some(n).as_mut().copied() == Some(n));
    claim!(Some(n).map(|it| it + 1) == Some(n + 1), Some(n).map_or(m, |it| it) == n);
    claim!(None.map_or_else(|| m, |it| it) == m, Some(n).inspect(|_| {}) == Some(n));
    claim!(Some(n).ok_or(m) == Ok(n), None::<u8>.ok_or_else(|| m) == Err(m));
}

// bound: 0
pub fn combined(n: usize, m: usize) {
    let none = None::<usize>;
    claim!(Some(n).and(Some(m)) == Some(m), none.and(Some(m)).is_none());
    claim!(Some(n).and_then(|it| Some(it + m)) == Some(n + m));
    claim!(Some(n).filter(|_| false).is_none(), Some(n).filter(|_| true) == Some(n));
    claim!(Some(n).or(Some(m)) == Some(n), none.or(Some(m)) == Some(m), none.or_else(|| Some(m)) == Some(m));
    claim!(Some(n).xor(Some(m)).is_none(), none.xor(Some(m)) == Some(m));
    claim!(Some(n).zip(Some(m)).unzip().1 == Some(m), Some(n).zip(none).is_none());
    claim!(Some(Some(n)).flatten() == Some(n), Some(Ok::<_, u8>(n)).transpose() == Ok(Some(n)));
    claim!(true.then(|| n) == Some(n), false.then_some(n).is_none(), true.then_some(n) == Some(n));
}

// bound: 0
pub fn changed(n: usize, m: usize) {
    let mut place = Some(n);
    claim!(place.replace(m) == Some(n), place.take_if(|_| false).is_none(), place.take() == Some(m));
    claim!(place.is_none(), *place.get_or_insert(n) == n, *place.get_or_insert_with(|| m) == n);
    *place.insert(m) += 1;
    claim!(place.take_if(|_| true) == Some(m + 1), *place.get_or_insert_default() == 0);
}

// bound: 0
pub fn dereferenced(text: String) {
    let (bytes, mut place) = (text.len(), Some(text));
    claim!(place.as_deref().unwrap().len() == bytes, place.as_deref_mut().unwrap().len() == bytes);
    claim!(place.as_slice().len() == 1, Ok::<_, u8>(place.unwrap()).as_deref().unwrap().len() == bytes);
}

// bounded
pub fn iterated(mut place: Option<usize>, mut outcome: Result<usize, u8>) {
    for _ in place.iter() {
        tick(1);
    }
    for _ in place.iter_mut() {
        tick(1);
    }
    for _ in place {
        tick(1);
    }
    for _ in outcome.iter() {
        tick(1);
    }
    for _ in outcome.iter_mut() {
        tick(1);
    }
    for _ in outcome {
        tick(1);
    }
}

// bounded
pub fn closures(place: Option<u8>) {
    place.map(counted).and_then(|it| counted(Some(it))).filter(|_| counted(true)).inspect(|_| tick(1));
}

// bounded
pub fn drops(is_some: bool) {
    let mut place = is_some.then(|| Counted(0));
    let copy = place.as_ref().cloned();
    place.get_or_insert(Counted(1));
    let _ = place.insert(Counted(2));
    place.clone().or(copy).xor(Some(Counted(3))).unwrap_or(Counted(4));
    place.and(Some(Counted(5))).filter(|_| false).zip(Some(Counted(6))).ok_or(Counted(7)).ok();
}

// bound: 0
pub fn results(n: usize, m: usize) {
    let (good, bad): (Result<usize, usize>, Result<usize, usize>) = (Ok(n), Err(m));
    claim!(good.is_ok(), bad.is_err(), good.is_ok_and(|it| it == n), bad.is_err_and(|it| it == m));
    claim!(good.ok() == Some(n), good.err().is_none(), bad.err() == Some(m));
    claim!(good.unwrap() == n, good.expect("ok") == n, bad.unwrap_err() == m, bad.expect_err("error") == m);
    claim!(bad.unwrap_or(n) == n, bad.unwrap_or_else(|it| it) == m, bad.unwrap_or_default() == 0);
    claim!(good.as_ref().copied() == Ok(n), good.as_ref().cloned() == Ok(n), *{ good }.as_mut().unwrap() == n);
}

// bound: 0
pub fn combined_results(n: usize, m: usize) {
    let (good, bad): (Result<usize, usize>, Result<usize, usize>) = (Ok(n), Err(m));
    claim!(good.map(|it| it + 1) == Ok(n + 1), bad.map_err(|it| it + 1) == Err(m + 1));
    claim!(bad.map_or(n, |_| m) == n, bad.map_or_else(|it| it, |_| n) == m);
    claim!(good.inspect(|_| {}).inspect_err(|_| tick(1)) == good, bad.inspect(|_| tick(1)) == bad);
    claim!(good.and(bad) == bad, good.and_then(|_| bad) == bad, bad.or(good) == good, bad.or_else(|_| good) == good);
    claim!(Ok(bad).flatten() == bad, good.map(Some).transpose() == Some(good));
}

// bounded
pub fn dropped_results(is_ok: bool) {
    let make = || if is_ok { Ok(Counted(0)) } else { Err(Counted(1)) };
    make().and(make()).or(make()).unwrap_or(Counted(2));
    make().is_ok_and(|_| true);
    make().err();
    make().unwrap_or_default();
}

// bound: n
pub fn passed_error(n: usize) -> bool {
    let pass = || -> Result<(), Wide> { Err(n)? };
    pass().is_ok()
}

// bounded
pub fn passed_none(place: Option<u8>) -> Option<u8> {
    let value = place?;
    tick(1);
    Some(value)
}

// bound: 0
pub fn flows(n: usize) {
    let pass = || -> ControlFlow<usize> {
        ControlFlow::Break(n)?;
        tick(1);
        ControlFlow::Continue(())
    };
    claim!(pass().is_break(), !pass().is_continue(), pass().break_value() == Some(n));
}

// bounded
pub fn continued(n: usize) {
    tick(std::ops::ControlFlow::<(), usize>::Continue(n).continue_value().unwrap_or(0));
}
