//! The families of metrics that a search may confine itself to, from few to many.

use crate::compile::metrics::{Metric, Origin};

/// Which metrics blocks may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Metrics {
    Writable,
    /// The lean ones, less the counts by constructor.
    Coarse,
    /// The primary ones, less the peaks that were not declared, each of which brings a `max` into every clause.
    Lean,
    Primary,
    All,
}

impl Metrics {
    pub fn admits(self, metric: &Metric) -> bool {
        match self {
            Metrics::Writable => metric.is_writable(),
            Metrics::Coarse => Metrics::Lean.admits(metric) && !metric.is_count(),
            Metrics::Lean => metric.is_primary && (!metric.is_peak || metric.origin == Origin::Declared),
            Metrics::Primary => metric.is_primary,
            Metrics::All => true,
        }
    }

    /// Whether a search in these metrics leaves out what is known of this one. Tags always stay.
    pub fn ignores(self, metric: &Metric) -> bool {
        metric.origin != Origin::Tag && !self.admits(metric)
    }
}
