//! The tree of a printed expression.

use dashu_ratio::RBig;

use crate::source::Span;
use crate::tex::Function;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expr {
    pub(crate) node: Node,
    pub(crate) operands: Vec<Expr>,
    pub(crate) span: Span,
}

/// Times are named as they are spelt: `0`, `t`, `t1` for t₁, `t'`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Node {
    Number(RBig),
    Name(Box<Name>),
    /// The dots that stand for the rest of a series.
    Ellipsis,
    Sum,
    Signed(Sign),
    /// The operands, multiplied in their order.
    Product,
    Reciprocal,
    /// The first operand to the power of the second.
    Power,
    Call(Function),
    Commutator,
    Anticommutator,
    /// The entries of a square matrix, row by row.
    Matrix,
    /// The entry of the operand in a row and a column, counted from 0.
    Entry(usize, usize),
    Integral {
        variable: String,
        lower: String,
        upper: String,
    },
    /// (weight · d/d`variable`)^count applied to a body. The operands are body, count and weight.
    Derivative {
        variable: String,
    },
    /// The operand at `upper`, less its value at `lower`.
    At {
        /// The time that is replaced. If none is named, it is the one that the operand uses.
        variable: Option<String>,
        lower: Option<String>,
        upper: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Minus,
    PlusMinus,
    MinusPlus,
}

/// A letter with everything that is attached to it, as in θ̇(t₁) or f₊⁽³⁾(t).
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) letter: char,
    pub(crate) accent: Option<char>,
    pub(crate) dots: u8,
    pub(crate) index: String,
    /// A superscript that is no power, without its parentheses.
    pub(crate) tag: String,
    pub(crate) time: Option<String>,
}

impl Sign {
    /// Whether it negates, in the formula for the upper or the lower sign.
    pub(crate) fn negates(self, upper: bool) -> bool {
        self == Self::Minus || (self == Self::MinusPlus) == upper
    }
}

impl Name {
    /// Whether it is Δ_c or g_c, of any order.
    pub(crate) fn is_control_field(&self) -> bool {
        "Δg".contains(self.letter) && self.index == "c"
    }

    /// Whether it is one of the fixed symbols, after which a bracket is always a factor.
    pub(crate) fn is_constant(&self) -> bool {
        self.accent.is_none() && "ieπΓσε𝟙tsħ".contains(self.letter)
    }

    /// Whether it is this letter and nothing more.
    pub(crate) fn is(&self, letter: char) -> bool {
        *self == Self { letter, ..Self::default() }
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.letter)?;
        (0..self.dots).try_for_each(|_| f.write_str("′"))?;
        self.accent.iter().try_for_each(|accent| {
            match ["bold", "calligraphic", "double-struck", "fraktur", "roman", "sans"]
                .iter()
                .find(|font| font.starts_with(*accent))
            {
                Some(font) => write!(f, "‹{font}›"),
                None => write!(f, "{accent}"),
            }
        })?;
        if !self.index.is_empty() {
            write!(f, "_{{{}}}", self.index)?;
        }
        if !self.tag.is_empty() {
            write!(f, "^({})", self.tag)?;
        }
        Ok(())
    }
}

impl Expr {
    pub(crate) fn new(node: Node, operands: impl Into<Vec<Self>>, span: Span) -> Self {
        Self { node, operands: operands.into(), span }
    }

    pub(crate) fn integer(value: i32, span: Span) -> Self {
        Self::new(Node::Number(value.into()), [], span)
    }

    pub(crate) fn wrapped(self, node: Node) -> Self {
        let span = self.span;
        Self::new(node, [self], span)
    }

    pub(crate) fn name(&self) -> Option<&Name> {
        match &self.node {
            Node::Name(name) => Some(name),
            _ => None,
        }
    }

    /// How many nodes it has.
    pub(crate) fn size(&self) -> usize {
        1 + self.operands.iter().map(Self::size).sum::<usize>()
    }

    pub(crate) fn unbracketed(&self) -> &Self {
        match (&self.node, &self.operands[..]) {
            (Node::Product, [inside]) => inside.unbracketed(),
            _ => self,
        }
    }

    pub(crate) fn is_ellipsis(&self) -> bool {
        match (&self.node, &self.operands[..]) {
            (Node::Signed(_) | Node::Product, [inside]) => inside.is_ellipsis(),
            (node, _) => *node == Node::Ellipsis,
        }
    }

    /// Whether this expression or any part of it passes `test`.
    pub(crate) fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    pub(crate) fn any_name(&self, test: impl Fn(&Name) -> bool) -> bool {
        self.any(&|part| part.name().is_some_and(&test))
    }

    pub(super) fn omits_a_time(&self) -> bool {
        self.any_name(|name| name.time.is_none() && !name.is_constant())
    }

    /// Whether it may change with the time called `variable`.
    pub(super) fn varies_with(&self, variable: &str) -> bool {
        self.any(&|part| match &part.node {
            Node::Name(name) => name.time.as_ref().map_or(!name.is_constant(), |t| t == variable),
            Node::Integral { upper, .. } => upper == variable,
            _ => false,
        })
    }
}
