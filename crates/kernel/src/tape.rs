//! Programs that are interpreted instead of compiled.

use crate::batch::Program;
use crate::lane::Lane;

/// How many lanes a tape works on per instruction. More would spread the cost of decoding
/// further, but push the slots of a long tape out of the cache.
pub(crate) const DEPTH: usize = 4;

/// One step of complex arithmetic on the slots with the given numbers, with real factors of type `K`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation<K = f64> {
    /// a + b.
    Add(u32, u32),
    /// a − b.
    Sub(u32, u32),
    /// a·b.
    Mul(u32, u32),
    /// a + b·c.
    AddProduct(u32, u32, u32),
    /// a − b·c.
    SubProduct(u32, u32, u32),
    /// k·a.
    Scale(K, u32),
    /// a + k·b.
    AddScaled(u32, K, u32),
    /// i·a.
    TimesI(u32),
}

impl<K> Operation<K> {
    /// The slots that it reads.
    pub fn operands(&self) -> impl Iterator<Item = u32> + use<K> {
        let (slots, count) = match *self {
            Self::Scale(_, a) | Self::TimesI(a) => ([a; 3], 1),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::AddScaled(a, _, b) => {
                ([a, b, b], 2)
            }
            Self::AddProduct(a, b, c) | Self::SubProduct(a, b, c) => ([a, b, c], 3),
        };
        slots.into_iter().take(count)
    }

    /// The same step on other slots, with its factor converted.
    pub fn map<J>(&self, slot: impl Fn(u32) -> u32, factor: impl FnOnce(&K) -> J) -> Operation<J> {
        match *self {
            Self::Add(a, b) => Operation::Add(slot(a), slot(b)),
            Self::Sub(a, b) => Operation::Sub(slot(a), slot(b)),
            Self::Mul(a, b) => Operation::Mul(slot(a), slot(b)),
            Self::AddProduct(a, b, c) => Operation::AddProduct(slot(a), slot(b), slot(c)),
            Self::SubProduct(a, b, c) => Operation::SubProduct(slot(a), slot(b), slot(c)),
            Self::Scale(ref k, a) => Operation::Scale(factor(k), slot(a)),
            Self::AddScaled(a, ref k, b) => Operation::AddScaled(slot(a), factor(k), slot(b)),
            Self::TimesI(a) => Operation::TimesI(slot(a)),
        }
    }
}

/// An operation, and the slot that takes its result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instruction<K = f64> {
    /// The slot that is written. It may be one of those that are read.
    pub target: u32,
    /// What is computed.
    pub operation: Operation<K>,
}

/// A program as data.
#[derive(Debug, Clone, PartialEq)]
pub struct Tape {
    prepare: Vec<Instruction>,
    run: Vec<Instruction>,
    slots: usize,
}

impl Tape {
    /// A tape with the two sections that the [module](crate::machine) describes.
    pub fn new(prepare: Vec<Instruction>, run: Vec<Instruction>) -> Self {
        let named = |step: &Instruction| step.operation.operands().fold(step.target, u32::max);
        let slots = prepare.iter().chain(&run).map(named).max().map_or(0, |last| last as usize + 1);
        Self { prepare, run, slots }
    }
}

impl<const N: usize> Program<N> for Tape {
    fn slots(&self) -> usize {
        self.slots
    }

    fn prepare<L: Lane>(&self, slots: &mut [[L; N]]) {
        interpret(&self.prepare, slots);
    }

    fn run<L: Lane>(&self, slots: &mut [[L; N]]) {
        interpret(&self.run, slots);
    }
}

fn interpret<L: Lane, const N: usize>(instructions: &[Instruction], slots: &mut [[L; N]]) {
    slots[0][0].enter(
        #[inline(always)]
        move || {
            for &Instruction { target, operation } in instructions {
                // Each arm has its own loop over the lanes, so that they share one decoding.
                macro_rules! each {
                    (|$($operand:ident),*| $result:expr) => {
                        for lane in 0..N {
                            $(let $operand = slots[$operand as usize][lane];)*
                            slots[target as usize][lane] = $result;
                        }
                    };
                }
                match operation {
                    Operation::Add(a, b) => each!(|a, b| a.add(b)),
                    Operation::Sub(a, b) => each!(|a, b| a.sub(b)),
                    Operation::Mul(a, b) => each!(|a, b| a.mul(b)),
                    Operation::AddProduct(a, b, c) => each!(|a, b, c| a.add_product(b, c)),
                    Operation::SubProduct(a, b, c) => each!(|a, b, c| a.sub_product(b, c)),
                    Operation::Scale(k, a) => each!(|a| a.scale(k)),
                    Operation::AddScaled(a, k, b) => each!(|a, b| a.add_scaled(k, b)),
                    Operation::TimesI(a) => each!(|a| a.times_i()),
                }
            }
        },
    );
}
