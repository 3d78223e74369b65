//! Each compiled kernel agrees with a tape that is derived afresh and optimised differently.

use epicycle_codegen::{Effort, Function, Series};
use epicycle_kernel::{Column, Complex64, Expansion, Input, Kernel};
use epicycle_symbolic::{Orders, Problem};

const POINTS: usize = 19;

#[track_caller]
fn assert_same_kernel(compiled: &Kernel, tape: &Kernel) {
    assert!(compiled.is_compiled());
    assert_eq!((compiled.inputs(), compiled.outputs()), (tape.inputs(), tape.outputs()));
    let mut random = fastrand::Rng::with_seed(1);
    let mut column = |_| [(); POINTS].map(|()| Complex64::from_polar(1.0, 7.0 * random.f64()));
    let values: Vec<_> = compiled.inputs().iter().map(&mut column).collect();
    for start_varies in [true, false] {
        let varies = |input: &Input| start_varies || !matches!(input, Input::Start { .. });
        let inputs = || compiled.inputs().iter().map(varies).zip(&values);
        let columns: Vec<_> = inputs()
            .map(
                |(varies, values)| {
                    if varies { Column::Each(values) } else { Column::Same(values[0]) }
                },
            )
            .collect();
        let mut batch = vec![Complex64::ZERO; compiled.outputs().len() * POINTS];
        compiled.evaluate_batch(&columns, &mut batch.chunks_mut(POINTS).collect::<Vec<_>>());
        for point in 0..POINTS {
            let evaluate = |kernel: &Kernel| {
                let mut values =
                    inputs().map(|(varies, values)| values[if varies { point } else { 0 }]);
                kernel.evaluate_with(|_| values.next().unwrap())
            };
            let (alone, expected) = (evaluate(compiled), evaluate(tape));
            for (output, expected) in expected.into_iter().enumerate() {
                for found in [alone[output], batch[output * POINTS + point]] {
                    assert!(
                        (found - expected).norm() <= 1e-11 * expected.norm(),
                        "{found} is not {expected}"
                    );
                }
            }
        }
    }
}

#[track_caller]
fn assert_same_series(compiled: &Expansion, series: &Series) {
    let tape = series.tape();
    assert_eq!((compiled.entries(), compiled.slow()), (tape.entries(), tape.slow()));
    assert_eq!(compiled.integrands().len(), tape.integrands().len());
    assert_same_kernel(compiled.kernel(), tape.kernel());
    for (compiled, tape) in compiled.integrands().iter().zip(tape.integrands()) {
        assert_same_kernel(compiled, tape);
    }
}

#[track_caller]
fn assert_magnus(terms: usize, order: usize) {
    let problem = Problem::paper();
    let derived = problem.magnus(Orders::new(terms, order).unwrap()).unwrap();
    let series = Series::magnus(&problem, &derived, Effort::Quick).unwrap();
    assert_same_series(epicycle_generated::magnus(terms, order).unwrap(), &series);
}

#[test]
fn the_magnus_series() {
    assert_magnus(4, 4);
    assert_magnus(8, 8);
    assert!(epicycle_generated::magnus(40, 0).is_none());
}

#[cfg(feature = "rederive")]
#[test]
fn the_series_from_the_build_script() {
    let setting = |text: Option<&str>| text.map_or(6, |text| text.trim().parse().unwrap());
    assert_magnus(setting(option_env!("EPICYCLE_MAGNUS")), setting(option_env!("EPICYCLE_ORDER")));
}

#[test]
fn the_dyson_series() {
    let problem = Problem::paper();
    let derived = problem.dyson(Orders::default()).unwrap();
    let series = Series::dyson(&problem, &derived, Effort::Quick).unwrap();
    assert_same_series(epicycle_generated::dyson(4, 4).unwrap(), &series);
}

#[test]
fn the_closed_forms() {
    let compiled =
        (0..=20).filter_map(|order| Some((order, epicycle_generated::closed_form(order)?)));
    let checked = compiled.inspect(|&(order, kernel)| {
        let function = Function::closed_form(&Problem::paper(), order, Effort::Quick).unwrap();
        assert_same_kernel(kernel, &function.tape());
    });
    assert!(checked.count() > 0);
}

#[test]
fn the_control() {
    assert_same_kernel(&epicycle_generated::CONTROL, &Function::control(Effort::Quick).tape());
}
