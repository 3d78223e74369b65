//! Reads printed formulas and compares them with derived ones.
