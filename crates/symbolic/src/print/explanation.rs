//! A derivation as it would stand on a blackboard.
//!
//! Every matrix shown is the value of a class in the e-graph that derived the result. The steps follow
//! the terms that the rules have put there.

use std::cell::RefCell;

use dashu_ratio::RBig;
use egg::Id;

use super::Variables;
use super::document::places;
use super::names::functions;
use super::signed::signed;
use super::text::{Text, subscript};
use super::typeset::{Style, Time, Typesetter};
use crate::recursion::Recursion;
use crate::rewrite::{Clock, Graph, Node, Saturated, Series, Value, bernoulli_over_factorial};
use crate::sorting::sort_by;
use crate::{Coefficient, Effective, Error, Orders, Problem};

const ORDER_LIMIT: usize = 10;
const TERMS_SHOWN: usize = 4;
/// Up to this k, the commutators of Ω_k are written out.
const WRITTEN_OUT: usize = 5;

pub(super) fn magnus(problem: &Problem, orders: Orders) -> Result<String, Error> {
    require_short(orders)?;
    let board = RefCell::new(Board::new(problem, orders.order));
    if problem.is_in_time() {
        board
            .borrow_mut()
            .write("  The Dyson terms are P_k = ∫A P_(k−1) dt, and ΣΩ_k = log(1 + ΣP_k).");
        Recursion::logarithm()
            .solve(problem, orders, &|k, goal| board.borrow_mut().logarithm(k, goal))?;
    } else {
        board.borrow_mut().write("  Ω = ΣΩ_k obeys dΩ/dΛ = A − 1/2 [Ω, A] + 1/12 [Ω, [Ω, A]] − …, and Ω_k is of degree k in A.");
        Recursion::magnus()
            .solve(problem, orders, &|k, goal| board.borrow_mut().magnus(k, goal))?;
    }
    Ok(board.into_inner().lines.join("\n"))
}

pub(super) fn effective(form: &Effective) -> Result<String, Error> {
    require_short(Orders::new(1, form.order())?)?;
    let board = RefCell::new(Board::new(&form.problem, form.order()));
    board.borrow_mut().write(
        "  Put Φ = e^K Ψ. Then A_eff + K̇ = A − [K, A − K̇/2] + 1/2 [K, [K, A − K̇/3]] − …\n  \
         At each degree k in A, the right side holds only earlier K's. K̇ takes its terms with a phase.",
    );
    let orders = Orders::effective(form.order())?;
    Recursion::effective()
        .solve(&form.problem, orders, &|k, goal| board.borrow_mut().effective(k, goal))?;
    Ok(board.into_inner().lines.join("\n"))
}

fn require_short(orders: Orders) -> Result<(), Error> {
    match orders.magnus.max(orders.order) {
        ..=ORDER_LIMIT => Ok(()),
        _ => Err(Error::new(format!("steps are shown up to the limit of K = N = {ORDER_LIMIT}"))),
    }
}

/// The letter of an integrand, and that of a boundary term.
const INTEGRAND: char = 'G';
const BOUNDARY: char = 'B';

struct Board<'a> {
    problem: &'a Problem,
    typesetter: Typesetter<'a, Text>,
    /// `dΛ` or `dt`.
    measure: &'static str,
    lines: Vec<String>,
    /// The values of the names that the next line brings in.
    pending: Vec<String>,
    /// How many integrands and boundary terms have been named.
    counts: [i32; 2],
}

impl<'a> Board<'a> {
    fn new(problem: &'a Problem, order: usize) -> Self {
        let typesetter = Typesetter::standalone(Text, problem, Variables::Compact);
        let (measure, equation) = match problem.is_in_time() {
            true => ("dt", "dΦ/dt = A Φ".to_owned()),
            false => {
                let rate = Text.derivative(typesetter.rate(), 0, Time::Now(0), 1).text;
                (
                    "dΛ",
                    format!("dΦ/dΛ = A Φ, with Λ = ∫₀ᵗ {rate} dt and the uₙ of the result below"),
                )
            }
        };
        let introduction = format!(
            "Derivation\n\n  The equation is {equation}.\n  Integrals run from 0 to t, and [B] = B(t) − B(0). \
             Terms that cannot reach order {order} are dropped as they arise."
        );
        Self {
            problem,
            typesetter,
            measure,
            lines: vec![introduction],
            pending: Vec::new(),
            counts: [0; 2],
        }
    }

    fn write(&mut self, line: &str) {
        self.lines.push(line.to_owned());
        self.lines.append(&mut self.pending);
    }

    fn magnus<C: Clock>(&mut self, k: usize, Saturated { graph, .. }: &Saturated<C>) {
        let integrand = index(graph, 0)
            .zip(index(graph, k))
            .and_then(|(j, k)| present(graph, Node::Horner([j, k])));
        self.integral(graph, &indexed('Ω', k), &commutators(k), integrand);
    }

    fn logarithm<C: Clock>(&mut self, k: usize, Saturated { graph, .. }: &Saturated<C>) {
        let term = index(graph, k).and_then(|k| graph.lookup(Node::Dyson(k)));
        let integrand =
            term.into_iter().flat_map(|term| graph[term].iter()).find_map(|node| match node {
                Node::Integral(integrand) => has_terms(graph, *integrand),
                _ => None,
            });
        let origin = if k == 1 { "A".to_owned() } else { format!("A {}", indexed('P', k - 1)) };
        self.integral(graph, &indexed('P', k), &origin, integrand);
        let summands = compositions(k.min(WRITTEN_OUT)).into_iter().map(|parts| {
            let share = RBig::from((-1i32).pow(parts.len() as u32 + 1)) / RBig::from(parts.len());
            (share, Vec::from_iter(parts.iter().map(|&part| indexed('P', part))).join(" "))
        });
        let right = if k <= WRITTEN_OUT {
            sum(summands)
        } else {
            format!("the part of degree {k} of log(1 + ΣP_k)")
        };
        self.write(&format!("  Then {} = {right}.", indexed('Ω', k)));
    }

    /// The goal of A_eff comes before that of K, which alone has all that is shown.
    fn effective<C: Clock>(&mut self, k: usize, Saturated { graph, .. }: &Saturated<C>) {
        let Some(degree) = index(graph, k) else { return };
        let side = index(graph, 0).and_then(|j| graph.lookup(Node::Turned([j, degree])));
        if graph.lookup(Node::Effective(degree)).is_some() {
            let slow = side.and_then(|side| present(graph, Node::Secular(side)));
            let line =
                slow.map_or("Every term has a phase, so A_eff gains nothing.".to_owned(), |slow| {
                    format!(
                        "The terms without a phase go into A_eff. They are {}:",
                        self.name(graph, INTEGRAND, slow)
                    )
                });
            return self.write(&format!("\nDegree {k}\n  {line}"));
        }
        if let Some(fast) = side.and_then(|side| present(graph, Node::Oscillating(side))) {
            let name = self.name(graph, INTEGRAND, fast);
            self.write(&format!("  The terms with a phase are d{}/dt = {name}:", indexed('K', k)));
            let parts = self.by_parts(graph, fast, name, ["", ""]);
            self.write(&format!("  So {} = {}.", indexed('K', k), sum(parts)));
        }
    }

    /// Works out `left` = ∫`origin`, whose value is that of the class `integrand`.
    fn integral<C: Clock>(
        &mut self,
        graph: &Graph<C>,
        left: &str,
        origin: &str,
        integrand: Option<Id>,
    ) {
        let measure = self.measure;
        let Some(integrand) = integrand else {
            return self.write(&format!("\n{left} vanishes through this order."));
        };
        let whole = self.name(graph, INTEGRAND, integrand);
        self.write(&format!("\n{left} = ∫{whole} {measure}, with {whole} = {origin}:"));
        let parts = [Node::Oscillating(integrand), Node::Secular(integrand)]
            .map(|node| present(graph, node));
        let own_name = |board: &mut Self, part: Id, kind: &str| match parts {
            [Some(_), Some(_)] => {
                let name = board.name(graph, INTEGRAND, part);
                board.write(&format!("  The terms of {whole} {kind} a phase are {name}:"));
                name
            }
            _ => whole.clone(),
        };
        let mut summands = Vec::new();
        if let Some(fast) = parts[0] {
            let name = own_name(self, fast, "with");
            summands.extend(self.by_parts(graph, fast, name, ["[", "]"]));
        }
        if let Some(slow) = parts[1] {
            let name = own_name(self, slow, "without");
            summands.extend(self.without_phase(graph, slow, name));
        }
        self.write(&format!("  So {left} = {}.", sum(summands)));
    }

    /// The boundary terms of the integral of the series `fast`, each with its sign.
    fn by_parts<C: Clock>(
        &mut self,
        graph: &Graph<C>,
        mut fast: Id,
        mut name: String,
        [open, close]: [&str; 2],
    ) -> Vec<(RBig, String)> {
        let (measure, mut summands) = (self.measure, Vec::new());
        while let Some(boundary) = present(graph, Node::OverHarmonic(fast)) {
            let term = format!("{open}{}{close}", self.name(graph, BOUNDARY, boundary));
            let opening =
                if summands.is_empty() { "Integrate the phases by parts:" } else { "Again:" };
            summands.push((RBig::from((-1i32).pow(summands.len() as u32)), term.clone()));
            let Some(rest) = present(graph, Node::Derivative(boundary)) else {
                self.write(&format!(
                    "  {opening} ∫{name} {measure} = {term}, since the rest is past the order."
                ));
                break;
            };
            let next = self.name(graph, INTEGRAND, rest);
            self.write(&format!("  {opening} ∫{name} {measure} = {term} − ∫{next} {measure}"));
            (fast, name) = (rest, next);
        }
        summands
    }

    fn without_phase<C: Clock>(
        &mut self,
        graph: &Graph<C>,
        mut slow: Id,
        mut name: String,
    ) -> Vec<(RBig, String)> {
        let (measure, mut summands) = (self.measure, Vec::new());
        loop {
            let lowered = present(graph, Node::Lowered(slow))
                .map(|class| (class, "Lower the highest derivatives"));
            let unnested = present(graph, Node::Unnested(slow))
                .map(|class| (class, "Take nested integrals apart"));
            let Some((boundary, step)) = lowered.or(unnested) else {
                self.write(&format!(
                    "  ∫{name} {measure} has no simpler form, and stays in the result."
                ));
                summands.push((RBig::ONE, format!("∫{name} {measure}")));
                return summands;
            };
            let term = format!("[{}]", self.name(graph, BOUNDARY, boundary));
            summands.push((RBig::ONE, term.clone()));
            let slope = graph.lookup(Node::Derivative(boundary));
            let Some(rest) = slope.and_then(|slope| present(graph, Node::Subtract([slow, slope])))
            else {
                self.write(&format!("  {step}: ∫{name} {measure} = {term}"));
                return summands;
            };
            let next = self.name(graph, INTEGRAND, rest);
            self.write(&format!("  {step}: ∫{name} {measure} = {term} + ∫{next} {measure}"));
            (slow, name) = (rest, next);
        }
    }

    /// A name that no other matrix has. Its entries follow the next line.
    fn name<C: Clock>(&mut self, graph: &Graph<C>, letter: char, class: Id) -> String {
        let count = &mut self.counts[usize::from(letter == BOUNDARY)];
        *count += 1;
        let mut name = format!("{letter}{}", subscript(*count));
        // A doubled letter keeps it apart from the user's G₁ or B₁.
        if functions(self.problem).iter().any(|own| own.parts().0 == letter.to_string()) {
            name.insert(0, letter);
        }
        let series = graph[class].data.as_ref().and_then(Value::element).unwrap_or_default();
        let matrix = graph.analysis.clock.matrices(&[&series]).remove(0);
        // dx = ic dΛ.
        let factor = match letter == INTEGRAND && !self.problem.is_in_time() {
            true => &Coefficient::I * &self.problem.rate().factor.clone().into(),
            false => Coefficient::ONE,
        };
        for (row, column) in places(&matrix).filter(|&place| !matrix[place].is_zero()) {
            let entry =
                self.problem.in_compact_variables(&matrix[(row, column)], 1).scaled(&factor);
            let mut terms = signed(&entry).take(TERMS_SHOWN);
            let shown = self.typesetter.rows_of_terms(&mut terms, false).join(" ");
            let more = if entry.terms().len() > TERMS_SHOWN {
                format!(" + … ({} terms)", entry.terms().len())
            } else {
                String::new()
            };
            self.pending.push(format!("      {name}[{},{}] = {shown}{more}", row + 1, column + 1));
        }
        name
    }
}

fn index<C: Clock>(graph: &Graph<C>, value: usize) -> Option<Id> {
    graph.lookup(Node::Index(value as i32))
}

/// The class of a term, unless that is absent or zero.
fn present<C: Clock>(graph: &Graph<C>, node: Node) -> Option<Id> {
    has_terms(graph, graph.lookup(node)?)
}

fn has_terms<C: Clock>(graph: &Graph<C>, class: Id) -> Option<Id> {
    (graph[class].data.as_ref()?.element()?.term_count() > 0).then_some(class)
}

fn indexed(letter: char, k: usize) -> String {
    format!("{letter}{}", subscript(k as i32))
}

/// dΩ_k/dx in the earlier terms.
fn commutators(k: usize) -> String {
    if k > WRITTEN_OUT {
        return format!("the part of degree {k} of the commutators");
    }
    sum(compositions(k - 1).into_iter().map(|parts| {
        let nested = parts
            .iter()
            .rfold("A".to_owned(), |inner, &part| format!("[{}, {inner}]", indexed('Ω', part)));
        (bernoulli_over_factorial(parts.len() as i32), nested)
    }))
}

/// The lists of positive numbers that add up to `total`, shortest first.
fn compositions(total: usize) -> Vec<Vec<usize>> {
    let with_first = |first: usize| {
        compositions(total - first).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    let mut all =
        if total == 0 { vec![Vec::new()] } else { (1..=total).flat_map(with_first).collect() };
    sort_by(&mut all, |a: &Vec<_>, b| a.len().cmp(&b.len()));
    all
}

fn sum(summands: impl IntoIterator<Item = (RBig, String)>) -> String {
    let summand = |(factor, text): (RBig, String)| {
        let (sign, size) = if factor < RBig::ZERO { ('−', -factor) } else { ('+', factor) };
        if size.is_one() { format!(" {sign} {text}") } else { format!(" {sign} {size} {text}") }
    };
    let text: String =
        summands.into_iter().filter(|(factor, _)| !factor.is_zero()).map(summand).collect();
    if text.is_empty() { "0".to_owned() } else { text.trim_start_matches([' ', '+']).to_owned() }
}
