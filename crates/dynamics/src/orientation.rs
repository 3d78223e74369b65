//! The direction of time.

/// The direction in which a loop is run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Orientation {
    /// s = +1: as written.
    #[default]
    Forward,
    /// s = −1: with t → t_f − t.
    Reversed,
}

impl Orientation {
    #[doc(hidden)]
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Reversed];

    /// The other direction.
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Reversed,
            Self::Reversed => Self::Forward,
        }
    }
}
