use version_compare::{Cmp, Manifest, Version};

const PIECES: [&str; 7] = ["1.", "0.", "a", ".", "-rc", "07", "2b."];

fn main() {
    runtime::drive(
        150,
        &[
            |inputs| _ = version_compare::compare_to(inputs.text(&PIECES), inputs.text(&PIECES), Cmp::Le),
            |inputs| {
                let mut manifest = Manifest::default();
                manifest.gnu_ordering = inputs.pick(&[false, true]);
                let texts = [inputs.text(&PIECES), inputs.text(&PIECES)];
                let [left, right] = texts.each_ref().map(|text| Version::from_manifest(text, &manifest).unwrap());
                _ = (left == right, left < right, left.to_string());
            },
            |inputs| _ = Version::from(&inputs.text(&PIECES)).map(|version| version.part(0).is_ok()),
        ],
    );
}
