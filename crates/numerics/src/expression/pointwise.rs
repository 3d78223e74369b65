//! Plain values at fixed times, again and again for other inputs.
//!
//! Nothing here is bounded, so it serves a search whose result is judged elsewhere.

use num_complex::Complex64;

use super::{Expr, Kind, Operation, Tape};
use crate::number::Scalar;

type Column = Vec<Complex64>;

/// Expressions at a list of times that rise or fall, and of which the earliest is 0.
#[derive(Debug)]
pub struct Pointwise {
    tape: Tape,
    times: Vec<f64>,
    /// Of the nodes that no input reaches.
    fixed: Vec<Option<Column>>,
}

/// The values of the first few outputs.
pub struct Samples<'a> {
    source: &'a Pointwise,
    /// Empty for a fixed node.
    own: Vec<Column>,
}

#[doc(hidden)]
impl Expr<'_> {
    /// Whether both are the same as written.
    pub fn is_same(self, other: Self) -> bool {
        self.node == other.node
    }

    /// The real arguments of all roots and logarithms in its graph so far.
    pub fn radicands(self) -> Vec<Self> {
        let arguments =
            (0..self.graph.len()).filter_map(|node| match self.graph.get(node).operation {
                Operation::Root(argument) | Operation::Log(argument) => Some(argument),
                _ => None,
            });
        arguments
            .filter(|&node| self.graph.get(node).kind != Kind::Complex)
            .map(|node| Self { node, ..self })
            .collect()
    }

    /// A real function whose values a [`Pointwise`] is given later, in this place of its list.
    pub fn input(self, place: usize) -> Self {
        self.with(Operation::Variable(self.graph.fraction().node, place as u64))
    }
}

impl Pointwise {
    /// There must be an output. `duration` is t_f.
    pub fn new(outputs: &[Expr], times: Vec<f64>, duration: f64) -> Self {
        let nodes = Vec::from_iter(outputs.iter().map(|output| output.node));
        let tape = Tape { duration, ..outputs[0].graph.restricted(&nodes) };
        let mut all = Self { fixed: Vec::with_capacity(tape.nodes.len()), tape, times };
        for place in 0..all.tape.nodes.len() {
            let operation = all.tape.nodes[place].operation;
            let is_fixed = !matches!(operation, Operation::Variable(..))
                && operation.operands().all(|operand| all.fixed[operand].is_some());
            let operand = |node: usize| all.fixed[node].as_deref().unwrap_or_default();
            all.fixed.push(is_fixed.then(|| all.column(place, &[], operand)));
        }
        all
    }

    /// The first `count` outputs, given each input at each time.
    pub fn at(&self, inputs: &[Vec<f64>], count: usize) -> Samples<'_> {
        let end = self.tape.outputs[..count].iter().max().map_or(0, |last| last + 1);
        let mut samples = Samples { source: self, own: Vec::with_capacity(end) };
        for place in 0..end {
            samples.own.push(match self.fixed[place] {
                Some(_) => Column::new(),
                None => self.column(place, inputs, |node| samples.node(node)),
            });
        }
        samples
    }

    fn column<'a>(
        &self,
        place: usize,
        inputs: &[Vec<f64>],
        of: impl Fn(usize) -> &'a [Complex64],
    ) -> Column {
        use Operation::*;
        macro_rules! each {
            (|$x:ident: $a:ident| $value:expr) => {
                of($a).iter().map(|&$x| Complex64::from($value)).collect()
            };
            (|$x:ident: $a:ident, $y:ident: $b:ident| $value:expr) => {
                of($a).iter().zip(of($b)).map(|(&$x, &$y)| $value).collect()
            };
        }
        let constant = |value: f64| vec![value.into(); self.times.len()];
        let is_real = self.tape.nodes[place].kind == Kind::Real;
        match self.tape.nodes[place].operation {
            Fraction => self.times.iter().map(Complex64::from).collect(),
            Variable(_, input) => inputs[input as usize].iter().map(Complex64::from).collect(),
            Float(bits) => constant(f64::from_bits(bits)),
            Ratio(ratio) => constant(self.tape.ratios[ratio].1),
            Pi => constant(std::f64::consts::PI),
            Parameter => constant(f64::NAN),
            Add(a, b) => each!(|x: a, y: b| x + y),
            Subtract(a, b) => each!(|x: a, y: b| x - y),
            Multiply(a, b) => each!(|x: a, y: b| x * y),
            Divide(a, b) if is_real => each!(|x: a, y: b| (x.re / y.re).into()),
            Divide(a, b) => each!(|x: a, y: b| x / y),
            Exp(a) if is_real => each!(|x: a| x.re.exp()),
            Exp(a) => each!(|x: a| x.exp()),
            Sqrt(a) => each!(|x: a| x.sqrt()),
            Ln(a) => each!(|x: a| x.ln()),
            Atan(a, _) => each!(|x: a| x.re.atan()),
            Erf(a, _) => each!(|x: a| Scalar::erf(&x.re)),
            Sin(a) => each!(|x: a| if is_real { x.re.sin().into() } else { x.sin() }),
            Tanh(a) => each!(|x: a| Scalar::tanh(&x)),
            Slope(owner) => match self.tape.nodes[owner].operation {
                Sin(a) => each!(|x: a| if is_real { x.re.cos().into() } else { x.cos() }),
                _ => each!(|x: owner| 1.0 - x * x),
            },
            Samples { spline, derivative, time } => {
                let (spline, duration) = (&self.tape.splines[spline], self.tape.duration);
                each!(|t: time| {
                    let row = spline.row(t.re / duration, duration);
                    let terms = spline.polynomial(row, derivative, &0.0);
                    terms.iter().rfold(0.0, |sum, term| sum * (t.re - spline.times[row]) + term)
                })
            }
            Promote(a) => of(a).to_vec(),
            Complex(a, b) => each!(|x: a, y: b| x + Complex64::I * y),
            Re(a) | AssumeReal(a) => each!(|x: a| x.re),
            Im(a) => each!(|x: a| x.im),
            Conj(a) => each!(|x: a| x.conj()),
            Select(condition, a, b) => {
                let sides = of(condition).iter().enumerate();
                sides.map(|(time, side)| of(if side.re < 0.0 { a } else { b })[time]).collect()
            }
            Sign(a) => each!(|x: a| x.re.signum()),
            Abs(a) => each!(|x: a| x.norm()),
            Root(a) => self.continued(of(a), Complex64::sqrt, |root, before| {
                if (root * before.conj()).re < 0.0 { -root } else { root }
            }),
            Log(a) => self.continued(of(a), Complex64::ln, |logarithm, before| {
                let turn = std::f64::consts::TAU;
                logarithm + Complex64::I * turn * ((before.im - logarithm.im) / turn).round()
            }),
        }
    }

    /// A `principal` value at t = 0, and at each later time the one that is `nearest` to the last.
    fn continued(
        &self,
        arguments: &[Complex64],
        principal: fn(Complex64) -> Complex64,
        nearest: fn(Complex64, Complex64) -> Complex64,
    ) -> Column {
        // Adding zero turns −0 into 0, which is the upper side of the cut.
        let values = arguments.iter().map(|argument| principal(argument + Complex64::ZERO));
        let (mut values, last) = (Column::from_iter(values), self.times.len() - 1);
        let index = |step: usize| if self.times[0] == 0.0 { step } else { last - step };
        for step in 1..=last {
            values[index(step)] = nearest(values[index(step)], values[index(step - 1)]);
        }
        values
    }
}

impl Samples<'_> {
    pub fn output(&self, output: usize) -> &[Complex64] {
        self.node(self.source.tape.outputs[output])
    }

    fn node(&self, node: usize) -> &[Complex64] {
        self.source.fixed[node].as_ref().unwrap_or_else(|| &self.own[node])
    }
}

#[test]
fn plain_values_are_those_of_the_bounded_functions() {
    use super::{Definitions, Graph, Scope};
    use crate::functions::Functions;

    let formula = "sqrt(x*exp(9*i*t)) + ln(exp(8*i*t) + x/9)*abs(x - 1.3) + tanh(x)/(i + cos(x)) \
                   + erf(x)*atan(x)*step(t - 0.41) + conj(sin(i*x))";
    let mut definitions = Definitions::default();
    for (name, text) in [("duration", "1"), ("x", "1 + t"), ("y", formula)] {
        definitions.set(name, text).unwrap();
    }
    let mut times = Vec::from_iter((0..=64).map(|step| f64::from(step) / 64.0));
    for _ in 0..2 {
        let (graph, open) = (Graph::default(), Graph::default());
        let y = Scope::new(&definitions, graph.fraction()).required("y").unwrap();
        graph.complex_output("y", y);
        let expected = Functions::new(graph, 1.0).unwrap().complex_values(0, &times);
        let mut scope =
            Scope::new(&definitions, open.fraction()).with("x", open.fraction().input(0));
        let pointwise = Pointwise::new(&[scope.required("y").unwrap()], times.clone(), 1.0);
        let found = pointwise.at(&[times.iter().map(|time| 1.0 + time).collect()], 1);
        assert!(found.output(0).iter().zip(expected).all(|(a, b)| (a - b).norm() < 1e-13));
        times.reverse();
    }
}
