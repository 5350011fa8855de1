fn main() {
    runtime::drive(
        300,
        &[
            |inputs| _ = hex::decode(hex::encode(inputs.bytes())),
            |inputs| _ = hex::decode(inputs.text(&["0", "f", "A", "x"])).map_err(|error| error.to_string()),
            |inputs| {
                let mut bytes = inputs.bytes();
                let mut digits = vec![0; 2 * bytes.len()];
                hex::encode_to_slice(&bytes, &mut digits).unwrap();
                hex::decode_to_slice(digits, &mut bytes).unwrap();
            },
        ],
    );
}
