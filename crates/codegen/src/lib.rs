//! Turns derived series into optimised Rust, C or a tape.
