//! With the feature `rederive`, derives one more Magnus series.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "rederive")]
    epicycle_codegen::Build::paper()
        .magnus(setting("EPICYCLE_MAGNUS")?)
        .order(setting("EPICYCLE_ORDER")?)
        .write("rederived")?;
    Ok(())
}

#[cfg(feature = "rederive")]
fn setting(name: &str) -> Result<usize, String> {
    const DEFAULT: usize = 6;
    println!("cargo::rerun-if-env-changed={name}");
    let Some(text) = std::env::var_os(name) else { return Ok(DEFAULT) };
    let text = text.to_string_lossy();
    text.trim().parse().map_err(|_| format!("{name} must be a whole number, not `{text}`"))
}
