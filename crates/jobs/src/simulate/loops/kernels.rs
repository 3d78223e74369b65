//! Derives the kernels of orders that are not compiled in.

use epicycle_codegen::{Effort, Function};
use epicycle_kernel::{Expansion, Kernel};
use epicycle_runtime::{Method, Solver};
use epicycle_symbolic::{Orders, Problem};

use crate::eval::{Kind, expansion};
use crate::simulate::Options;
use crate::{Error, Progress};

#[derive(Default)]
pub(super) struct Kernels {
    closed_form: Option<Kernel>,
    dyson: Option<Expansion>,
}

impl Kernels {
    pub(super) fn new(
        options: &Options,
        orders: Orders,
        progress: Progress,
    ) -> Result<Self, Error> {
        let mut kernels = Self::default();
        if options.method == Method::Series && orders.order() > Solver::COMPILED_ORDER {
            progress("deriving the closed form");
            let order = orders.order();
            kernels.closed_form =
                Some(Function::closed_form(&Problem::paper(), order, Effort::Quick)?.tape());
        } else if options.method == Method::Dyson {
            kernels.dyson = Some(expansion(&Problem::paper(), Kind::Dyson, orders, progress)?);
        }
        Ok(kernels)
    }

    pub(super) fn solver(&self, options: &Options) -> Solver<'_> {
        let solver = Solver::new(options.method).with_tolerance(options.tolerance);
        let solver = options.order.map_or(solver, |order| solver.with_order(order));
        let solver = self.closed_form.iter().fold(solver, Solver::with_closed_form);
        self.dyson.iter().fold(solver, Solver::with_dyson)
    }
}
