//! Formulas in random spellings: right ones agree, and none does with a wrong edit or an unknown token.

use fastrand::Rng;

use super::*;

/// In words, which `spelt` turns into LaTeX. The claim lies between `=` and the remainder.
const FORMULAS: [&str; 4] = [
    "f_z^{(2)} @t = - i int frac< dot2 @s >< lambda @s > end + O2",
    "f_+^{(1)} @t = frac< i >< 2 > ( frac< dot @0 >< lambda @0 > - frac< dot @t >< lambda @t > up ) + O2",
    "f_-^{(1)} @t = frac< i >< 2 > ( frac< dot @t >< lambda @t > down - frac< dot @0 >< lambda @0 > ) + O2",
    "f_z^{(2)} @t = - i int frac< dot2 @s >< lambda @s > end + frac< i >< 2 > frac< dot @0 dot @t >< lambda @0 lambda @t > sine + O3",
];
const EDITS: [(&str, &str); 12] = [
    ("-", "+"),
    ("i", "2"),
    ("2", "3"),
    ("2", "i"),
    ("dot", "ddot"),
    ("dot2", "dot"),
    ("@0", "@t"),
    ("@t", "@0"),
    ("up", "down"),
    ("down", "up"),
    ("sine", "up"),
    ("lambda", "dot"),
];
const UNKNOWN: [&str; 8] =
    [r"\foo", "Q", r"\chi", r"\dagger", "?", r"\text{+ h.c.}", r"\otimes", r"\zeta_3"];

fn spelt(word: &str, random: &mut Rng) -> String {
    let spellings: &[&str] = match word {
        "=" => &["=", "&=", r"\approx", r"\simeq", "≈"],
        "-" => &["-", "−", r"\, -"],
        "i" => &[
            "i",
            r"\mathrm{i}",
            r"\rmi",
            r"{\rm i}",
            r"\symup{i}",
            r"\added{i}",
            r"\replaced{i}{2}",
        ],
        "2" => &["2", r"\textcolor{red}{2}", r"\DIFdel{4}\DIFadd{2}", r"\sout{3} 2"],
        "frac<" => &[r"\frac{", r"\tfrac{", r"\dfrac{", r"\nicefrac{"],
        "><" => &["}{"],
        ">" => &["}", r"}\,", r"}\!"],
        "(" => &["(", r"\left(", r"\bigl(", r"\Big("],
        ")" => &[")", r"\right)", r"\bigr)", r"\Big)"],
        "@t" => &["(t)", r"\left(t\right)", r"{\left(t \right)}"],
        "@s" => &["(s)", r"\left(s\right)"],
        "@0" => &["(0)", r"\left(0\right)"],
        "dot" => &[r"\dot\theta", r"\dot{\theta}", r"\theta'", r"\theta^{(1)}", "θ̇"],
        "ddot" => &[r"\ddot\theta", r"\theta''"],
        "dot2" => &[r"\dot\theta^2", r"\dot{\theta}^{2}", "θ̇²"],
        "lambda" => &[r"\lambda", "λ", r"\mathit{\lambda}"],
        "int" => &[r"\int_0^t", r"\int\limits_{0}^{t}", r"\intop_{0}^{t}", "∫_0^t"],
        "end" => &[r"\,ds", r"\dd s", r"\mathrm{d}s", r"\rmd s", r"\dd{s}"],
        "up" => &[r"e^{2i\Lambda(t)}", r"\exp[2i\Lambda(t)]", r"\rme^{2\rmi Λ(t)}"],
        "down" => &[r"e^{-2i\Lambda(t)}", r"\exp\left(-2i\Lambda(t)\right)"],
        "sine" => &[r"\sin 2\Lambda(t)", r"\sin[2\Lambda(t)]"],
        "O2" => &["O(t_f^{-2})", r"\order{t_f^{-2}}", r"\mathcal{O}[(\Gamma t_f)^{-2}]"],
        "O3" => &["O(t_f^{-3})", r"\order{t_f^{-3}}", r"\mathcal{O}[(\Gamma t_f)^{-3}]"],
        _ => &[word],
    };
    spellings[random.usize(..spellings.len())].to_owned()
}

fn agrees(words: &[&str], random: &mut Rng) -> (bool, String) {
    let formula = Vec::from_iter(words.iter().map(|word| spelt(word, random))).join(" ");
    let environment = ["align", "align*", "gather", "multline"][random.usize(..4)];
    let document = format!(r"\begin{{{environment}}} {formula} \end{{{environment}}}");
    (Checker::default().brief().check(&document).unwrap().passed(), document)
}

fn try_seeds(count: u64) {
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let right = Vec::from_iter(FORMULAS[random.usize(..FORMULAS.len())].split(' '));
        let (verdict, document) = agrees(&right, random);
        assert!(verdict, "seed {seed}: {document}\n{:#?}", worst(&document));

        let edits = (3..right.len() - 2).flat_map(|place| EDITS.map(|edit| (place, edit)));
        let edits = Vec::from_iter(edits.filter(|(place, (from, _))| right[*place] == *from));
        let (mut wrong, (place, (_, to))) = (right.clone(), edits[random.usize(..edits.len())]);
        wrong[place] = to;
        let mut unknown = right.clone();
        unknown.insert(random.usize(..=right.len()), UNKNOWN[random.usize(..UNKNOWN.len())]);
        for words in [wrong, unknown] {
            let (verdict, document) = agrees(&words, random);
            assert!(!verdict, "seed {seed}: {document}");
        }
    }
}

#[test]
fn verdicts_follow_meaning() {
    try_seeds(400);
}

#[test]
#[ignore = "takes minutes"]
fn verdicts_follow_meaning_on_many_seeds() {
    try_seeds(100_000);
}
