//! What the deriver prints is read back and agrees.

use epicycle_symbolic::{Format, Orders, Printout, Problem, Variables};

use super::*;

fn printed(magnus: usize, order: usize, variables: Variables) -> String {
    let (problem, orders) = (Problem::paper(), Orders::new(magnus, order).unwrap());
    let (terms, dyson) = (problem.magnus(orders).unwrap(), problem.dyson(orders).unwrap());
    Printout::new(&problem, &terms).with_dyson(&dyson).render(Format::Latex, variables).unwrap()
}

#[test]
fn every_printed_series_agrees_through_order_8() {
    let orders = (0..=8).map(|order| (order.max(1), order)).chain([(8, 3), (2, 8)]);
    for (magnus, order) in orders {
        for variables in [Variables::Compact, Variables::Paper] {
            let report = check(&printed(magnus, order, variables)).unwrap();
            assert!(report.passed(), "K = {magnus}, N = {order}, {variables:?}");
            let findings = report.equations.iter().flat_map(|equation| &equation.findings);
            let series = findings.filter(|finding| finding.through_order == Some(order as i32));
            // The f's, and the four entries of Φ_I.
            assert_eq!(series.count(), magnus + 4);
        }
    }
}

#[test]
fn an_edit_at_a_high_order_is_found_and_confirmed_by_quadrature() {
    for variables in [Variables::Compact, Variables::Paper] {
        let mut document = printed(5, 7, variables);
        let start = document.find(r"f_{z}^{(2)}(t) &=").unwrap();
        let remainder = start + document[start..].find(r"+ \mathcal{O}").unwrap();
        document.insert_str(remainder, r"+ u_3(0) u_2(t) ");
        let found = discrepancy(&document);
        assert_eq!(found.first_wrong_order, Some(7));
        assert_eq!(found.suspects[0].term, "+ u_3(0) u_2(t)");
        let evidence = found.evidence.unwrap();
        assert!((evidence.printed_slope + 7.0).abs() < 0.4, "{evidence:?}");
        assert!((evidence.derived_slope + 8.0).abs() < 0.4, "{evidence:?}");
    }
}

#[test]
fn an_edit_of_the_legend_is_found() {
    let document = printed(2, 3, Variables::Compact);
    for (from, to) in
        [(r"u_{0}(t_{1})^{2}", r"u_{0}(t_{1})^{3}"), (r"u_{n+1}(t) =", r"u_{n+1}(t) = 2")]
    {
        assert!(document.contains(from));
        assert_verdict(&document.replace(from, to), Verdict::Differs);
    }
}
