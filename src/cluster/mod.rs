//! Starts timely workers, in this process or across several.
