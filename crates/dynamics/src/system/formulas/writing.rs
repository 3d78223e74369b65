//! Writes a system file.

use epicycle_formula::{toml_line, toml_table, toml_text};

use super::{FORMAT, FormulaSystem, Operators, Placed};
use crate::Waveform;

impl FormulaSystem {
    /// The text of a system file that states the same, with all samples inline.
    pub fn to_toml(&self) -> String {
        let Operators { hamiltonian, initial, jumps, noise, tables } = &*self.operators;
        let mut text = format!("format = {FORMAT}\nhamiltonian = {}\n", matrix(hamiltonian));
        text.extend(initial.as_ref().map(|state| toml_line("initial", row(state))));
        if !jumps.is_empty() {
            text += &toml_line("jumps", list(jumps.iter().map(|jump| matrix(jump))));
        }
        let others = tables.iter().filter(|(_, value)| !value.is_table());
        text.extend(others.map(|(name, value)| toml_line(name, value)));
        text += &toml_table("values", self.values.to_toml());
        let strength =
            |(name, (_, formula)): &(String, Placed)| toml_line(name, toml_text(formula.text()));
        text += &toml_table("noise", noise.iter().map(strength));
        for (name, table) in tables {
            let entries = table.as_table().into_iter().flatten();
            text += &toml_table(name, entries.map(|(key, value)| toml_line(key, value)));
        }
        let control = |(name, Waveform { cos, sin }): (&String, &Waveform)| {
            toml_line(name, format_args!("{{ cos = {cos:?}, sin = {sin:?} }}"))
        };
        text + &toml_table("control", self.controls.iter().map(control))
    }
}

fn list(entries: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(entries).join(", "))
}

fn row(entries: &[Placed]) -> String {
    list(entries.iter().map(|(_, formula)| toml_text(formula.text())))
}

fn matrix(rows: &[Vec<Placed>]) -> String {
    format!(
        "[\n{}]",
        String::from_iter(rows.iter().map(|entries| format!("    {},\n", row(entries))))
    )
}
