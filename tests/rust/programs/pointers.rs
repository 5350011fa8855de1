//! Raw pointers. A read gives any value, and a write leaves no bound. A function with no comment may have no bound,
//! but one that it has must hold.

fn tick(_: usize) {}

// bound: len(items)
pub fn read_each(items: &[u32]) -> u32 {
    let mut mixed = 0;
    for at in 0..items.len() {
        tick(1);
        mixed ^= unsafe { *items.as_ptr().add(at) };
    }
    mixed
}

// bound: 9
pub fn read_decides_a_branch(flag: bool) {
    let pointer = &raw const flag;
    tick(if unsafe { *pointer } { 9 } else { 1 });
}

// bound: limit
pub fn read_is_capped(wanted: usize, limit: usize) {
    let pointer = &raw const wanted;
    tick(unsafe { pointer.read() }.min(limit));
}

pub fn read_limits_a_loop(count: usize) {
    let pointer = &raw const count;
    for _ in 0..unsafe { *pointer } {
        tick(1);
    }
}

pub fn read_after_a_change(count: usize) {
    let cell = std::cell::Cell::new(0);
    let pointer = cell.as_ptr();
    let before = unsafe { *pointer };
    cell.set(count);
    tick(unsafe { *pointer } - before);
}

pub fn read_of_a_length(items: Vec<u32>) {
    let pointer = &raw const items;
    tick(unsafe { &*pointer }.len());
}

pub fn slice_from_parts(items: &[u8]) {
    for _ in unsafe { std::slice::from_raw_parts(items.as_ptr(), items.len()) } {
        tick(1);
    }
}

// no bound
pub fn write_by_assignment(count: usize) {
    let mut rounds = 1;
    let pointer = &raw mut rounds;
    unsafe { *pointer = count };
    tick(rounds);
}

// no bound
pub fn write_by_method(count: usize) {
    let mut rounds = [1];
    unsafe { rounds.as_mut_ptr().write(count) };
    tick(rounds[0]);
}

// no bound
pub fn write_by_copy(count: usize) {
    let mut rounds = 1;
    unsafe { std::ptr::copy_nonoverlapping(&count, &mut rounds, 1) };
    tick(rounds);
}

// no bound
pub fn write_through_a_reference(count: usize) {
    let mut items = Vec::new();
    let pointer = &raw mut items;
    let alias: &mut Vec<u8> = unsafe { &mut *pointer };
    alias.resize(count, 0);
    tick(items.len());
}

fn store(target: *mut usize, value: usize) {
    unsafe { *target = value };
}

// no bound
pub fn write_in_a_callee(count: usize) {
    let mut rounds = 1;
    store(&mut rounds, count);
    tick(rounds);
}

// no bound
pub fn write_through_a_cell(count: usize) {
    let mut rounds = 0;
    let cell = &mut rounds as *const usize as *const std::cell::Cell<usize>;
    unsafe { (*cell).set(count) };
    tick(rounds);
}

// no bound
pub fn write_through_a_transmuted_cell(count: usize) {
    let mut rounds = 0usize;
    let pointer: *const std::cell::Cell<usize> = unsafe { std::mem::transmute(&mut rounds) };
    unsafe { pointer.as_ref() }.unwrap().set(count);
    tick(rounds);
}
