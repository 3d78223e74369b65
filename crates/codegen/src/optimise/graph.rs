//! Polynomials as a graph of sums and products, in which each occurs once, up to a factor.
//!
//! Every node is monic: its leading term has coefficient 1. Nodes are found by their value at a
//! random point, so two ways of building one polynomial lead to one node. The two sides of a sum
//! never have a monomial in common, so nothing in the graph cancels.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::residue::Residue;
use super::scalar::{Scalar, Scalars};

/// The index of a node. The inputs come first, then 1 and i.
pub(super) type Id = u32;

/// How a node is computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// An input, 1 or i.
    Leaf,
    /// a + k·b, where a holds the leading term.
    Sum(Id, Scalar, Id),
    Product(Id, Id),
}

impl Form {
    pub(super) fn operands(self) -> Option<[Id; 2]> {
        match self {
            Self::Leaf => None,
            Self::Sum(a, _, b) | Self::Product(a, b) => Some([a, b]),
        }
    }
}

/// A number times a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Multiple {
    pub(super) factor: Scalar,
    pub(super) node: Id,
}

#[derive(Clone, Copy)]
struct Node {
    form: Form,
    value: Residue,
    /// The sum of random weights of the leading monomial's variables, which orders monomials.
    lead: u64,
    uses: u32,
    interned: bool,
}

pub(super) struct Graph {
    pub(super) scalars: Scalars,
    nodes: Vec<Node>,
    by_value: FxHashMap<Residue, Id>,
    /// Nodes that may have no use, to be looked at by `collect_garbage`.
    maybe_dead: Vec<Id>,
    vacant: Vec<Id>,
    one: Id,
    cost: u32,
}

impl Graph {
    pub(super) fn new(inputs: usize, random: &mut fastrand::Rng) -> Self {
        let leaf = |value, lead| Node { form: Form::Leaf, value, lead, uses: 1, interned: true };
        let mut variable = || leaf(Residue::random(random), random.u64(1 << 36..1 << 40));
        let mut nodes: Vec<Node> = (0..inputs + 2).map(|_| variable()).collect();
        nodes[inputs] = leaf(Residue::ONE, 0);
        Self {
            scalars: Scalars::new(),
            nodes,
            by_value: FxHashMap::default(),
            maybe_dead: Vec::new(),
            vacant: Vec::new(),
            one: inputs as Id,
            cost: 0,
        }
    }

    pub(super) fn one(&self) -> Id {
        self.one
    }

    /// The imaginary unit is a variable like any other, which keeps every factor real.
    pub(super) fn i(&self) -> Id {
        self.one + 1
    }

    /// One more than the highest index.
    pub(super) fn len(&self) -> Id {
        self.nodes.len() as Id
    }

    pub(super) fn form(&self, id: Id) -> Form {
        self.nodes[id as usize].form
    }

    pub(super) fn uses(&self, id: Id) -> u32 {
        self.nodes[id as usize].uses
    }

    /// The real operations of all nodes that are in use.
    pub(super) fn cost(&self) -> u32 {
        self.cost
    }

    fn price(&self, form: Form) -> u32 {
        match form {
            Form::Leaf => 0,
            Form::Sum(_, factor, _) if factor.is_unit() => 2,
            Form::Sum(..) => 4,
            Form::Product(a, b) if a == self.i() || b == self.i() => 1,
            Form::Product(..) => 6,
        }
    }

    /// a + b, as a factor and a monic form.
    pub(super) fn sum_form(&mut self, a: Multiple, b: Multiple) -> (Scalar, Form) {
        let lead = |term: Multiple| self.nodes[term.node as usize].lead;
        let (a, b) = if lead(a) >= lead(b) { (a, b) } else { (b, a) };
        (a.factor, Form::Sum(a.node, self.scalars.quotient(b.factor, a.factor), b.node))
    }

    pub(super) fn sum(&mut self, a: Multiple, b: Multiple) -> Multiple {
        let (factor, form) = self.sum_form(a, b);
        Multiple { factor, node: self.intern(form) }
    }

    pub(super) fn product(&mut self, a: Id, b: Id) -> Id {
        match (a == self.one, b == self.one) {
            (true, _) => b,
            (_, true) => a,
            _ => self.intern(Form::Product(a, b)),
        }
    }

    pub(super) fn times(&mut self, a: Id, b: Multiple) -> Multiple {
        Multiple { node: self.product(a, b.node), ..b }
    }

    fn evaluate(&self, form: Form) -> Node {
        let node = |id: Id| &self.nodes[id as usize];
        let (value, lead) = match form {
            Form::Leaf => unreachable!("only the constructor makes leaves"),
            Form::Sum(a, factor, b) => {
                (node(a).value + self.scalars.residue(factor) * node(b).value, node(a).lead)
            }
            Form::Product(a, b) => {
                (node(a).value * node(b).value, node(a).lead.wrapping_add(node(b).lead))
            }
        };
        Node { form, value, lead, uses: 0, interned: true }
    }

    /// Whether a node with the value of `form` exists, however it is computed.
    pub(super) fn holds(&self, form: Form) -> bool {
        self.by_value.contains_key(&self.evaluate(form).value)
    }

    /// The node with the value of `form`. A new one lasts until garbage is collected, unless it is used.
    pub(super) fn intern(&mut self, form: Form) -> Id {
        let node = self.evaluate(form);
        match self.by_value.entry(node.value) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let id = self.vacant.pop().unwrap_or(self.nodes.len() as Id);
                match self.nodes.get_mut(id as usize) {
                    Some(old) => *old = node,
                    None => self.nodes.push(node),
                }
                self.maybe_dead.push(id);
                *place.insert(id)
            }
        }
    }

    /// Computes a node that is in use in another way. It refuses a form with another value.
    pub(super) fn redefine(&mut self, id: Id, form: Form) {
        let Node { form: old, value, .. } = self.nodes[id as usize];
        if self.evaluate(form).value == value {
            self.nodes[id as usize].form = form;
            self.acquire(form);
            self.release(old);
        }
    }

    /// Counts one more use of a node.
    pub(super) fn retain(&mut self, id: Id) {
        self.nodes[id as usize].uses += 1;
        if self.uses(id) == 1 {
            self.acquire(self.form(id));
        }
    }

    fn acquire(&mut self, form: Form) {
        self.cost += self.price(form);
        for operand in form.operands().into_iter().flatten() {
            self.retain(operand);
        }
    }

    fn release(&mut self, form: Form) {
        self.cost -= self.price(form);
        for operand in form.operands().into_iter().flatten() {
            self.nodes[operand as usize].uses -= 1;
            if self.uses(operand) == 0 {
                self.maybe_dead.push(operand);
                self.release(self.form(operand));
            }
        }
    }

    /// Forgets the nodes that have no use.
    pub(super) fn collect_garbage(&mut self) {
        while let Some(id) = self.maybe_dead.pop() {
            let node = &mut self.nodes[id as usize];
            if node.uses == 0 && node.interned {
                node.interned = false;
                self.by_value.remove(&node.value);
                self.vacant.push(id);
            }
        }
    }
}
