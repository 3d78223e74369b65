//! What `epicycle-check` shares with this crate. It is no public interface, and may change.

pub mod latex;
pub mod powers;
