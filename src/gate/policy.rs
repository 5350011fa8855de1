//! What a project asks of its gate, in `impadt.toml` or by flags.

use std::str::FromStr;

use super::ceiling::MaxClass;
use crate::arith::Rational;

/// By how many percent a leading constant may rise. It is exact, so that 10 to 11 passes at 10%.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Threshold(pub(super) Rational);

impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Threshold, String> {
        let percent =
            text.trim().trim_end_matches('%').trim().parse::<f64>().ok().filter(|it| (0.0..=1e9).contains(it));
        let millionths = percent.ok_or("expected a percentage that is not negative, such as 25 or 2.5")? * 1e6;
        Ok(Threshold(Rational::new((millionths.round() as i64).into(), 1_000_000.into())))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// Without one, no rise of a constant fails.
    pub threshold: Option<Threshold>,
    /// The functions whose regressions are listed and do not fail.
    pub allow: Vec<String>,
    pub max_class: Option<MaxClass>,
}
