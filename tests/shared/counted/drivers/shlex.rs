const PIECES: [&str; 11] = ["a", " ", "'", "\"", "\\", "#", "\n", "$", "^", "é", "\"a b\" "];

fn main() {
    runtime::drive(
        200,
        &[
            |inputs| _ = shlex::split(&inputs.text(&PIECES)),
            |inputs| _ = shlex::split(&format!("{}{}", inputs.pick(&["'", "\"", "#"]), inputs.text(&PIECES))),
            |inputs| _ = shlex::bytes::split(inputs.text(&PIECES).as_bytes()),
            |inputs| _ = shlex::try_quote(&inputs.text(&PIECES)),
            |inputs| _ = shlex::bytes::try_quote(&inputs.bytes()),
            |inputs| _ = shlex::try_join(inputs.text(&PIECES).split(' ')),
        ],
    );
}
