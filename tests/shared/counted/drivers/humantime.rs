use std::time::{Duration, UNIX_EPOCH};

const PIECES: [&str; 8] = ["1s", "2 min ", "0", " ", "3years", "15ns", "h", "é"];

fn main() {
    runtime::drive(
        200,
        &[
            |inputs| _ = humantime::parse_duration(&inputs.text(&PIECES)).map_err(|error| error.to_string()),
            |inputs| _ = inputs.text(&PIECES).parse::<humantime::Duration>(),
            |inputs| {
                let duration = Duration::new(inputs.below(1 << 30) as u64, inputs.below(1 << 29) as u32);
                _ = humantime::parse_duration(&humantime::format_duration(duration).to_string());
                _ = humantime::parse_rfc3339(&humantime::format_rfc3339(UNIX_EPOCH + duration).to_string());
            },
            |inputs| {
                _ = format!("2018-02-14 00:28:07.{}", inputs.text(&["0", "9", "Z"])).parse::<humantime::Timestamp>()
            },
        ],
    );
}
