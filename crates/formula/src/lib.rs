//! Reads the text, TOML and formulas that users write.
