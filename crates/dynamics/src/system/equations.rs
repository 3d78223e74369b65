//! From a system to the linear equation that is integrated.

use epicycle_numerics::expression::Graph;
use epicycle_numerics::functions::Functions;
use epicycle_numerics::{Error, Expr, require_positive};

use super::{Operator, System};
use crate::Orientation;
use crate::integrator::{Equation, Term};

const SIZE_LIMIT: usize = 32;
const OPEN_SIZE_LIMIT: usize = 8;
const CHANNEL_LIMIT: usize = 128;

/// A system, checked and bounded.
pub(super) struct Equations {
    /// Of the state, or for an open system of the density matrix, row by row.
    pub(super) equation: Equation,
    /// The initial value of that, as complex outputs.
    pub(super) initial: Option<Functions>,
    /// The number of levels.
    pub(super) levels: usize,
    pub(super) is_open: bool,
}

impl Equations {
    pub(super) fn new(
        system: &(impl System + ?Sized),
        orientation: Orientation,
    ) -> Result<Self, Error> {
        match (orientation == Orientation::Reversed).then(|| system.bare_and_mirrored()) {
            Some(Some([_, mirrored])) => Self::as_stated(&*mirrored, orientation),
            _ => Self::as_stated(system, orientation),
        }
    }

    fn as_stated(system: &(impl System + ?Sized), orientation: Orientation) -> Result<Self, Error> {
        require_positive("the duration", system.duration())?;
        let graph = Graph::default();
        let fraction = graph.fraction();
        let hamiltonian = system.hamiltonian(fraction);
        graph.label("hamiltonian");
        let jumps = system.jumps(fraction);
        graph.label("jumps");
        let noise = system.noise(fraction);
        graph.label("noise");
        let (levels, is_open) = (hamiltonian.len(), jumps.len() + noise.len() > 0);
        require_shapes(&hamiltonian, &jumps, &noise)?;

        let mut turned = graph.memoised(|entry| -entry.i() * entry);
        let drift = hamiltonian
            .iter()
            .map(|row| row.iter().map(|&entry| turned(entry)).collect())
            .collect();
        let generator: Operator = if is_open { liouvillian(drift, &jumps, &noise) } else { drift };
        graph.label("hamiltonian");
        let (duration, mut terms) = (system.exact_duration(fraction), Vec::new());
        let mut parts = graph.memoised(|entry| [entry.re() * duration, entry.im() * duration]);
        for (row, entries) in generator.iter().enumerate() {
            for (column, &entry) in entries
                .iter()
                .enumerate()
                .filter(|&(column, &entry)| column == row || !graph.is_zero(entry))
            {
                terms.push(Term {
                    row,
                    column,
                    output: 2 * terms.len(),
                    phase: 0,
                    harmonic: 0,
                    factor: None,
                });
                parts(entry).into_iter().for_each(|part| graph.output("hamiltonian", part));
            }
        }
        let size = generator.len();
        drop((turned, parts));
        let functions = Functions::new(graph, system.duration())?;
        let functions =
            if orientation == Orientation::Reversed { functions.reversed() } else { functions };
        let equation = Equation {
            functions,
            size,
            terms,
            rates: Vec::new(),
            scale: 1.0,
            sampled: Default::default(),
        };
        Ok(Self { equation, initial: initial(system, levels, is_open)?, levels, is_open })
    }
}

/// Refuses all but square matrices of one size within the limits, which are given by their rows.
pub(super) fn require_shapes<T>(
    hamiltonian: &[Vec<T>],
    jumps: &[Vec<Vec<T>>],
    noise: &[Vec<Vec<T>>],
) -> Result<(), Error> {
    let (size, channels) = (hamiltonian.len(), jumps.len() + noise.len());
    let refusal = |cause: String| Err(Error::new(cause));
    if !(1..=SIZE_LIMIT).contains(&size) {
        return refusal(format!(
            "`hamiltonian` has {size} rows, but it must have 1 to the limit of {SIZE_LIMIT}"
        ));
    }
    if channels > 0 && size > OPEN_SIZE_LIMIT {
        return refusal(format!(
            "`hamiltonian` has {size} rows, but with jumps or noise the limit is {OPEN_SIZE_LIMIT}"
        ));
    }
    if channels > CHANNEL_LIMIT {
        return refusal(format!(
            "there are {channels} jumps and noises, past the limit of {CHANNEL_LIMIT}"
        ));
    }
    let numbered = |kind: &'static str| {
        move |(index, rows)| (format!("operator {} of `{kind}`", index + 1), Vec::as_slice(rows))
    };
    let others = jumps
        .iter()
        .enumerate()
        .map(numbered("jumps"))
        .chain(noise.iter().enumerate().map(numbered("noise")));
    for (name, rows) in [("`hamiltonian`".to_owned(), hamiltonian)].into_iter().chain(others) {
        if rows.len() != size {
            return refusal(format!(
                "{name} has {} rows, but `hamiltonian` has {size}",
                rows.len()
            ));
        }
        if let Some(row) = rows.iter().position(|row| row.len() != size) {
            return refusal(format!(
                "{name} must be square: it has {size} rows, but row {} has {} entries",
                row + 1,
                rows[row].len()
            ));
        }
    }
    Ok(())
}

/// The generator of ρ, row by row: dρ/dt = Kρ + ρK† + ΣJρJ† over the jumps and noises J, where
/// K = −iH − ΣL†L/2 − ΣV²/2. The `drift` is −iH.
fn liouvillian<'a>(
    mut drift: Operator<'a>,
    jumps: &[Operator<'a>],
    noise: &[Operator<'a>],
) -> Operator<'a> {
    let (size, zero) = (drift.len(), drift[0][0].constant(0.0));
    let sum = |terms: &mut dyn Iterator<Item = Expr<'a>>| terms.fold(zero, |sum, term| sum + term);

    for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
        let of_jumps = jumps.iter().flat_map(|jump| jump.iter().map(|row| row[i].conj() * row[j]));
        let of_noise = noise.iter().flat_map(|noise| (0..size).map(|k| noise[i][k] * noise[k][j]));
        drift[i][j] = drift[i][j] - sum(&mut of_jumps.chain(of_noise)) / 2.0;
    }
    let entry = |row: usize, column: usize| {
        let ((a, b), (c, d)) = ((row / size, row % size), (column / size, column % size));
        let drifts = [(b == d).then(|| drift[a][c]), (a == c).then(|| drift[b][d].conj())];
        sum(&mut drifts
            .into_iter()
            .flatten()
            .chain(jumps.iter().chain(noise).map(|jump| jump[a][c] * jump[b][d].conj())))
    };
    (0..size * size)
        .map(|row| (0..size * size).map(|column| entry(row, column)).collect())
        .collect()
}

fn initial(
    system: &(impl System + ?Sized),
    levels: usize,
    is_open: bool,
) -> Result<Option<Functions>, Error> {
    let graph = Graph::default();
    let Some(state) = system.initial(graph.fraction()) else {
        return if is_open {
            Err(Error::new("a system with jumps or noise needs an `initial` state"))
        } else {
            Ok(None)
        };
    };
    if state.len() != levels {
        return Err(Error::new(format!(
            "`initial` has {} entries, but `hamiltonian` has {levels} rows",
            state.len()
        )));
    }
    for &amplitude in &state {
        match is_open {
            true => state
                .iter()
                .for_each(|other| graph.complex_output("initial", amplitude * other.conj())),
            false => graph.complex_output("initial", amplitude),
        }
    }
    if !graph.is_constant() {
        return Err(Error::new("`initial` must be constant, but it depends on `t`"));
    }
    let outputs = 2 * if is_open { levels * levels } else { levels };
    let functions = Functions::new(graph, system.duration())?;
    // A parameter has no value yet, so it passes.
    let noise = f64::EPSILON * functions.bounds(0).rounding;
    if (0..outputs)
        .step_by(2)
        .all(|output| functions.complex_values(output, &[0.0])[0].l1_norm() <= noise)
    {
        return Err(Error::new("`initial` is zero, so there is nothing to evolve"));
    }
    Ok(Some(functions))
}
