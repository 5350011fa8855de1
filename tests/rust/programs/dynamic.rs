//! Calls on a `dyn` whose type is not known where it is used, and its drop. Each costs what the dearest impl does.

fn tick(_: usize) {}

trait Search {
    fn find(&self, items: &[u32]);

    fn prepare(&self, _: &[u32]) {
        tick(2);
    }
}

struct Guess;
struct Scan;
struct Pairs;

impl Search for Guess {
    fn find(&self, _: &[u32]) {
        tick(1);
    }
}

// The dearest is neither the first nor the last.
impl Search for Pairs {
    fn find(&self, items: &[u32]) {
        for _ in items {
            tick(items.len());
        }
    }
}

impl Search for Scan {
    fn find(&self, items: &[u32]) {
        tick(items.len());
    }

    fn prepare(&self, items: &[u32]) {
        tick(items.len());
    }
}

fn searches() -> Vec<Box<dyn Search>> {
    vec![Box::new(Guess), Box::new(Pairs), Box::new(Scan)]
}

// bounded
fn find_with(search: &dyn Search, items: &[u32]) {
    search.find(items);
}

// growth: O(len(items)^2)
pub fn find_by_choice(choice: usize, items: &[u32]) {
    find_with(&*searches()[choice % 3], items);
}

// growth: O(len(items))
pub fn overridden_default(choice: usize, items: &[u32]) {
    searches()[choice % 3].prepare(items);
}

// growth: O(len(items)^2)
pub fn find_with_each(items: &[u32]) {
    for search in searches() {
        search.find(items);
    }
}

trait Stage {
    fn apply(&mut self, items: &mut Vec<u32>);
}

struct Keep;
struct Append;

impl Stage for Keep {
    fn apply(&mut self, _: &mut Vec<u32>) {}
}

impl Stage for Append {
    fn apply(&mut self, items: &mut Vec<u32>) {
        items.extend([1, 2, 3]);
    }
}

// growth: O(len(items))
pub fn what_any_impl_may_add(choice: usize, mut items: Vec<u32>) {
    let mut stages: Vec<Box<dyn Stage>> = vec![Box::new(Keep), Box::new(Append)];
    stages[choice % 2].apply(&mut items);
    tick(items.len());
}

trait Resource {}

struct Plain;
struct Closing;
struct Wrapper(Closing, Closing);

impl Resource for Plain {}
impl Resource for Wrapper {}
impl Resource for Closing {}

impl Drop for Closing {
    fn drop(&mut self) {
        tick(5);
    }
}

// bound: 10
fn release(resource: Box<dyn Resource>) {
    drop(resource);
}

// bounded
pub fn release_by_choice(choice: u8) {
    release(match choice % 3 {
        0 => Box::new(Plain),
        1 => Box::new(Wrapper(Closing, Closing)),
        _ => Box::new(Closing),
    });
}

// growth: O(count)
pub fn release_many(count: usize) {
    let mut all: Vec<Box<dyn Resource>> = Vec::new();
    for _ in 0..count {
        all.push(Box::new(Wrapper(Closing, Closing)));
    }
}

trait Visit {
    fn visit(&self, count: usize);
}

impl Visit for Guess {
    fn visit(&self, _: usize) {}
}

// growth: O(count)
pub fn impl_within_a_function(count: usize) {
    struct Hidden;

    impl Visit for Hidden {
        fn visit(&self, count: usize) {
            tick(count);
        }
    }

    let visitors: Vec<&dyn Visit> = vec![&Guess, &Hidden];
    visitors.iter().for_each(|visitor| visitor.visit(count));
}

trait Count {
    fn count(&self, limit: usize);
}

impl Count for Guess {
    fn count(&self, _: usize) {}
}

// As derive macros write it.
const _: () = {
    use crate::Count as Renamed;

    impl Renamed for Scan {
        fn count(&self, limit: usize) {
            tick(limit);
        }
    }
};

// growth: O(limit)
pub fn impl_within_a_constant(limit: usize) {
    let counters: Vec<&dyn Count> = vec![&Guess, &Scan];
    counters.iter().for_each(|counter| counter.count(limit));
}

// The rest may have no bound. One that they have must hold.

trait Job {
    fn run(&mut self);
}

struct Fixed;
struct Growing(usize);

impl Job for Fixed {
    fn run(&mut self) {
        tick(1);
    }
}

impl Job for Growing {
    fn run(&mut self) {
        self.0 += 1;
        tick(self.0);
    }
}

pub fn state_behind_the_dyn(start: usize, rounds: usize) {
    let mut jobs: Vec<Box<dyn Job>> = vec![Box::new(Fixed), Box::new(Growing(start))];
    for _ in 0..rounds {
        jobs[1].run();
    }
}

trait Step {
    fn run(&self);
}

struct Twice(Box<dyn Step>);

impl Step for Fixed {
    fn run(&self) {
        tick(1);
    }
}

impl Step for Twice {
    fn run(&self) {
        self.0.run();
        self.0.run();
    }
}

pub fn impl_that_holds_a_dyn(depth: u8) {
    let mut step: Box<dyn Step> = Box::new(Fixed);
    for _ in 0..depth % 8 {
        step = Box::new(Twice(step));
    }
    step.run();
}

trait Sink {
    fn put(&mut self);
}

struct Nowhere;
struct Filling<'a>(&'a mut Vec<u8>);

impl Sink for Nowhere {
    fn put(&mut self) {}
}

impl Sink for Filling<'_> {
    fn put(&mut self) {
        self.0.push(0);
    }
}

pub fn loan_behind_the_dyn(rounds: usize) {
    let mut out = Vec::new();
    let mut sinks: Vec<Box<dyn Sink + '_>> = vec![Box::new(Nowhere), Box::new(Filling(&mut out))];
    for _ in 0..rounds {
        sinks[1].put();
    }
    drop(sinks);
    tick(out.len());
}

trait Weigh {
    fn weigh(&self);
}

impl Weigh for u8 {
    fn weigh(&self) {
        tick(1);
    }
}

impl<T: Weigh> Weigh for (T, T) {
    fn weigh(&self) {
        self.0.weigh();
        self.1.weigh();
    }
}

pub fn generic_impl(choice: usize) {
    let all: Vec<&dyn Weigh> = vec![&1u8, &((1u8, 2u8), (3u8, 4u8))];
    all[choice % 2].weigh();
}
