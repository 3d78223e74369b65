//! The `simulate` command, end to end.
