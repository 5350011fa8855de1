//! Interval recurrences and the other abstractions of the operator.
