use base32::Alphabet::{Crockford, Rfc4648, Z};

const ALPHABETS: [base32::Alphabet; 4] = [Crockford, Rfc4648 { padding: true }, Rfc4648 { padding: false }, Z];

fn main() {
    runtime::drive(
        500,
        &[
            |inputs| {
                let alphabet = inputs.pick(&ALPHABETS);
                base32::decode(alphabet, &base32::encode(alphabet, &inputs.bytes()));
            },
            |inputs| _ = base32::decode(inputs.pick(&ALPHABETS), &inputs.text(&["A", "7", "=", "y", "é"])),
        ],
    );
}
