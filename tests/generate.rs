//! The `generate` command, end to end.
