use std::io::{Read, Write};

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use base64::read::DecoderReader;
use base64::write::EncoderStringWriter;

fn main() {
    // The largest inputs fill its buffers several times.
    runtime::drive(
        3_000,
        &[
            |inputs| _ = STANDARD.decode(STANDARD.encode(inputs.bytes())),
            |inputs| _ = URL_SAFE_NO_PAD.decode(URL_SAFE_NO_PAD.encode(inputs.bytes())),
            |inputs| _ = STANDARD.decode(inputs.text(&["A", "/", "=", "QQ", "\n"])),
            |inputs| STANDARD.encode_string(inputs.bytes(), &mut String::new()),
            |inputs| _ = Base64Display::new(&inputs.bytes(), &STANDARD).to_string(),
            |inputs| {
                let mut writer = EncoderStringWriter::new(&STANDARD);
                writer.write_all(&inputs.bytes()).unwrap();
                _ = DecoderReader::new(writer.into_inner().as_bytes(), &STANDARD).read_to_end(&mut Vec::new());
            },
        ],
    );
}
