const PIECES: [&str; 6] = ["a", "b", "c", " ", "é", "香"];

fn main() {
    runtime::drive(
        60,
        &[
            |inputs| _ = strsim::hamming(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::jaro(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::jaro_winkler(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::normalized_levenshtein(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::osa_distance(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::normalized_damerau_levenshtein(&inputs.text(&PIECES), &inputs.text(&PIECES)),
            |inputs| _ = strsim::generic_damerau_levenshtein(&inputs.numbers(), &inputs.numbers()),
            |inputs| _ = strsim::sorensen_dice(&inputs.text(&PIECES), &inputs.text(&PIECES)),
        ],
    );
}
