//! The library that every driver links: it makes inputs, measures them, and counts the ticks of a call.
//!
//! A driver prints a line for each run, of three columns: the input, its atoms, and the ticks. The first two are out
//! before the call starts, so a run that kills the process leaves a line without the third.

mod counter;
mod input;
mod maker;
mod value;

use std::io::Write;

pub use counter::tick;
pub use input::Input;
pub use maker::Maker;
pub use value::Value;

const STACK_BYTES: usize = 256 << 20;
const CHARACTERS_SHOWN: usize = 240;

/// One call of a function, on the arguments that a seed decides.
pub struct Run {
    maker: Maker,
    shown: Vec<String>,
    atoms: Vec<String>,
}

impl Run {
    pub fn argument<T: Input>(&mut self, name: &str) -> T {
        self.maker.start_argument();
        let argument = T::make(&mut self.maker);
        let value = argument.value();
        value.measure(name, &mut self.atoms);
        let mut text = value.to_string();
        if let Some((cut, _)) = text.char_indices().nth(CHARACTERS_SHOWN) {
            text.replace_range(cut.., "…");
        }
        self.shown.push(format!("{name} = {text}"));
        argument
    }

    pub fn call<R>(&mut self, function: impl FnOnce() -> R) {
        print!("{}\t{}", self.shown.join(", "), self.atoms.join(" "));
        std::io::stdout().flush().unwrap();
        println!("\t{}", counter::count(function));
    }
}

/// Serves the command line `FUNCTION FIRST_SEED END_SEED`, where the function is a position in `functions`.
pub fn main(functions: &[fn(&mut Run)]) {
    let numbers: Vec<u64> = std::env::args().skip(1).map(|number| number.parse().unwrap()).collect();
    let function = functions[numbers[0] as usize];
    let all_runs = move || {
        for seed in numbers[1]..numbers[2] {
            function(&mut Run { maker: Maker::new(seed), shown: Vec::new(), atoms: Vec::new() });
        }
    };
    counter::stop_at_panics();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(all_runs).unwrap().join().unwrap();
}
