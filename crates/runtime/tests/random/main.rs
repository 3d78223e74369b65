//! Seeded random inputs, judged by an integrator of their own and by invariants.

mod formulas;
mod grammar;
mod reference;
mod systems;
