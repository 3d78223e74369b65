//! Splits a tape by the powers of E, so that each output is a slow coefficient.

use crate::input::Input;
use crate::tape::{Instruction, Operation, Tape};

/// It gives up if the tape grows by more than this factor.
const GROWTH_LIMIT: usize = 8;

/// A tape that reads neither E nor 1/E.
pub(crate) struct Split {
    pub(crate) inputs: Vec<Input>,
    pub(crate) tape: Tape,
    /// For each of its outputs, the original output and the power of E that it multiplies there.
    pub(crate) places: Vec<(usize, i32)>,
}

/// The value that multiplies each power, by rising power.
type Laurent = Vec<(i32, u32)>;

/// Values are numbered as the slots of the inputs and the one are, and then by the operation that gives them.
struct Recorder {
    one: u32,
    operations: Vec<Operation>,
}

impl Split {
    pub(crate) fn new(tape: &Tape, inputs: &[Input], outputs: usize) -> Option<Self> {
        let power = |input: &Input| {
            i32::from(*input == Input::Phase) - i32::from(*input == Input::InversePhase)
        };
        let slow = Vec::from_iter(inputs.iter().filter(|input| power(input) == 0).cloned());
        let (mut recorder, mut places) =
            (Recorder { one: slow.len() as u32, operations: Vec::new() }, 0..);
        let value = |input: &Input| match power(input) {
            0 => vec![(0, places.next().unwrap_or(0))],
            power => vec![(power, recorder.one)],
        };
        let mut slots = Vec::from_iter(inputs.iter().map(value).chain([vec![(0, recorder.one)]]));
        slots.resize(tape.slots().max(inputs.len() + 1 + outputs), Laurent::new());
        let limit = GROWTH_LIMIT * tape.instructions().count();
        for Instruction { target, operation } in tape.instructions() {
            slots[*target as usize] = recorder.split(operation, &slots);
            if recorder.operations.len() > limit {
                return None;
            }
        }
        let results = slots[inputs.len() + 1..][..outputs].iter().enumerate();
        let (places, values): (Vec<_>, Vec<_>) = results
            .flat_map(|(output, terms)| {
                terms.iter().map(move |&(power, value)| ((output, power), value))
            })
            .unzip();
        Some(Self { tape: recorder.allocated(&slow, &values), inputs: slow, places })
    }
}

impl Recorder {
    fn record(&mut self, operation: Operation) -> u32 {
        self.operations.push(operation);
        self.one + self.operations.len() as u32
    }

    fn split(&mut self, operation: &Operation, slots: &[Laurent]) -> Laurent {
        let (of, one, nothing) =
            (|slot: u32| &slots[slot as usize], &vec![(0, self.one)], &Laurent::new());
        let (sum, factor, a, b) = match *operation {
            Operation::Add(a, b) => (of(a), 1.0, of(b), one),
            Operation::Sub(a, b) => (of(a), -1.0, of(b), one),
            Operation::Mul(a, b) => (nothing, 1.0, of(a), of(b)),
            Operation::AddProduct(a, b, c) => (of(a), 1.0, of(b), of(c)),
            Operation::SubProduct(a, b, c) => (of(a), -1.0, of(b), of(c)),
            Operation::Scale(factor, a) => (nothing, factor, of(a), one),
            Operation::AddScaled(a, factor, b) => (of(a), factor, of(b), one),
            Operation::TimesI(a) => {
                return of(a)
                    .iter()
                    .map(|&(power, value)| (power, self.record(Operation::TimesI(value))))
                    .collect();
            }
        };
        let mut sum = sum.clone();
        for (&(m, x), &(n, y)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            match sum.binary_search_by_key(&(m + n), |term| term.0) {
                Ok(place) => sum[place].1 = self.term(Some(sum[place].1), factor, x, y),
                Err(place) => sum.insert(place, (m + n, self.term(None, factor, x, y))),
            }
        }
        sum
    }

    /// `sum` + `factor`·x·y. Unless x or y is the one, the factor is ±1.
    fn term(&mut self, sum: Option<u32>, factor: f64, x: u32, y: u32) -> u32 {
        let alone = [(x, y), (y, x)].into_iter().find(|pair| pair.0 == self.one).map(|pair| pair.1);
        match (sum, alone) {
            (None, Some(x)) if factor == 1.0 => x,
            (None, Some(x)) => self.record(Operation::Scale(factor, x)),
            (Some(sum), Some(x)) => self.record(Operation::AddScaled(sum, factor, x)),
            (Some(sum), None) if factor == 1.0 => self.record(Operation::AddProduct(sum, x, y)),
            (Some(sum), None) => self.record(Operation::SubProduct(sum, x, y)),
            (None, None) => {
                let product = self.record(Operation::Mul(x, y));
                self.term(None, factor, product, self.one)
            }
        }
    }

    /// A tape that gives the `outputs`, and prepares what depends only on t = 0. A slot is used again
    /// once its value has been read for the last time.
    fn allocated(self, inputs: &[Input], outputs: &[u32]) -> Tape {
        let first = self.one + 1;
        let is_start = |input: &Input| matches!(input, Input::Start { .. });
        let mut at_start = Vec::from_iter(inputs.iter().map(is_start).chain([true]));
        for operation in &self.operations {
            at_start.push(operation.operands().all(|value| at_start[value as usize]));
        }
        let (early, late): (Vec<_>, Vec<_>) =
            (first..).zip(&self.operations).partition(|step| at_start[step.0 as usize]);
        // The value that reads each for the last time. What is prepared must last for all points.
        let mut last_readers = vec![None; at_start.len()];
        for &(reader, operation) in early.iter().chain(&late) {
            for value in operation.operands() {
                last_readers[value as usize] = Some(reader).filter(|_| {
                    value >= first && at_start[value as usize] == at_start[reader as usize]
                });
            }
        }
        outputs.iter().for_each(|&value| last_readers[value as usize] = None);
        let (mut slots, mut free, mut unused) =
            (Vec::from_iter(0..at_start.len() as u32), Vec::new(), first + outputs.len() as u32..);
        let mut instruction = |(result, operation): (u32, &Operation)| {
            for value in operation.operands() {
                if last_readers[value as usize].take_if(|reader| *reader == result).is_some() {
                    free.push(slots[value as usize]);
                }
            }
            let target = free.pop().or_else(|| unused.next()).unwrap_or(0);
            slots[result as usize] = target;
            let operation = operation.map(|value| slots[value as usize], |factor| *factor);
            Instruction { target, operation }
        };
        let [prepare, mut run] =
            [early, late].map(|steps| Vec::from_iter(steps.into_iter().map(&mut instruction)));
        let copy = |(target, &value): (u32, &u32)| Instruction {
            target,
            operation: Operation::Scale(1.0, slots[value as usize]),
        };
        run.extend((first..).zip(outputs).map(copy));
        Tape::new(prepare, run)
    }
}
