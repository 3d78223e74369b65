//! Runs the chosen method on one path, or chooses one.

use std::sync::OnceLock;

use epicycle_kernel::Kernel;
use epicycle_numerics::{Error, require_positive, require_within};
use num_complex::Complex64;

use super::exact::Exact;
use super::series::Series;
use super::{Estimate, Flow, Method, RELIABLE, Settings, dyson};
use crate::two_mode::Path;

/// The orders of the compiled closed forms: a quick one, which runs on half the nodes, and an
/// accurate one.
const ORDERS: [usize; 2] = [9, Settings::COMPILED_ORDER];

/// The work of trying each of those, and of finding the complex zeros of λ, for each panel of the
/// path. It is doubled, since a try may fail.
const SERIES_WORK: [f64; 2] = [8e3, 2e4];
const ZEROS_WORK: f64 = 1e5;

/// Each panel holds some 30 kB of terms.
const SERIES_PANEL_LIMIT: usize = 100_000;

/// The most work that is spent on measuring the error of a Dyson series.
const JUDGING_WORK: f64 = 2e9;

/// The flows of one path at fixed fractions of t_f, from [`prepare`](crate::two_mode::Solver::prepare).
///
/// What does not depend on the duration is computed once, so a sweep over T only rescales the terms
/// of a series. Several threads may share it.
#[derive(Debug)]
pub struct Simulation<'a> {
    settings: Settings<'a>,
    path: &'a Path,
    /// How many of the times are 0.
    at_start: usize,
    /// The others.
    times: Vec<f64>,
    /// θ at 0 and at `times`.
    angles: Vec<Complex64>,
    series: [OnceLock<Series<'a>>; 2],
}

/// Flows with their method and its bits.
type Outcome = (Vec<Estimate>, Method, usize);

impl<'a> Simulation<'a> {
    pub(super) fn new(
        settings: Settings<'a>,
        path: &'a Path,
        times: &[f64],
    ) -> Result<Self, Error> {
        require_within(times)?;
        if !times.is_sorted() {
            return Err(Error::new("the times must be in rising order"));
        }
        let at_start = times.partition_point(|&time| time == 0.0);
        let times = times[at_start..].to_vec();
        let angles = path.angles(&[&[0.0], &*times].concat());
        Ok(Self { settings, path, at_start, times, angles, series: Default::default() })
    }

    /// The flows if the same path is run in the time `duration` = Γt_f.
    pub fn flows(&self, duration: f64) -> Result<Vec<Flow>, Error> {
        require_positive("the duration", duration)?;
        let (estimates, method, bits) = self.run(duration)?;
        if !estimates.iter().all(Estimate::is_finite) {
            return Err(Error::new(format!(
                "the {method} method gives no finite flow on this loop at Γt_f = {duration:?}"
            )));
        }
        let first_kink = self.path.functions().kinks().next().filter(|_| method != Method::Exact);
        let flow = |(estimate, (&time, &angle)): (&Estimate, (&f64, &Complex64))| Flow {
            time,
            matrix: estimate.matrix,
            log_scale: estimate.log_scale,
            error_estimate: estimate.error,
            reliable: estimate.error <= RELIABLE
                && (self.path.is_uncoupled() || first_kink.is_none_or(|kink| time < kink)),
            method,
            order: estimate.order,
            bits,
            angles: [self.angles[0], angle],
        };
        let start =
            std::iter::repeat_n((&Estimate::IDENTITY, (&0.0, &self.angles[0])), self.at_start);
        let later = estimates.iter().zip(self.times.iter().zip(&self.angles[1..]));
        Ok(start.chain(later).map(flow).collect())
    }

    fn run(&self, duration: f64) -> Result<Outcome, Error> {
        let Settings { method, tolerance, work_limit, .. } = self.settings;
        let named = if method == Method::Auto { Method::Series } else { method };
        if self.times.is_empty() {
            return Ok((Vec::new(), named, 53));
        }
        // Two entries are exactly zero, which no integration could show, and Φ₀ is the whole flow.
        if self.path.is_uncoupled() {
            return Ok((self.series(0).uncoupled(duration, tolerance), named, 53));
        }
        match method {
            Method::Auto => self.cheapest(duration, work_limit),
            Method::Exact => self.integrate(&self.exact(duration, work_limit)),
            Method::Series | Method::Dyson
                if self.path.mesh().edges().len() > SERIES_PANEL_LIMIT =>
            {
                Err(Error::new(format!(
                    "the loop has too much detail for the {method} method; use exact"
                )))
            }
            Method::Series => {
                let flows = self.series(1).flows(duration, tolerance, self.settings.order)?;
                Ok((flows, method, 53))
            }
            Method::Dyson => Ok((self.dyson(duration)?, method, 53)),
        }
    }

    /// Its error is measured against the best flow to be had cheaply.
    fn dyson(&self, duration: f64) -> Result<Vec<Estimate>, Error> {
        let series = self.settings.dyson.or(epicycle_generated::dyson(4, 4));
        let series = series.expect("K = N = 4 is compiled");
        let flows = dyson::flows(series, self.path, &self.times, duration)?;
        let Ok((better, ..)) = self.cheapest(duration, JUDGING_WORK) else { return Ok(flows) };
        Ok(flows.iter().zip(&better).map(|(flow, better)| flow.judged_by(better)).collect())
    }

    fn cheapest(&self, duration: f64, work_limit: f64) -> Result<Outcome, Error> {
        let (exact, tolerance) = (self.exact(duration, work_limit), self.settings.tolerance);
        let panels = (self.path.mesh().edges().len() - 1 + self.times.len() / 32) as f64;
        let mut best = None;
        if self.path.functions().kinks().next().is_some_and(|kink| Some(&kink) <= self.times.last())
        {
            return self.integrate(&exact);
        }
        for (which, work) in [(0, SERIES_WORK[0]), (1, SERIES_WORK[1]), (1, ZEROS_WORK)] {
            if exact.is_cheaper_than(work * panels) {
                break;
            }
            let flows = self.series(which).best(duration, tolerance, work == ZEROS_WORK);
            if Estimate::worst(&flows) <= tolerance {
                return Ok((flows, Method::Series, 53));
            }
            best = Some((flows, Method::Series, 53));
        }
        match (self.integrate(&exact), best) {
            (Ok(exact), Some(series)) if Estimate::worst(&series.0) < Estimate::worst(&exact.0) => {
                Ok(series)
            }
            (Err(_), Some(series)) if Estimate::worst(&series.0) <= RELIABLE => Ok(series),
            (outcome, _) => outcome,
        }
    }

    fn integrate(&self, exact: &Exact) -> Result<Outcome, Error> {
        let (flows, bits) = exact.run(self.settings.progress)?;
        Ok((flows, Method::Exact, bits))
    }

    fn exact(&self, duration: f64, work_limit: f64) -> Exact<'_> {
        let Self { path, times, angles, .. } = self;
        Exact { path, times, angles, duration, tolerance: self.settings.tolerance, work_limit }
    }

    fn series(&self, which: usize) -> &Series<'a> {
        self.series[which].get_or_init(|| {
            let compiled: Option<&Kernel> = epicycle_generated::closed_form(ORDERS[which]);
            let kernel = self.settings.closed_form.filter(|_| which == 1).or(compiled);
            let coarse = (which == 0).then(|| self.path.mesh().coarsened());
            let mesh = coarse.as_ref().unwrap_or(self.path.mesh());
            Series::new(self.path, mesh, &self.times, kernel.expect("both orders are compiled"))
        })
    }
}
