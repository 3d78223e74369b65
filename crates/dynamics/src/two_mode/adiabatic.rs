//! θ̇ and 2λ of a loop as bounded functions, for integrating in the interaction picture.

use epicycle_numerics::Error;
use epicycle_numerics::expression::{Derivatives, Graph};
use epicycle_numerics::functions::Functions;

use super::loops::control_fields;
use super::path::is_opposite;
use super::{Loop, Orientation, Path};

/// The complex outputs θ̇ and 2λ along a `path` of this loop, in units where Γ = 1.
pub fn adiabatic_functions(source: &(impl Loop + ?Sized), path: &Path) -> Result<Functions, Error> {
    if let Some(jump) = path.first_jump() {
        return Err(Error::new(format!(
            "θ̇ is infinite at the jump at {}",
            path.functions().place(jump)
        )));
    }
    let is_reversed = path.orientation() == Orientation::Reversed;
    let with_sign = |sign: f64| -> Result<Functions, Error> {
        let graph = Graph::default();
        let fraction = graph.fraction();
        let [delta_c, g_c] = control_fields(source, fraction, path.orientation());
        let detuning = (source.delta(fraction) - delta_c) / source.gamma() + 0.5 * fraction.i();
        let g = (source.g(fraction) + g_c) / source.gamma();
        let (square, mut slopes) = (detuning * detuning + g * g, Derivatives::by(fraction));
        let turning = g * slopes.of(detuning).0 - detuning * slopes.of(g).0;
        graph.complex_output(
            "θ̇",
            turning / square / (path.duration() * if is_reversed { -2.0 } else { 2.0 }),
        );
        graph.complex_output("λ", 2.0 * sign * square.sqrt());
        let functions = Functions::new(graph, source.duration())?;
        Ok(if is_reversed { functions.reversed() } else { functions })
    };
    let functions = with_sign(1.0)?;
    match is_opposite(functions.complex_values(2, &[0.0])[0], path.points(&[0.0])?[0].lambda) {
        true => with_sign(-1.0),
        false => Ok(functions),
    }
}
