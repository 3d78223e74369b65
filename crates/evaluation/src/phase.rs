//! Derivatives by the fast phase x = i∫rate dt.

use epicycle_numerics::functions::Functions;
use epicycle_numerics::number::with_simd;
use epicycle_numerics::number::{Cx, Field, LANES, Lanes};
use epicycle_numerics::taylor::series;
use num_complex::Complex64;

/// Appends dⁿv/dxⁿ to `rows[n]` for `count` lanes, where v = dy/dx.
///
/// `slope` holds the Taylor coefficients of y′, one for each row, and loses them. In the same
/// variable, 1/x′ is `inverse_speed` times the series `shape`, which starts with 1.
#[inline(always)]
pub fn append_phase_derivatives(
    slope: &mut [Cx<Lanes>],
    (inverse_speed, shape): (&Cx<Lanes>, &[Cx<Lanes>]),
    rows: &mut [Vec<Complex64>],
    count: usize,
) {
    let mut scale = *inverse_speed;
    // Each pass multiplies by the shape and differentiates, which uses up the first coefficient.
    for (n, row) in rows.iter_mut().enumerate() {
        let rest = &mut slope[n..];
        rest[0].times(&scale).append_to(row, count);
        scale = scale.times(inverse_speed);
        series::differentiate_product(rest, shape);
    }
}

/// For each pair of a complex output s and a count, that many rows v, dv/dx, … over `times`, where
/// v = s/(i·rate) and x = i∫rate dt. The output `rate` must have no zero.
pub(crate) fn phase_derivatives(
    functions: &Functions,
    rate: usize,
    slow: &[(usize, usize)],
    times: &[f64],
) -> Vec<Vec<Vec<Complex64>>> {
    let terms = slow.iter().map(|&(_, count)| count).max().unwrap_or(0).max(1);
    let column = |_| Vec::with_capacity(times.len() + LANES);
    let mut tables: Vec<Vec<_>> =
        slow.iter().map(|&(_, count)| (0..count).map(column).collect()).collect();
    let outputs: Vec<usize> = slow.iter().map(|&(output, _)| output).chain([rate]).collect();
    let mut jets = vec![Cx::ZERO; outputs.len() * terms];
    let mut shape = vec![Cx::ZERO; terms];
    let mut expander = functions.expander(terms, &Lanes::ZERO);
    // With this step the coefficients are those in t.
    let step = Lanes::ZERO.like(1.0 / functions.duration());
    with_simd(
        #[inline(always)]
        || {
            for (run, piece) in functions.runs(times, LANES) {
                expander.expand(&Lanes::padded(&times[run.clone()]), &step, terms, piece);
                for (jets, &output) in jets.chunks_mut(terms).zip(&outputs) {
                    let parts =
                        expander.output(2 * output).iter().zip(expander.output(2 * output + 1));
                    jets.iter_mut().zip(parts).for_each(|(jet, (&re, &im))| *jet = Cx { re, im });
                }
                let (slopes, rate) = jets.split_at_mut(slow.len() * terms);
                let inverse_speed = rate[0].times_i().reciprocal();
                series::relative_power(&mut shape, rate, -1.0);
                for (slope, rows) in slopes.chunks_mut(terms).zip(&mut tables) {
                    let slope = &mut slope[..rows.len()];
                    append_phase_derivatives(slope, (&inverse_speed, &shape), rows, run.len());
                }
            }
        },
    );
    tables
}

#[test]
fn derivatives_by_the_phase_follow_the_chain_rule() {
    // With rate = 2/(1 + t), x = 2i·ln(1 + t). Then s = 1 + t gives v = exp(−ix)/2i.
    for is_complex in [false, true] {
        let graph = epicycle_numerics::expression::Graph::default();
        let slow = 1.0 + graph.fraction() * 50.0;
        graph.complex_output("rate", 2.0 / slow);
        graph.complex_output("slow", if is_complex { slow * slow.i() } else { slow });
        let functions = Functions::new(graph, 50.0).unwrap();
        let rows = phase_derivatives(&functions, 0, &[(1, 6)], &[0.0, 0.1]).remove(0);
        let factor = if is_complex { Complex64::I } else { Complex64::ONE };
        for (n, row) in rows.iter().enumerate() {
            let expected = factor * 18.0 * (-Complex64::I).powi(n as i32 + 1);
            assert!((row[1] - expected).norm() < 1e-11);
        }
    }
}
