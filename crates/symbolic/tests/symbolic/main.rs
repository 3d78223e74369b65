//! Exact checks of the deriver, each by a route that does not use the Magnus recursion.

mod calculus;
mod closed_form;
mod generators;
mod in_time;
mod reading;

use epicycle_symbolic::{Orders, Problem};

fn orders(magnus: usize, order: usize) -> Orders {
    Orders::new(magnus, order).unwrap()
}

fn problem(slow: &str, generator: &str) -> Problem {
    Problem::parse(&format!("rate = 'lambda'\nslow = {slow}\ngenerator = {generator}")).unwrap()
}

fn example(name: &str) -> Problem {
    let (_, text) = epicycle_derivations::EXAMPLES.iter().find(|(own, _)| *own == name).unwrap();
    Problem::parse(text).unwrap()
}
