use heck::*;

const PIECES: [&str; 8] = ["a", "B", "_", " ", "Σ", "ß", "1", "Ab"];

fn main() {
    runtime::drive(
        120,
        &[
            |inputs| _ = inputs.text(&PIECES).to_kebab_case(),
            |inputs| _ = inputs.text(&PIECES).to_lower_camel_case(),
            |inputs| _ = inputs.text(&PIECES).to_shouty_kebab_case(),
            |inputs| _ = inputs.text(&PIECES).to_shouty_snake_case(),
            |inputs| _ = inputs.text(&PIECES).to_snake_case(),
            |inputs| _ = inputs.text(&PIECES).to_title_case(),
            |inputs| _ = inputs.text(&PIECES).to_train_case(),
            |inputs| _ = inputs.text(&PIECES).to_upper_camel_case(),
        ],
    );
}
