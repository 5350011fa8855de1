//! Impls that apply to a `dyn`, and are easy to overlook.

use std::fmt;

fn tick(_: usize) {}

trait Shape {}
struct Dot;
impl Shape for Dot {}

trait Draw {
    fn draw(&self, size: usize);
}

impl Draw for Dot {
    fn draw(&self, _: usize) {}
}

impl Draw for dyn Shape {
    fn draw(&self, size: usize) {
        tick(size);
    }
}

trait Show {
    fn show(&self, size: usize);
}

impl<T: Draw + ?Sized> Show for T {
    fn show(&self, size: usize) {
        self.draw(size);
    }
}

pub fn blanket_impl_for_the_dyn(size: usize) {
    let shape: &dyn Shape = &Dot;
    shape.show(size);
}

impl fmt::Display for Dot {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(())
    }
}

impl fmt::Display for dyn Shape {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        tick(99);
        Ok(())
    }
}

pub fn blanket_impl_of_the_library() {
    let shape: &dyn Shape = &Dot;
    shape.to_string();
}

struct Line;

trait E {
    fn run(&self, size: usize);
}

impl E for Dot {
    fn run(&self, _: usize) {}
}

mod beside_a_constant {
    use super::*;
    use std::f64::consts::E;

    impl E for Line {
        fn run(&self, size: usize) {
            tick(size);
        }
    }
}

pub fn trait_with_the_name_of_an_import(size: usize) {
    let all: Vec<&dyn E> = vec![&Line];
    all[0].run(size);
}
