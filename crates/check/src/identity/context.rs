//! What a document says about its operators, and which of its statements are identities.

use std::cell::OnceCell;

use epicycle_symbolic::Coefficient;

use super::comparison::{Sides, compare};
use super::conventions;
use super::evaluator::{Evaluator, dyson, is_ordering, is_rest};
use super::words::{Factor, Words};
use crate::limits;
use crate::meaning::Symbol;
use crate::ruling::Ruling;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, parse};
use crate::tex::{Function, Item, Relation, Statement, symbols};

type Result<T> = std::result::Result<T, Diagnostic>;

/// d(flow)/dt = `factor`·`operator`·flow.
struct Motion {
    flow: Name,
    operator: Name,
    /// Fails if the equation has another form.
    factor: Result<Words>,
    /// How it is printed, unless it goes without saying.
    origin: Option<String>,
    /// The flow and its logarithm.
    truth: OnceCell<[Words; 2]>,
}

pub(crate) struct Identities<'a> {
    motions: Vec<Motion>,
    /// Both sides of each equation that may define something.
    equations: Vec<(Expr, Result<Expr>, &'a [Item])>,
    /// Whether ħ = 1.
    has_natural_units: bool,
    /// Where Ω is something else than Ω₁ + Ω₂ + ….
    other_series: Option<Span>,
}

/// Without its time.
fn bare(name: &Name) -> Name {
    Name { time: None, ..name.clone() }
}

fn factors(expr: &Expr) -> Vec<&Expr> {
    match expr.node {
        Node::Product => expr.operands.iter().flat_map(factors).collect(),
        _ => vec![expr],
    }
}

/// The value of an expression without operators. ε only counts orders.
fn constant(expr: &Expr, others: &dyn Fn(&Name) -> bool) -> Result<Words> {
    let names = |name: &Name, _| {
        if name.is('ħ') && !others(name) {
            Some(Words::scalar('ħ', 1))
        } else {
            (name.is('ε') || others(name)).then(|| Words::number(Coefficient::ONE))
        }
    };
    Evaluator::new(&names, "t").value(expr)
}

/// The k of Ω_k or Ω⁽ᵏ⁾ and their like, or 0 for the whole.
fn degree(name: &Name) -> Option<usize> {
    match (name.index.as_str(), name.tag.as_str()) {
        ("", "") => Some(0),
        (k, "") | ("", k) => k.parse().ok().filter(|&k| k > 0),
        _ => None,
    }
}

fn is_omega(name: &Name) -> bool {
    name.letter == 'Ω' && name.accent.is_none() && name.dots == 0 && degree(name).is_some()
}

fn has(expr: &Expr, node: Node) -> bool {
    expr.any(&|part| part.node == node)
}

impl Motion {
    fn stated_by(statement: &Statement, is_unit: &dyn Fn(&Name) -> bool) -> Option<Self> {
        let step = statement.steps.first().filter(|step| step.relation == Relation::Equal)?;
        let [left, right] = [&statement.left, &step.items].map(|side| {
            let without_kets = Vec::from_iter(
                side.iter().filter(|item| !matches!(item.symbol(), Some('|' | '⟩'))).cloned(),
            );
            parse(&without_kets, step.span).ok().map(|parsed| parsed.expr)
        });
        let (left, right) = (left?, right?);
        let (slope, before) =
            factors(&left).split_last().map(|(last, before)| (*last, before.to_vec()))?;
        let flow = match (&slope.node, &slope.operands[..]) {
            (Node::Name(name), _) if name.dots == 1 => Name { dots: 0, ..bare(name) },
            (Node::Derivative { variable }, [body, count, _])
                if variable == "t" && count.node == Node::Number(1.into()) =>
            {
                bare(body.unbracketed().name()?)
            }
            _ => return None,
        };
        let term = if let Node::Signed(_) = right.node { &right.operands[0] } else { &right };
        let names = Vec::from_iter(
            factors(term)
                .into_iter()
                .filter_map(Expr::name)
                .filter(|name| !name.is_constant())
                .map(bare),
        );
        let [first, second] = &names[..] else { return None };
        let operator =
            if *second == flow { first } else { Some(second).filter(|_| *first == flow)? };
        let factor = || {
            if *second != flow {
                return right.span.fault("an equation of motion can be read only with its operator on the left of the flow");
            }
            let divide = |sum: Words, part: &&Expr| {
                sum.times(
                    &constant(part, is_unit)?.inverse().map_err(|why| part.span.diagnostic(why))?,
                )
                .map_err(|why| part.span.diagnostic(why))
            };
            before.iter().try_fold(
                constant(&right, &|name| is_unit(name) || names.contains(&bare(name)))?,
                divide,
            )
        };
        Some(Self {
            factor: factor(),
            operator: operator.clone(),
            origin: Some(format!("{left} = {right}")),
            flow,
            truth: OnceCell::new(),
        })
    }

    fn customary(flow: Name, operator: Name) -> Self {
        Self {
            flow,
            operator,
            factor: Ok(Words::number(Coefficient::ONE)),
            origin: None,
            truth: OnceCell::new(),
        }
    }

    fn truth(&self) -> Result<&[Words; 2]> {
        let factor = self.factor.as_ref().map_err(Clone::clone)?;
        Ok(self.truth.get_or_init(|| {
            let flow = dyson(factor).expect("one word of each degree is within the limit");
            let logarithm =
                flow.log().and_then(|words| words.in_simplices()).expect("so is its logarithm");
            [flow, logarithm]
        }))
    }

    /// Whether a name is the flow or one of its terms. A state's flow is called U.
    fn is_flow(&self, name: &Name) -> bool {
        let is_state = "ψΨ".contains(self.flow.letter);
        name.dots == 0
            && if is_state {
                name.letter == 'U' && degree(name).is_some()
            } else {
                bare(name) == self.flow
                    || name.letter == self.flow.letter
                        && self.flow.index.is_empty()
                        && degree(name).is_some()
            }
    }
}

impl<'a> Identities<'a> {
    pub(crate) fn new(statements: impl Iterator<Item = &'a Statement> + Clone) -> Self {
        let name =
            |letter: char, index: &str| Name { letter, index: index.to_owned(), ..Name::default() };
        let has_natural_units = statements.clone().any(conventions::sets_hbar_to_one);
        let is_unit = |name: &Name| has_natural_units && name.is('ħ');
        let mut motions = Vec::from_iter(
            statements
                .clone()
                .filter_map(|statement| Motion::stated_by(statement, &is_unit))
                .take(32),
        );
        for letter in ['A', 'H'] {
            let operator = name(letter, "");
            let unread =
                statements.clone().find(|statement| conventions::may_be_motion(statement, letter));
            if let Some(statement) = unread
                && motions.iter().all(|motion| motion.operator != operator)
            {
                let factor = statement.span.fault("this may be the equation of motion, which can be read only as “derivative = operator·flow”");
                motions.push(Motion { factor, ..Motion::customary(name('U', ""), operator) });
            }
        }
        let other_series = statements
            .clone()
            .find(|statement| conventions::weighs_terms(statement))
            .map(|statement| statement.span);
        motions.extend([
            Motion::customary(name('Φ', "I"), name('D', "I")),
            Motion::customary(name('U', ""), name('A', "")),
        ]);
        let equations = statements.filter_map(|statement| {
            let step = statement.steps.first().filter(|step| step.relation != Relation::Other)?;
            Some((
                parse(&statement.left, step.span).ok()?.expr,
                parse(&step.items, step.span).map(|parsed| parsed.expr),
                &step.items[..],
            ))
        });
        Self { motions, equations: equations.collect(), has_natural_units, other_series }
    }

    /// Whether the document has an equation of motion, other than the paper's.
    pub(crate) fn has_own_motion(&self) -> bool {
        self.motions.iter().any(|motion| motion.origin.is_some() && motion.flow.letter != 'Φ')
    }

    /// Nothing, unless `left` and `right` are the sides of a generic identity.
    pub(crate) fn rule(
        &self,
        left: &Expr,
        relation: Relation,
        right: &Expr,
        is_papers: bool,
    ) -> Option<Result<Ruling>> {
        let is_truncated = relation == Relation::Approximate || right.any(&is_rest);
        if relation == Relation::Proportional || relation == Relation::Other {
            return None;
        }
        let Some(name) = left.name() else {
            return self.exponentials(left, right).filter(|_| is_truncated);
        };
        let uses = |motion: &&Motion| right.any_name(|own| bare(own) == motion.operator);
        let stated = self.motions.iter().filter(|motion| motion.origin.is_some());
        let motion = self.motions.iter().find(uses).or_else(|| {
            let is_in_omegas = right.any_name(is_omega) && !is_omega(name);
            stated.chain(&self.motions).find(|motion| is_in_omegas && motion.is_flow(name))
        });
        let Some(motion) = motion else {
            let defined = self
                .equations
                .iter()
                .find_map(|(left, right, _)| logarithm_of(name, left, right.as_ref().ok()?));
            return self.exponentials(&defined?, right).filter(|_| is_truncated);
        };
        let (is_term, is_flow) = (is_omega(name), motion.is_flow(name));
        let (is_ordered, has_exponential) =
            (right.any_name(is_ordering), has(right, Node::Call(Function::Exp)));
        let has_integral = right.any(&|part| matches!(part.node, Node::Integral { .. }));
        let is_known = |own: &Name| {
            bare(own) == motion.operator
                || is_omega(own)
                || own.is_constant() && own.letter != 'σ'
                || is_ordering(own)
        };
        let is_ours = match Symbol::of(&motion.operator) {
            // The paper's own algebra knows more, but it cannot count powers of D_I.
            Some(_) => {
                Symbol::of(name) == Some(Symbol::Flow(None))
                    && is_truncated
                    && !right.any_name(|own| !is_known(own))
                    && (uses(&motion) || has_exponential && has(right, Node::Ellipsis))
            }
            None if motion.origin.is_none() => {
                (is_term || is_flow) && has_integral && !right.any_name(|own| !is_known(own))
            }
            None => {
                (is_term || is_flow) && (has_integral || !is_papers && right.any_name(is_omega))
            }
        };
        // An exponential that is said to be exact defines Ω, or assumes that the operators commute.
        (is_ours && (is_truncated || is_ordered || !has_exponential))
            .then(|| self.evolution(motion, name, left.span, right, is_truncated))
    }

    fn evolution(
        &self,
        motion: &Motion,
        name: &Name,
        place: Span,
        right: &Expr,
        is_truncated: bool,
    ) -> Result<Ruling> {
        let rivals = self
            .motions
            .iter()
            .filter(|other| other.operator == motion.operator && other.origin.is_some());
        if rivals.into_iter().any(|other| other.factor.as_ref().ok() != motion.factor.as_ref().ok())
        {
            return place.fault(format!(
                "the equations of motion for {} do not agree with each other",
                motion.operator
            ));
        }
        if let Some(span) = self.other_series.filter(|_| is_omega(name) || right.any_name(is_omega))
        {
            return span.fault("Magnus terms can be read only as Ω = Ω₁ + Ω₂ + …, and this counts or weighs them otherwise");
        }
        let ([flow, logarithm], scale) = (motion.truth()?, self.scale_of_omega()?);
        let part =
            |words: &Words, k: usize| words.filtered(|word| k == 0 || word.factors.len() == k);
        let omega =
            |k: usize| part(logarithm, k).times(&scale).ok().filter(|_| k <= limits::DEGREE);
        let names = |own: &Name, time: Option<usize>| match own {
            _ if own.is('ħ') && self.has_natural_units => Some(Words::number(Coefficient::ONE)),
            _ if own.is('ħ') || own.is('ε') => Some(Words::scalar(own.letter, 1)),
            _ if bare(own) == motion.operator => time.map(|time| Words::factor(Factor::At(time))),
            _ if is_omega(own) => omega(degree(own)?)
                .map(|omega| time.map_or(Words::default(), |time| omega.up_to(time))),
            _ => own.is('I').then(|| Words::number(Coefficient::ONE)),
        };
        let k = if bare(name) == motion.flow { 0 } else { degree(name).unwrap_or(0) };
        if k > limits::DEGREE {
            return place.fault(format!(
                "generic terms are checked through the limit of order {}",
                limits::DEGREE
            ));
        }
        let (operator, time) = (motion.operator.to_string(), name.time.as_deref().unwrap_or("t"));
        let order_of = |own: &Name| {
            if is_omega(own) {
                degree(own).unwrap_or(1).max(1)
            } else {
                usize::from(bare(own) == motion.operator)
            }
        };
        let with = |truth: Words, degree: Option<usize>| {
            let sides = Sides {
                truth,
                left: &format!("{name}({time})"),
                letters: std::slice::from_ref(&operator),
                degree,
                order_of: &order_of,
                is_truncated,
                counter: Some('ε'),
            };
            compare(&sides, right, &mut Evaluator::new(&names, time))
        };
        let mut ruling = match (is_omega(name), k) {
            (true, _) => with(omega(k).unwrap_or_default(), (k > 0).then_some(k))?,
            (false, 0) => with(flow.clone(), None)?,
            (false, _) => {
                let (term, sum) = (
                    with(part(flow, k), Some(k))?,
                    with(flow.filtered(|word| word.factors.len() <= k), Some(k))?,
                );
                let is_sum = term.discrepancy.is_some()
                    && (sum.discrepancy.is_none()
                        || right.node == Node::Sum
                            && right.operands[0].any_name(|own| own.letter == '𝟙')
                        || right.operands.first().is_some_and(|first| {
                            first.node == Node::Number(1.into()) && right.node == Node::Sum
                        }));
                let (mut ruling, meaning) = if is_sum {
                    (sum, "the sum through order")
                } else {
                    (term, "the term of order")
                };
                ruling.notes.push(format!("{name} is taken as {meaning} {k}"));
                ruling
            }
        };
        ruling.notes.push(match &motion.origin {
            Some(origin) => format!(
                "this is held to the identity for any {operator}, with the generator from {origin}"
            ),
            None => format!(
                "no equation of motion is given, so the generator is taken to be {operator} itself"
            ),
        });
        let definition = self
            .equations
            .iter()
            .find(|(left, ..)| left.name().is_some_and(|own| bare(own) == motion.operator));
        match definition.filter(|_| ruling.discrepancy.is_some() && Symbol::of(&motion.operator).is_none() && !has(right, Node::Commutator) && !right.any(&|part| matches!(part.node, Node::Integral { .. }) && part.operands[0].any(&|inner| matches!(inner.node, Node::Integral { .. })))) {
            Some((left, ..)) => left.span.fault(format!("the formula does not hold for every operator, but may for the {operator} that is defined here")),
            None => Ok(ruling),
        }
    }

    /// 1/c, if the document writes the flow as exp(c·Ω).
    fn scale_of_omega(&self) -> Result<Words> {
        let (one, mut scales) = (Words::number(Coefficient::ONE), Vec::new());
        for (left, right, _) in &self.equations {
            let is_flow = left
                .name()
                .is_some_and(|name| self.motions.iter().any(|motion| motion.is_flow(name)));
            let Some(exponent) = right
                .as_ref()
                .ok()
                .map(Expr::unbracketed)
                .filter(|right| is_flow && right.node == Node::Call(Function::Exp))
                .map(|right| &right.operands[0])
            else {
                continue;
            };
            let names = |name: &Name, _| match degree(name).filter(|_| is_omega(name)) {
                Some(k) => Some(if k <= 1 { one.clone() } else { Words::default() }),
                None => constant(
                    &Expr::new(Node::Name(name.clone().into()), [], exponent.span),
                    &|name| name.is('ħ') && self.has_natural_units,
                )
                .ok(),
            };
            if exponent.any_name(is_omega) {
                scales.push((
                    exponent.span,
                    Evaluator::new(&names, "t")
                        .value(exponent)?
                        .inverse()
                        .map_err(|why| exponent.span.diagnostic(why))?,
                ));
            }
        }
        // A sum over k cannot be evaluated, but what stands before it can be seen.
        let is_scaled = |items: &[Item]| {
            symbols(items).iter().any(|symbol| "iħ".contains(*symbol))
                && symbols(items).contains(&'Ω')
        };
        let unread = self.equations.iter().find(|(left, right, items)| {
            right.is_err()
                && is_scaled(items)
                && left
                    .name()
                    .is_some_and(|name| self.motions.iter().any(|motion| motion.is_flow(name)))
                && !symbols(items).contains(&'∫')
        });
        match (unread, scales.iter().find(|scale| scale.1 != scales[0].1)) {
            (Some((left, ..)), _) if scales.is_empty() => {
                left.span.fault("this may define Ω with a factor, in a way that cannot be read")
            }
            (_, Some((span, _))) => {
                span.fault("this gives Ω another factor than an earlier equation does")
            }
            _ => Ok(scales.pop().map_or(one, |scale| scale.1)),
        }
    }

    /// A product of exponentials of constant operators, or its logarithm, against a series of commutators.
    fn exponentials(&self, left: &Expr, right: &Expr) -> Option<Result<Ruling>> {
        let mut letters = Vec::new();
        commuted(right, false, &mut letters);
        let is_scalar = |name: &Name| {
            name.is(name.letter) && (name.letter.is_lowercase() || name.is_constant())
        };
        let is_plain = |side: &Expr| {
            !side.any_name(|name| !letters.contains(name) && !is_scalar(name) && !name.is('I'))
                && !side.any(&|part| matches!(part.node, Node::Integral { .. }))
        };
        if letters.len() < 2
            || !has(left, Node::Call(Function::Exp))
            || !is_plain(left)
            || letters.iter().any(|name| Symbol::of(name).is_some())
        {
            return None;
        }
        let names = |name: &Name, _| match letters.iter().position(|own| own == name) {
            Some(number) => Some(Words::factor(Factor::Letter(number))),
            None if name.is('I') => Some(Words::number(Coefficient::ONE)),
            None => is_scalar(name).then(|| Words::scalar(name.letter, 1)),
        };
        let ruling = || {
            let (mut evaluator, right) = (Evaluator::new(&names, "t"), right.unbracketed());
            let mut truth = evaluator.value(left)?;
            // Exponents are compared as such, so that what is printed of them is what they claim.
            let is_exponent = right.node == Node::Call(Function::Exp);
            if is_exponent {
                truth = truth.log().map_err(|why| left.span.diagnostic(why))?;
            }
            let (shown, order_of) =
                (Vec::from_iter(letters.iter().map(Name::to_string)), |name: &Name| {
                    usize::from(letters.contains(name))
                });
            let sides = Sides {
                truth,
                left: if is_exponent { r"\text{the exponent}" } else { r"\text{the left side}" },
                letters: &shown,
                degree: None,
                order_of: &order_of,
                is_truncated: true,
                counter: None,
            };
            compare(&sides, if is_exponent { &right.operands[0] } else { right }, &mut evaluator)
        };
        Some(ruling())
    }
}

/// What `name` is, if the equation says that it is a logarithm, or that its exponential is something.
fn logarithm_of(name: &Name, left: &Expr, right: &Expr) -> Option<Expr> {
    let is_own = |side: &Expr| side.unbracketed().name() == Some(name);
    let is_exponential =
        |side: &Expr| side.node == Node::Call(Function::Exp) && is_own(&side.operands[0]);
    match (is_exponential(left), is_exponential(right)) {
        (true, _) => Some(right.clone().wrapped(Node::Call(Function::Log))),
        (_, true) => Some(left.clone().wrapped(Node::Call(Function::Log))),
        _ => (is_own(left) && right.node == Node::Call(Function::Log)).then(|| right.clone()),
    }
}

/// Collects the capitals that stand inside commutators.
fn commuted(expr: &Expr, is_inside: bool, letters: &mut Vec<Name>) {
    letters.extend(
        expr.name()
            .filter(|name| is_inside && name.letter.is_uppercase() && !letters.contains(name))
            .cloned(),
    );
    expr.operands
        .iter()
        .for_each(|operand| commuted(operand, is_inside || expr.node == Node::Commutator, letters));
}
