//! Series as lists of terms, with coefficients as exact fractions in strings.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use super::Variables;
use super::document::{Document, Name};
use super::time::time_factors;
use crate::{Monomial, Polynomial, Term, Variable};

pub(super) fn document(document: &Document) -> String {
    let forms = document.slow_variables();
    serde_json::to_string(&Json { document, forms }).expect("every key is a string")
}

struct Json<'a> {
    document: &'a Document<'a>,
    forms: Vec<(u16, u16, Polynomial)>,
}

/// A series that becomes JSON one term at a time, since a whole tree of values would be huge.
struct Series<'a>(&'a Json<'a>, Option<&'a Polynomial>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = self.document;
        let Document { problem, orders, contents, .. } = document;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("magnus", &orders.magnus)?;
        map.serialize_entry("order", &orders.order)?;
        let compact = document.variables == Variables::Compact;
        map.serialize_entry("variables", if compact { "compact" } else { "paper" })?;
        map.serialize_entry("slow", problem.slow_functions())?;
        let rate = &problem.rate();
        map.serialize_entry(
            "rate",
            &json!({"factor": rate.factor.to_string(), "name": rate.name, "formula": rate.formula}),
        )?;
        map.serialize_entry(
            "omitted",
            &contents.omission.map(|o| json!({"magnus": o.magnus, "order": o.order})),
        )?;
        let integrals = document.integrals.in_order.iter().map(|integral| {
            (
                document.identifier(&Variable::Integral(integral.clone())),
                Series(self, Some(integral.integrand())),
            )
        });
        map.serialize_entry("integrals", &Pairs(integrals.collect()))?;
        let equations = document.compact_equations();
        if document.is_paper {
            let components = equations.iter().filter_map(|(name, series)| match name {
                Name::Component(k, axis) => {
                    Some((format!("{k}{axis}"), Series(self, Some(series))))
                }
                _ => None,
            });
            map.serialize_entry("f", &Pairs(components.collect()))?;
        }
        let compact =
            |term: &crate::Matrix| term.map(|entry| problem.in_compact_variables(entry, 1));
        let omega: Vec<_> = contents.magnus.terms().iter().map(compact).collect();
        map.serialize_entry(
            "omega",
            &Vec::from_iter(omega.iter().map(|term| self.rows(|place| Some(&term[place])))),
        )?;
        if let Some(form) = &document.dyson_form() {
            map.serialize_entry("dyson_form", &self.rows(|place| Some(&form[place])))?;
        }
        if let Some(dyson) = contents.dyson {
            let entry = |place| {
                equations
                    .iter()
                    .find(|(name, _)| *name == Name::Dyson(dyson.orders().magnus, place))
            };
            map.serialize_entry(
                "dyson",
                &self.rows(|place| entry(place).map(|(_, series)| series)),
            )?;
        }
        if let Some(steps) = &contents.explanation {
            map.serialize_entry("explanation", steps)?;
        }
        map.end()
    }
}

impl Json<'_> {
    fn rows<'a>(
        &'a self,
        entry: impl Fn((usize, usize)) -> Option<&'a Polynomial>,
    ) -> Vec<Vec<Series<'a>>> {
        let indices = 0..self.document.problem.generator().dimension();
        indices
            .clone()
            .map(|row| indices.clone().map(|column| Series(self, entry((row, column)))).collect())
            .collect()
    }

    fn term(&self, order: i32, Term { monomial, coefficient }: &Term) -> Value {
        let factor = |(variable, power): &(Variable, i32)| {
            (self.document.identifier(variable), json!(power))
        };
        json!({
            "order": order,
            "coefficient": [coefficient.re.to_string(), coefficient.im.to_string()],
            "factors": monomial.factors().iter().map(factor).collect::<Map<_, _>>(),
        })
    }

    /// The series multiplied out in symbols such as `thetadot''(0)`, if that is asked for.
    fn in_chosen_variables(&self, terms: &[Term]) -> Polynomial {
        let series: Polynomial = terms.iter().cloned().collect();
        if self.document.variables == Variables::Compact {
            return series;
        }
        let problem = self.document.problem;
        series.substitute(|variable, power| {
            let (function, derivative, time) = match *variable {
                Variable::Slow { function, derivative } => (function, derivative, "t"),
                Variable::Start { function, derivative } => (function, derivative, "0"),
                _ => return None,
            };
            let (.., form) =
                self.forms.iter().find(|form| (form.0, form.1) == (function, derivative))?;
            let symbol = |(is_slow, n, power): (bool, usize, i32)| {
                let name = if is_slow {
                    &problem.slow_functions()[usize::from(function)]
                } else {
                    &problem.rate().name
                };
                (Variable::symbol(&format!("{name}{}({time})", "'".repeat(n))), power)
            };
            let term = |term: &Term| Term {
                monomial: time_factors(term).map(symbol).collect::<Monomial>(),
                coefficient: term.coefficient.clone(),
            };
            Some(form.terms().iter().map(term).collect::<Polynomial>().pow(power.unsigned_abs()))
        })
    }
}

impl Serialize for Series<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(json, series) = self;
        let by_order = series
            .map_or(&[][..], Polynomial::terms)
            .chunk_by(|a, b| a.monomial.order() == b.monomial.order());
        serializer.collect_seq(by_order.flat_map(|terms| {
            let (order, chosen) = (terms[0].monomial.order(), json.in_chosen_variables(terms));
            (0..chosen.terms().len()).map(move |index| json.term(order, &chosen.terms()[index]))
        }))
    }
}

/// A JSON object that keeps the order of its keys.
struct Pairs<'a>(Vec<(String, Series<'a>)>);

impl Serialize for Pairs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, series)| (key, series)))
    }
}
