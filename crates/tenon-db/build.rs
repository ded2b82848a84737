//! Embeds `stubs/` as a table of relative paths and texts, sorted by path.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Relative paths, here and in the table, keep a build folder valid when its checkout moves.
    let stubs = Path::new("../../stubs");
    println!("cargo::rerun-if-changed={}", stubs.display());
    let mut names = Vec::new();
    collect(stubs, "", &mut names)?;
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("/../../stubs/{name}");
        writeln!(
            table,
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),"
        )?;
    }
    table.push(']');
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?).join("stubs.rs"),
        table,
    )?;
    Ok(())
}

fn collect(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') {
            continue;
        }
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{prefix}{name}/"), names)?;
        } else if name.ends_with(".py") {
            names.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}
