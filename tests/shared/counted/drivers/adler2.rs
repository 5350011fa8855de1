use std::hash::Hasher;

fn main() {
    // The largest inputs span several of the blocks that it sums at a time.
    runtime::drive(
        70_000,
        &[
            |inputs| _ = adler2::adler32_slice(&inputs.bytes()),
            |inputs| _ = adler2::adler32(&inputs.bytes()[..]),
            |inputs| {
                let mut sum = adler2::Adler32::new();
                sum.write(&inputs.bytes());
                sum.finish();
            },
        ],
    );
}
