//! The `figures` command, end to end.
