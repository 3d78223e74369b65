//! The identifiers of a C header, such that headers with different names can be included together.
//!
//! A *full* identifier is `epicycle_NAME_MEMBER`, with the name as given and a member that has no
//! underscore. Its last underscore tells the two apart, so no two headers share one.
//!
//! A *short* identifier has the name in one case and underscores between the member's words, so
//! two headers may want it. It is a macro for the full one, and stops compiling once a second header
//! claims it: to let either win would put one kernel's numbers in the other's places.

use std::fmt::{self, Write};

use crate::name::Name;

/// Declared nowhere, so that the compiler's error shows it.
const AMBIGUOUS: &str = "EPICYCLE_AMBIGUOUS_USE_THE_FULL_NAME";
/// The functions whose short identifier may be the full one of another header.
const ONE_WORD_FUNCTIONS: [&str; 2] = ["evaluate", "matrices"];

pub(super) struct Names<'a> {
    name: Name<'a>,
    /// The short and the full identifier of each constant, and of each function.
    constants: Vec<[String; 2]>,
    functions: Vec<[String; 2]>,
}

impl<'a> Names<'a> {
    pub(super) fn new(name: Name<'a>) -> Self {
        Self { name, constants: Vec::new(), functions: Vec::new() }
    }

    pub(super) fn guard(&self) -> String {
        guard(&format!("epicycle_{}", self.name.as_str()))
    }

    /// The full identifier for `words`, which are in lower case with underscores between them.
    /// `part_0` gives the member `part0`, and `integrands0_evaluate` gives `integrands0Evaluate`.
    pub(super) fn private(&self, words: &str) -> String {
        let (first, rest) = words.split_once('_').unwrap_or((words, ""));
        format!("epicycle_{}_{first}{}", self.name.as_str(), capitalised(rest))
    }

    /// As [`Names::private`], for a function that also gets a short identifier.
    pub(super) fn function(&mut self, words: &str) -> String {
        let (short, full) = (self.short(words).to_ascii_lowercase(), self.private(words));
        self.functions.extend((short != full).then(|| [short, full.clone()]));
        full
    }

    /// The full identifier of a constant: `inverse_e` gives the member `InverseE`.
    pub(super) fn constant(&mut self, words: &str) -> String {
        let full = format!("epicycle_{}_{}", self.name.as_str(), capitalised(words));
        self.constants.push([self.short(words).to_ascii_uppercase(), full.clone()]);
        full
    }

    fn short(&self, words: &str) -> String {
        format!("epicycle_{}_{words}", self.name.as_str())
    }

    /// Takes this header's full identifiers back from any earlier header's macros.
    pub(super) fn reclaim(&self) -> String {
        let lines = ONE_WORD_FUNCTIONS.map(|word| format!("#undef {}\n", self.private(word)));
        format!("/* Another header may have taken these as short names. */\n{}", lines.concat())
    }

    /// Defines the short identifiers of all that has been named.
    pub(super) fn define_short(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "/* Short names. One that two headers claim does not compile. */\n")?;
        for [short, full] in &self.constants {
            // The enumerator makes the compiler refuse a clash with anything that is no macro.
            claim(out, short, full, &format!("enum {{ {short} = {full} }};\n"))?;
        }
        for [short, full] in &self.functions {
            // It is a full identifier of the header whose name stands before its last word.
            let (owner, _) = short.rsplit_once('_').unwrap_or_default();
            writeln!(out, "#ifndef {}", guard(owner))?;
            claim(out, short, full, "")?;
            writeln!(out, "#endif")?;
        }
        writeln!(out)
    }
}

fn guard(prefix: &str) -> String {
    format!("{prefix}_Included")
}

fn claim(out: &mut String, short: &str, full: &str, declaration: &str) -> fmt::Result {
    writeln!(out, "#ifndef {short}\n{declaration}#define {short} {full}")?;
    writeln!(out, "#else\n#undef {short}\n#define {short} {AMBIGUOUS}\n#endif")
}

fn capitalised(words: &str) -> String {
    let word = |word: &str| {
        let (first, rest) = word.split_at(word.len().min(1));
        first.to_ascii_uppercase() + rest
    };
    words.split('_').map(word).collect()
}
