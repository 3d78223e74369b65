//! Reads the text, TOML, CSV and formulas that users write.
//!
//! Every epicycle crate reads its input through this one, so all accept the same spellings and
//! word their errors alike. It is their plumbing and no public interface.
//!
//! ```
//! use epicycle_formula::{Formula, Node};
//!
//! let formula = Formula::parse("-x^2")?;
//! assert!(matches!(formula.root().node, Node::Negate(_)));
//!
//! let error = Formula::parse("(3-9)*(5-15").unwrap_err();
//! assert!(error.to_string().contains("column 7"));
//! # Ok::<(), epicycle_formula::Error>(())
//! ```

mod columns;
mod derivation_file;
mod document;
mod error;
mod formula;
mod kind;
mod lexer;
mod parser;
mod phases;
mod quantity;
mod suggestion;
mod text;
mod tree;
mod value;
mod writing;

pub use columns::{Columns, ROW_LIMIT, read_columns};
pub use derivation_file::DerivationFile;
pub use document::{parse_entries, parse_toml, require_format};
pub use error::Error;
pub use formula::Formula;
pub use kind::{FileKind, SIZE_LIMIT, closed_levels};
pub use phases::{Frequency, Phases};
pub use quantity::{Gap, Quantity};
pub use suggestion::{misspelling, unknown, unknown_name};
pub use text::{decode, plain, read_text};
pub use tree::{Expr, Node, Operator};
pub use value::{Entry, Interpolation, Number, Samples, Value};
pub use writing::{toml_line, toml_table, toml_text, unused_name};
