//! Formulas for a problem that the author gives.

use epicycle_symbolic::{Format, Orders, Printout, Problem, Variables};

use super::*;

const LADDER: &str = r#"
slow = ["a", "b"]
generator = [["0", "-i*a*E1", "0"], ["-i*a/E1", "0", "-i*b*E2"], ["0", "-i*b/E2", "0"]]
phases = { E1 = "w1", E2 = "w2" }
"#;

fn verdicts(problem: &str, document: &str) -> Vec<Verdict> {
    let report = Checker::default().with_problem(problem).unwrap().check(document).unwrap();
    println!("{report:#?}");
    report.equations.iter().map(|equation| equation.verdict).collect()
}

#[test]
fn the_shift_of_a_level_is_checked_in_the_authors_names() {
    let problem = format!("{LADDER}notation = {{ 'g' = 'a', '\\Delta' = 'w1' }}");
    let shift = r"\[ [H_\mathrm{eff}]_{1,1} = \frac{g^2(t)}{\Delta(t)} + O(t_f^{-3}) \]";
    assert_eq!(verdicts(&problem, shift), [Verdict::Agrees]);
    assert_eq!(verdicts(&problem, &shift.replace("= ", "= -")), [Verdict::Differs]);
    assert_eq!(verdicts(&problem, &shift.replace("Delta", "kappa")), [Verdict::Unread]);
}

#[test]
fn what_the_deriver_prints_is_read_back() {
    for file in [LADDER, "hamiltonian = [[1, 't'], [1, -1]]"] {
        let problem = Problem::parse(file).unwrap();
        let terms = problem.magnus(Orders::new(2, 2).unwrap()).unwrap();
        let printed =
            Printout::new(&problem, &terms).render(Format::Latex, Variables::Paper).unwrap();
        let found = verdicts(file, &printed);
        assert!(found.contains(&Verdict::Agrees), "{printed}");
        assert!(
            !found.contains(&Verdict::Differs) && !found.contains(&Verdict::Unread),
            "{printed}"
        );
    }
}

#[test]
fn a_table_that_names_nothing_of_ours_is_refused() {
    let error = Checker::default().with_problem(&format!("{LADDER}notation = {{ g = 'c' }}"));
    assert!(error.unwrap_err().to_string().contains("[notation]: `g`"));
}
