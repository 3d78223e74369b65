//! Exact Magnus and Dyson expansions in powers of the slowness.
