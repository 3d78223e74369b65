//! The variables of the series: v = θ̇/(2iλ) and its derivatives by x = 2iΛ.

use epicycle_evaluation::{Derivatives, Source, append_phase_derivatives};
use epicycle_numerics::Error;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::number::with_simd;
use epicycle_numerics::number::{Cx, Field, LANES, Lanes, keep_lanes};
use epicycle_numerics::quadrature::{Integral, Mesh};
use epicycle_numerics::taylor::series;
use num_complex::Complex64;

use super::{DELTA, G, Path, factors};

/// Values over a list of times.
pub(crate) struct Jets {
    /// The continued λ.
    pub(crate) eigenvalues: Vec<Complex64>,
    /// Row n is v_n.
    pub(crate) derivatives: Vec<Vec<Complex64>>,
}

impl Path {
    /// λ and the first `count` of v, dv/dx, … at times within the loop, if it lasts `duration`.
    /// The cost is linear in the number of times if they are sorted.
    pub(crate) fn jets(&self, times: &[f64], count: usize, duration: f64) -> Jets {
        let column = |_| Vec::with_capacity(times.len() + LANES);
        let mut jets =
            Jets { eigenvalues: column(0), derivatives: (0..count).map(column).collect() };
        let terms = count.max(1);
        let mut expander = self.functions.expander(terms + 1, &Lanes::ZERO);
        let mut series = Workspace::new(terms);
        let mut node = 0;
        with_simd(
            #[inline(always)]
            || {
                for (run, piece) in self.functions.runs(times, LANES) {
                    let at = Lanes::padded(&times[run.clone()]);
                    let mut nearby = Cx::ZERO;
                    for lane in 0..LANES {
                        node = self.mesh.node_near(at.0[lane], node);
                        let known = self.phase.integrand()[node];
                        (nearby.re.0[lane], nearby.im.0[lane]) = (known.re, known.im);
                    }
                    expander.expand(&at, &at.like(1.0), terms + 1, piece);
                    let [a, b] = factors(&expander, 0);
                    let root = a.times(&b).either_root();
                    let side = root.re.times(&nearby.re).plus_product(&root.im, &nearby.im);
                    let eigenvalue = root.times_real(&side.map(|side| 1f64.copysign(side)));
                    eigenvalue.append_to(&mut jets.eigenvalues, run.len());

                    series.expand(expander.output(DELTA), expander.output(G), a.times(&b));
                    let inverse_speed = eigenvalue.reciprocal().times_i().scaled(-0.5 / duration);
                    let rows = &mut jets.derivatives;
                    append_phase_derivatives(
                        &mut series.slope[..count],
                        (&inverse_speed, &series.shape),
                        rows,
                        run.len(),
                    );
                }
            },
        );
        jets
    }
}

/// The Taylor series from which the jets follow, with room for one run of lanes.
struct Workspace {
    /// λ² = Δ² + g² + iΔ − 1/4.
    square: Vec<Cx<Lanes>>,
    /// [gΔ′ − (Δ + i/2)g′]/2.
    numerator: Vec<Cx<Lanes>>,
    /// θ′, which is that over λ².
    slope: Vec<Cx<Lanes>>,
    /// λ(0)/λ.
    shape: Vec<Cx<Lanes>>,
    real: [Vec<Lanes>; 4],
}

impl Workspace {
    fn new(terms: usize) -> Self {
        let [square, numerator, slope, shape] = [(); 4].map(|()| vec![Cx::ZERO; terms]);
        Self { square, numerator, slope, shape, real: [(); 4].map(|()| vec![Lanes::ZERO; terms]) }
    }

    /// `square` is λ²(0), taken from the factors because they keep its digits.
    #[inline(always)]
    fn expand(&mut self, delta: &[Lanes], g: &[Lanes], square: Cx<Lanes>) {
        let [first, second, delta_slope, g_slope] = &mut self.real;
        series::square(first, delta);
        series::square(second, g);
        for (k, term) in self.square.iter_mut().enumerate() {
            *term = Cx { re: first[k].plus(&second[k]), im: delta[k] };
            keep_lanes(term);
        }
        self.square[0] = square;

        series::derivative(delta_slope, delta);
        series::derivative(g_slope, g);
        series::multiply(first, g, delta_slope);
        series::multiply(second, delta, g_slope);
        for (k, term) in self.numerator.iter_mut().enumerate() {
            *term = Cx { re: first[k].minus(&second[k]).scaled(0.5), im: g_slope[k].scaled(-0.25) };
            keep_lanes(term);
        }
        series::divide(&mut self.slope, &self.numerator, &self.square);
        series::relative_power(&mut self.shape, &self.square, -0.5);
    }
}

impl Source for Path {
    fn require_functions(&self, names: &[&str]) -> Result<(), Error> {
        match names {
            [_] => Ok(()),
            _ => {
                Err(Error::new("a loop gives one slow function, θ̇, and this expansion has several"))
            }
        }
    }

    fn derivatives(&self, counts: &[usize], times: &[f64], duration: f64) -> Derivatives {
        vec![self.jets(times, counts[0], duration).derivatives]
    }

    fn rates(&self, times: &[f64]) -> Vec<Complex64> {
        self.jets(times, 0, 1.0).eigenvalues
    }

    fn phase(&self) -> (&Integral, f64) {
        (&self.phase, 2.0)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn functions(&self) -> &Functions {
        &self.functions
    }
}
