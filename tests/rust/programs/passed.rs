//! Function pointers, `dyn Fn` and `AsRef` values that are passed in. The callee assumes them cheap, and a caller
//! that knows better may not. A function with no comment may have no bound, but one that it has must hold.

fn tick(_: usize) {}

fn cheap(_: usize) {}

fn dear(amount: usize) {
    tick(amount);
}

// bound: count
fn repeat_pointer(count: usize, action: fn(usize)) {
    for _ in 0..count {
        tick(1);
        action(count);
    }
}

// bound: count
fn repeat_dyn(count: usize, action: &dyn Fn(usize)) {
    for _ in 0..count {
        tick(1);
        action(count);
    }
}

// bound: count
fn hand_on(count: usize, action: &dyn Fn(usize)) {
    repeat_dyn(count, action);
}

// bound: count^2 + count
pub fn known_function(count: usize) {
    repeat_pointer(count, dear);
}

// bound: 2 * count^2 + count
pub fn closure_as_pointer(count: usize) {
    repeat_pointer(count, |amount| tick(2 * amount));
}

// bound: count^2 + count
pub fn either_function(count: usize, is_dear: bool) {
    repeat_pointer(count, if is_dear { dear } else { cheap });
}

// bound: count * len(items) + count
pub fn known_closure(count: usize, items: &[u32]) {
    repeat_dyn(count, &|_| tick(items.len()));
}

// bound: count * len(items) + count
pub fn through_two_calls(count: usize, items: &[u32]) {
    hand_on(count, &|_| tick(items.len()));
}

fn wrap(count: usize, action: &dyn Fn(usize)) {
    repeat_dyn(count, &|amount| {
        tick(3);
        action(amount);
    });
}

// bound: count^2 + 4 * count
pub fn wrapped_on_the_way(count: usize) {
    wrap(count, &dear);
}

fn replace(count: usize, mut action: fn(usize)) {
    for _ in 0..count {
        action(count);
        action = dear;
    }
}

pub fn replaced_in_a_loop(count: usize) {
    replace(count, cheap);
}

fn feed(count: usize, action: &mut dyn FnMut()) {
    for _ in 0..count {
        action();
    }
}

// bound: count
pub fn closure_that_changes_a_size(count: usize) {
    let mut out = Vec::new();
    feed(count, &mut || out.push(0u8));
    tick(out.len());
}

struct Hooks<'a> {
    before: fn(usize),
    after: Box<dyn Fn(usize) + 'a>,
}

// bound: 1
fn fire(hooks: &Hooks, amount: usize) {
    (hooks.before)(amount);
    tick(1);
    (hooks.after)(amount);
}

fn arm(hooks: &mut Hooks) {
    hooks.before = dear;
}

fn arm_and_fire(hooks: &mut Hooks, amount: usize) {
    arm(hooks);
    fire(hooks, amount);
}

// bound: amount + 1
pub fn pointer_in_a_field(amount: usize) {
    fire(&Hooks { before: dear, after: Box::new(cheap) }, amount);
}

// bound: len(items) + 1
pub fn closure_in_a_field(items: &[u32]) {
    fire(&Hooks { before: cheap, after: Box::new(|_| tick(items.len())) }, 0);
}

// bound: amount + 1
pub fn field_set_by_a_callee(amount: usize) {
    arm_and_fire(&mut Hooks { before: cheap, after: Box::new(cheap) }, amount);
}

// bound: depth
fn descend(depth: usize, action: &dyn Fn(usize)) {
    if depth > 0 {
        tick(1);
        action(depth);
        descend(depth - 1, action);
    }
}

fn descend_and_switch(depth: usize, action: fn(usize)) {
    if depth > 0 {
        action(depth);
        descend_and_switch(depth - 1, dear);
    }
}

fn descend_and_wrap(depth: usize, action: &dyn Fn()) {
    action();
    if depth > 0 {
        descend_and_wrap(depth - 1, &|| {
            tick(1);
            action();
        });
    }
}

pub fn through_recursion(depth: usize) {
    descend(depth, &dear);
}

pub fn switched_by_recursion(depth: usize) {
    descend_and_switch(depth, cheap);
}

pub fn wrapped_by_recursion(depth: usize) {
    descend_and_wrap(depth, &|| {});
}

fn call_each(actions: &[Box<dyn Fn(usize)>], amount: usize) {
    for action in actions {
        action(amount);
    }
}

pub fn closures_in_a_vector(amount: usize) {
    call_each(&[Box::new(cheap), Box::new(move |_| tick(amount))], amount);
}

pub fn out_of_a_vector(count: usize) {
    let actions: Vec<Box<dyn Fn(usize)>> = vec![Box::new(cheap), Box::new(dear)];
    for action in &actions {
        repeat_dyn(count, action);
    }
}

pub fn out_of_a_table(count: usize, choice: usize) {
    const TABLE: [fn(usize); 2] = [cheap, dear];
    repeat_pointer(count, TABLE[choice % 2]);
}

struct Loud;

impl Drop for Loud {
    fn drop(&mut self) {
        tick(7);
    }
}

fn discard(_: Box<dyn Fn()>) {}

// bound: 7
pub fn drop_of_what_a_closure_holds() {
    let loud = Loud;
    discard(Box::new(move || drop(&loud)));
}

// bound: len(text)
fn scan_text(text: impl AsRef<str>) {
    text.as_ref().bytes().for_each(|_| tick(1));
}

// bound: len(items)
fn scan_items<T, S: AsRef<[T]>>(items: S) {
    items.as_ref().iter().for_each(|_| tick(1));
}

// growth: O(len(name) + len(numbers))
pub fn shown_by_library_types(name: String, numbers: Vec<u32>) {
    scan_text(&name);
    scan_items(numbers);
}

pub struct Message {
    head: String,
    body: String,
}

impl AsRef<str> for Message {
    fn as_ref(&self) -> &str {
        tick(self.head.len());
        &self.body
    }
}

// growth: O(len(message.head) + len(message.body))
pub fn shown_by_an_impl(message: Message) {
    scan_text(message);
}

fn each_window(text: impl AsRef<[u8]>, pattern: impl AsRef<[u8]>) {
    let (text, pattern) = (text.as_ref().len(), pattern.as_ref().len());
    if pattern <= text {
        for _ in 0..=text - pattern {
            tick(pattern);
        }
    }
}

// bounded
pub fn windows(text: Vec<u8>, pattern: Vec<u8>) {
    each_window(text, pattern);
}
