//! Steps in SIMD lanes against the careful integrator with many digits, on systems of any size and sparsity.

use epicycle_runtime::{FormulaSystem, Method, Orientation, Solver};

const SHAPES: [&str; 5] = ["1", "cos(2*pi*t/tf)", "exp(3*i*t/tf)", "t/tf", "tanh(t - 1)"];

/// Hermitian but for a share of `gain`, with this `density` of entries.
fn random_system(random: &mut fastrand::Rng, size: usize, density: f64, gain: f64) -> String {
    let mut rows = vec![vec!["0".to_owned(); size]; size];
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        if random.f64() < density {
            let [own, skew] = [1.0, gain].map(|scale| scale * (2.0 * random.f64() - 1.0));
            let shape = SHAPES[random.usize(..SHAPES.len())];
            rows[i][j] = format!("{own:.1}*{shape}");
            rows[j][i] = format!("conj({own:.1}*{shape}) + {skew:.3}*i");
        }
    }
    format!("hamiltonian = {rows:?}\n[values]\nduration = {:.1}", 0.1 + 25.0 * random.f64().powi(2))
}

#[test]
fn every_column_is_within_its_estimate() {
    let mut random = fastrand::Rng::with_seed(17);
    for case in 0..30 {
        let (size, density) = (random.usize(1..=9), 0.2 + 0.8 * random.f64());
        let text = random_system(&mut random, size, density, [0.0, 0.05, 1.0][case % 3]);
        let system = FormulaSystem::from_toml(&text).unwrap();
        let [found, truth] = [1e-9, 1e-18].map(|tolerance| {
            let solver = Solver::new(Method::Exact).with_tolerance(tolerance).without_modes();
            solver.evolve(&system, Orientation::BOTH[case % 2], &[1.0]).unwrap().snapshots.remove(0)
        });
        assert!(truth.bits > 53);
        let flow = found.lab_flow.unwrap().scale((found.log_scale - truth.log_scale).exp());
        for (own, expected) in flow.column_iter().zip(truth.lab_flow.unwrap().column_iter()) {
            let [error, size] = [own - expected, expected.into()]
                .map(|column| column.map(|entry| entry.norm()).max());
            assert!(
                error <= found.error_estimate * size,
                "{:e} for {:e}:\n{text}",
                error / size,
                found.error_estimate
            );
        }
    }
}
