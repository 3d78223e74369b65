//! The time to check the paper's formulas, and what the deriver prints at order 8.

use std::time::{Duration, Instant};

use epicycle_symbolic::{Format, Orders, Printout, Problem, Variables};

fn fastest(document: &str) -> Duration {
    let once = |_| {
        let start = Instant::now();
        std::hint::black_box(epicycle_check::check(document).expect("it is within the limits"));
        start.elapsed()
    };
    (0..5).map(once).min().unwrap_or_default()
}

fn main() -> Result<(), epicycle_symbolic::Error> {
    let paper = fastest(epicycle_derivations::PAPER_FORMULAS);
    println!(
        "the paper's formulas: {paper:.0?}, {:.2} of the 2 s allowed",
        paper.as_secs_f64() / 2.0
    );

    let problem = Problem::paper();
    let expansion = problem.magnus(Orders::new(8, 8)?)?;
    for variables in [Variables::Compact, Variables::Paper] {
        let latex = Printout::new(&problem, &expansion).render(Format::Latex, variables)?;
        println!(
            "K = N = 8, {variables:?} variables, {} kB: {:.0?}",
            latex.len() / 1000,
            fastest(&latex)
        );
    }
    Ok(())
}
