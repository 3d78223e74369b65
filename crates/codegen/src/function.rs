//! Named polynomials as one optimised program.

use std::collections::BTreeSet;

use epicycle_kernel::Kernel;
use epicycle_symbolic::{Polynomial, Problem, Variable, paper};

use crate::emit;
use crate::name::Name;
use crate::program::Program;
use crate::{Cost, Effort, Error};

/// An optimised program for some polynomials, to run as a tape or to write as Rust or C.
///
/// Secular integrals become inputs, numbered in their sorted order. A negative power of a symbol
/// `a` reads the input `1/a`.
#[derive(Debug, Clone)]
pub struct Function {
    title: String,
    program: Program,
}

impl Function {
    /// Optimises the polynomials, which become outputs with the given names. The `title` heads the
    /// comment of generated code.
    ///
    /// # Errors
    ///
    /// If a coefficient is out of the range of `f64`.
    pub fn new<'a>(
        title: &str,
        outputs: impl IntoIterator<Item = (impl Into<String>, &'a Polynomial)>,
        effort: Effort,
    ) -> Result<Self, Error> {
        let outputs: Vec<_> =
            outputs.into_iter().map(|(name, value)| (name.into(), value)).collect();
        let integrals: BTreeSet<_> =
            outputs.iter().flat_map(|(_, value)| value.integrals()).collect();
        let program =
            Program::new(&outputs, &Vec::from_iter(integrals), effort.moves()).rounded()?;
        Ok(Self { title: title.to_owned(), program })
    }

    /// Derives and optimises the closed form of `problem` through `order`, each order by itself.
    ///
    /// For N = `order` the outputs are `p1` to `pN`, `q1` to `qN`, and then the secular density
    /// from `density2` to order N + 1. Each is named by its order in 1/t_f, even if it is zero.
    ///
    /// # Errors
    ///
    /// If the problem has no closed form, or a coefficient is out of the range of `f64`.
    pub fn closed_form(problem: &Problem, order: usize, effort: Effort) -> Result<Self, Error> {
        let form = problem.closed_form(order)?;
        let mut outputs = Vec::new();
        for (name, series, first) in
            [("p", form.p, 1), ("q", form.q, 1), ("density", form.density, 2)]
        {
            for n in (first..).take(order) {
                outputs.push((format!("{name}{n}"), series.filtered(|term| term.order() == n)));
            }
        }
        let title = format!("The closed form through order {order}, order by order.");
        Self::new(&title, outputs.iter().map(|(name, value)| (name, value)), effort)
    }

    /// Derives and optimises the paper's control W_I, per unit Δ_c and per unit g_c.
    ///
    /// The outputs are the coefficients of σz, σ₊ and σ₋: `delta_z`, `delta_+`, `delta_-`, `g_z`,
    /// `g_+` and `g_-`. The inputs are E, 1/E, and the symbols `1/lambda`, `detuning` (Δ + iΓ/2)
    /// and `g`.
    pub fn control(effort: Effort) -> Self {
        let control = paper::control();
        let mut outputs = Vec::new();
        for (name, field) in [("delta", paper::DETUNING_CONTROL), ("g", paper::COUPLING_CONTROL)] {
            let field = Variable::symbol(field);
            for (axis, place) in [('z', (0, 0)), ('+', (0, 1)), ('-', (1, 0))] {
                let part = control[place].filtered(|term| term.power_of(&field) == 1);
                outputs.push((
                    format!("{name}_{axis}"),
                    &part * &Polynomial::power(field.clone(), -1),
                ));
            }
        }
        let title = "The control in the interaction picture, per unit of each control field.";
        Self::new(title, outputs.iter().map(|(name, value)| (name, value)), effort)
            .expect("the coefficients of a rotation are small")
    }

    /// The operations for one point.
    pub fn cost(&self) -> Cost {
        self.program.cost()
    }

    /// A kernel that interprets the program.
    pub fn tape(&self) -> Kernel {
        self.program.tape()
    }

    /// Rust for a `pub static` of type `Kernel`, called `name` in capitals.
    ///
    /// # Errors
    ///
    /// Unless `name` is made of ASCII letters, digits and single underscores, from a letter.
    pub fn rust(&self, name: &str) -> Result<String, Error> {
        Ok(emit::rust::function(&self.program, &self.title, Name::new(name)?))
    }

    /// A C header with the function `epicycle_NAME_evaluate`.
    ///
    /// # Errors
    ///
    /// As for [`rust`](Self::rust).
    pub fn c(&self, name: &str) -> Result<String, Error> {
        Ok(emit::c::function(&self.program, &self.title, Name::new(name)?))
    }
}
