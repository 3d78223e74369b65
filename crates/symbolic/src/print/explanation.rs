//! The steps that egg took, as a reader would write them down.
//!
//! Each line is one application of a rule, with its own two patterns filled in from the e-graph.

use std::cell::RefCell;

use egg::{ENodeOrVar, Id, Language, PatternAst, Subst};
use rustc_hash::FxHashMap;

use super::document::places;
use super::signed::signed;
use super::text::{Text, subscript};
use super::typeset::Typesetter;
use crate::packed::Exporter;
use crate::recursion::Recursion;
use crate::rewrite::{Graph, Node, Saturated, Value};
use crate::{Error, Orders, Problem};

const ORDER_LIMIT: usize = 10;
const TERMS_SHOWN: usize = 4;

const INTRODUCTION: &str = "\
Rule steps

  The equation is dΦ/dx = A Φ, with x = i∫rate dt and E = eˣ. In A, a slow function s stands as
  v₀ = s/(i rate), and vₙ = dⁿv₀/dxⁿ. ∫ runs over x from 0, and [F]₀ˣ = F(x) − F(0).
  Ω′ = H(0), with H(j) = (B_j/j!) A + [Ω, H(j+1)], and H(j,k) is the part of H(j) of degree k in A.
  Terms that cannot reach the order are dropped as they arise. Matrices are listed by entry.";

pub(super) fn explain(problem: &Problem, orders: Orders) -> Result<String, Error> {
    if orders.magnus.max(orders.order) > ORDER_LIMIT {
        return Err(Error::new(format!(
            "rule steps are shown up to the limit of K = N = {ORDER_LIMIT}"
        )));
    }
    let recursion = Recursion::magnus();
    let sections = RefCell::new(vec![INTRODUCTION.to_owned()]);
    recursion.solve(problem, orders, &|saturated: &Saturated| {
        let mut sections = sections.borrow_mut();
        let mut writer = Writer {
            magnus: sections.len(),
            graph: &saturated.graph,
            typesetter: Typesetter::standalone(Text, problem, None),
            names: FxHashMap::default(),
            pending: Vec::new(),
        };
        let mut lines = vec![format!("Ω{}", subscript(sections.len() as i32))];
        for (name, matched) in &saturated.steps {
            let rule = recursion.rules.iter().find(|rule| rule.name == *name);
            let sides = rule.and_then(|rule| {
                rule.searcher.get_pattern_ast().zip(rule.applier.get_pattern_ast())
            });
            let Some(sides) = sides else { continue };
            let [left, right] =
                [sides.0, sides.1].map(|side| writer.term(side, side.root(), matched, false));
            if left != "∫0" {
                lines.push(format!("  {:<16}{left} = {right}", name.as_str()));
            }
            lines.append(&mut writer.pending);
        }
        sections.push(lines.join("\n"));
    })?;
    Ok(sections.into_inner().join("\n\n"))
}

struct Writer<'a> {
    magnus: usize,
    graph: &'a Graph,
    typesetter: Typesetter<'a, Text>,
    names: FxHashMap<Id, String>,
    /// The values of the names that the current step brings in.
    pending: Vec<String>,
}

impl Writer<'_> {
    /// The part of `pattern` at `at`. Folded series get a name, as does anything under `∫`.
    fn term(
        &mut self,
        pattern: &PatternAst<Node>,
        at: Id,
        matched: &Subst,
        integrand: bool,
    ) -> String {
        let class = self.class(pattern, at, matched);
        let value = class.and_then(|class| self.graph[class].data.as_ref());
        let node = match (&pattern[at], value) {
            (_, Some(Value::Index(index))) => return index.to_string(),
            (_, Some(Value::Number(number))) => return number.to_string().replace('-', "−"),
            (ENodeOrVar::Var(variable), _) => return self.name(matched[*variable], None),
            (ENodeOrVar::ENode(node), _) => node,
        };
        let under_integral = matches!(node, Node::Fast(_) | Node::Slow(_));
        let parts: Vec<String> = node
            .children()
            .iter()
            .map(|&child| self.term(pattern, child, matched, under_integral))
            .collect();
        let (text, folded) = spelling(node, &parts);
        match class {
            Some(class) if folded || integrand => self.name(class, Some(text)),
            _ => text,
        }
    }

    fn class(&self, pattern: &PatternAst<Node>, at: Id, matched: &Subst) -> Option<Id> {
        match &pattern[at] {
            ENodeOrVar::Var(variable) => Some(self.graph.find(matched[*variable])),
            ENodeOrVar::ENode(node) => {
                let mut node = node.clone();
                for child in node.children_mut() {
                    *child = self.class(pattern, *child, matched)?;
                }
                self.graph.lookup(node)
            }
        }
    }

    fn name(&mut self, class: Id, origin: Option<String>) -> String {
        let class = self.graph.find(class);
        if let Some(name) = self.names.get(&class) {
            return name.clone();
        }
        let Some(element) = self.graph[class].data.as_ref().and_then(Value::element) else {
            return "…".to_owned();
        };
        if element.term_count() == 0 {
            return "0".to_owned();
        }
        let name = format!("F{}", subscript(self.names.len() as i32 + 1));
        self.names.insert(class, name.clone());
        self.pending.push(format!(
            "{:20}{name} = {}",
            "",
            origin.unwrap_or_else(|| format!("H(0,{})", self.magnus))
        ));
        let fold = &self.graph.analysis;
        let matrix = fold.algebra.matrix(&Exporter::new(&fold.alphabet).coordinates(&element));
        for (row, column) in places(&matrix).filter(|&place| !matrix[place].is_zero()) {
            let terms = signed(&matrix[(row, column)]);
            let shown = self
                .typesetter
                .rows_of_terms(&terms[..terms.len().min(TERMS_SHOWN)], false)
                .join(" ");
            let more = if terms.len() > TERMS_SHOWN {
                format!(" + … ({} terms)", terms.len())
            } else {
                String::new()
            };
            self.pending.push(format!("{:22}[{},{}]  {shown}{more}", "", row + 1, column + 1));
        }
        name
    }
}

/// How a node reads, and whether it is arithmetic that the analysis folded.
fn spelling(node: &Node, parts: &[String]) -> (String, bool) {
    let part = |index: usize| parts.get(index).map_or("", String::as_str);
    let (a, b, c) = (part(0), part(1), part(2));
    let structure = |text: String| (text, false);
    match node {
        Node::Omega(_) => structure(format!("Ω{}", subscript(a.parse().unwrap_or(0)))),
        Node::Dyson(_) => structure(format!("P{a}")),
        Node::Horner(_) => structure(format!("H({a},{b})")),
        Node::Brackets(_) => {
            let degree = b.parse().unwrap_or(0) + c.parse().unwrap_or(0);
            structure(format!("Σ(m ≥ {b}) [Ω_m, H({a},{degree}−m)]"))
        }
        Node::Integral(_) | Node::Fast(_) | Node::Slow(_) => structure(format!("∫{a}")),
        Node::Generator => structure("A".to_owned()),
        Node::Nothing | Node::Bernoulli(_) | Node::Index(_) => structure("0".to_owned()),
        Node::Add(_) => structure(format!("{a} + {b}")),
        Node::Subtract(_) => structure(format!("{a} − {b}")),
        Node::Scale(_) | Node::Product(_) => structure(format!("{a} {b}")),
        Node::Bracket(_) => structure(format!("[{a}, {b}]")),
        Node::Truncate(_) => structure(b.to_owned()),
        Node::Ends(_) => structure(format!("[{a}]₀ˣ")),
        Node::Oscillating(_) => (format!("the terms of {a} with E"), true),
        Node::Secular(_) => (format!("the terms of {a} without E"), true),
        Node::OverHarmonic(_) => (format!("{a} with each Eᵐ divided by m"), true),
        Node::Derivative(_) => (format!("the derivative of the slow factors of {a}"), true),
        Node::Lowered(_) => (format!("{a} with its highest derivatives lowered"), true),
        Node::Unnested(_) => (format!("{a} with its highest integrals raised"), true),
        Node::Named(_) => (format!("{a} under the integral sign"), true),
    }
}
