//! End-to-end tests: each runs the built `epicycle` command as a user would.

mod check;
mod command;
mod derive;
mod design;
mod eval;
mod experiments;
mod figures;
mod files;
mod formulas;
mod gallery;
mod generate;
mod manual;
mod phases;
mod released_command;
mod simulate;
mod stored;
mod sweeps;
mod systems;
