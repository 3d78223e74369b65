//! A loop given by formulas, and how it is written.

use epicycle_formula::unused_name;
use epicycle_numerics::expression::{Definitions, Graph, Scope};
use epicycle_numerics::{Error, Expr, require_positive};

use super::{Control, Loop};
use crate::system::FormulaSystem;

pub(super) const FORMAT: u32 = 1;
pub(super) const FIELDS: [&str; 2] = ["delta", "g"];

/// A loop whose Δ and g are formulas in `t`, `tf`, `gamma` and names of its own, perhaps with a [`Control`].
///
/// ```
/// use epicycle_runtime::FormulaLoop;
///
/// let ellipse = FormulaLoop::from_toml(
///     r#"
///     duration = 50
///     delta = "0.3*sin(2*pi*t/tf)"
///     g = "gamma/2 + 0.4*cos(2*pi*t/tf)"
///     "#,
/// )?;
/// assert_eq!(FormulaLoop::from_toml(&ellipse.to_toml())?, ellipse);
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct FormulaLoop {
    gamma: f64,
    duration: f64,
    /// `delta`, `g`, and what they use.
    pub(super) definitions: Definitions,
    control: Option<Control>,
}

impl FormulaLoop {
    /// The loop with this Γ, t_f, Δ(t) and g(t).
    pub fn new(gamma: f64, duration: f64, delta: &str, g: &str) -> Result<Self, Error> {
        let mut definitions = Definitions::default();
        definitions.set("delta", delta)?;
        definitions.set("g", g)?;
        Self::checked(gamma, duration, definitions, None)
    }

    /// The same loop with another control, or none.
    pub fn with_control(self, control: Option<Control>) -> Self {
        Self { control, ..self }
    }

    /// The text of a loop file that reads back to the same bits.
    pub fn to_toml(&self) -> String {
        let Self { gamma, duration, .. } = self;
        let mut text = format!("format = {FORMAT}\ngamma = {gamma:?}\nduration = {duration:?}\n");
        let (fields, helpers): (Vec<_>, Vec<_>) =
            self.definitions.names().partition(|name| FIELDS.contains(name));
        text.extend(fields.iter().map(|name| self.definitions.to_toml(name)));
        if !helpers.is_empty() {
            text += "\n[values]\n";
            text.extend(helpers.iter().map(|name| self.definitions.to_toml(name)));
        }
        if let Some(control) = &self.control {
            text += "\n[control]\n";
            text.extend(control.lists().map(|(name, list)| format!("{name} = {list:?}\n")));
        }
        text
    }

    /// The paper's H on this loop, without its control, and the name of a value that adds to Γ there
    /// and leaves Δ and g as they are.
    #[doc(hidden)]
    pub fn to_system(&self) -> Result<(FormulaSystem, String), Error> {
        let Self { gamma, duration, definitions, .. } = self;
        let drift = unused_name("gamma_drift", |name| definitions.names().any(|own| own == name));
        let z = format!("delta + i*(gamma + {drift})/2");
        let mut text = format!(
            "hamiltonian = [['-({z})', 'g'], ['g', '{z}']]\n[values]\n\
             duration = {duration:?}\ngamma = {gamma:?}\n'Γ' = 'gamma'\n{drift} = 0\n"
        );
        text.extend(definitions.names().map(|name| definitions.to_toml(name)));
        Ok((FormulaSystem::from_toml(&text)?, drift))
    }

    pub(super) fn checked(
        gamma: f64,
        duration: f64,
        definitions: Definitions,
        control: Option<Control>,
    ) -> Result<Self, Error> {
        require_positive("gamma", gamma)?;
        require_positive("the duration", duration)?;
        let (graph, source) = (Graph::default(), Self { gamma, duration, definitions, control });
        let mut scope = source.scope(graph.fraction());
        source.definitions.names().try_for_each(|name| scope.required(name).map(drop))?;
        Ok(source)
    }

    fn scope<'g>(&self, fraction: Expr<'g>) -> Scope<'_, 'g> {
        let scope = Scope::new(&self.definitions, fraction).with_number("duration", self.duration);
        scope.with_number("gamma", self.gamma).with_number("Γ", self.gamma)
    }

    fn build<'a>(&self, name: &str, fraction: Expr<'a>) -> Expr<'a> {
        self.scope(fraction).required(name).expect("the names have been checked")
    }
}

impl Loop for FormulaLoop {
    fn duration(&self) -> f64 {
        self.duration
    }

    fn delta<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build("delta", fraction)
    }

    fn g<'a>(&self, fraction: Expr<'a>) -> Expr<'a> {
        self.build("g", fraction)
    }

    fn gamma(&self) -> f64 {
        self.gamma
    }

    fn control(&self) -> Option<&Control> {
        self.control.as_ref()
    }
}
