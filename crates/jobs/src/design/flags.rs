//! Enters `--calibration`, `--spread` and `--noise` in a system, so that the file that is written has them.

use epicycle_formula::unknown;
use epicycle_runtime::FormulaSystem;

use super::Options;
use crate::Error;

/// `renamed` gives the value that a name in a flag stands for.
pub(super) fn entered(
    system: FormulaSystem,
    options: &Options,
    renamed: impl Fn(&str) -> String,
) -> Result<FormulaSystem, Error> {
    let table = |name: &str| match system.table(name).map(toml::Value::as_table) {
        Some(None) => Err(Error::new(format!("`{name}` must be a table, written as [{name}]"))),
        found => Ok(found.flatten().cloned().unwrap_or_default()),
    };
    let (mut knobs, mut spreads) = (table("design")?, table("spread")?);
    // One for all knobs gives way to one that names its knob.
    let (general, named): (Vec<_>, Vec<_>) =
        options.calibration.iter().partition(|(name, _)| name.is_empty());
    for (name, share) in general.into_iter().chain(named) {
        if !name.is_empty() && !knobs.contains_key(name) {
            let cause = unknown("control", name, knobs.keys().map(String::as_str));
            return Err(Error::new(format!("--calibration: {cause}")));
        }
        let concerned = knobs.iter_mut().filter(|(own, _)| name.is_empty() || *own == name);
        for knob in concerned.filter_map(|(_, knob)| knob.as_table_mut()) {
            knob.insert("calibration".to_owned(), share.as_str().into());
        }
    }
    for (name, spread) in &options.spread {
        if name != "duration" {
            system.require_value("--spread", &renamed(name))?;
        }
        spreads.insert(renamed(name), spread.as_str().into());
    }
    let mut system = system.with_table("design", knobs).with_table("spread", spreads);
    for (name, strength) in &options.noise {
        system.require_value("--noise", &renamed(name))?;
        system = system.with_noise(&renamed(name), strength)?;
    }
    Ok(system)
}
