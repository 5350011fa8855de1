//! Translates the problems of the Termination Problem Database to ImpADT.
