//! Embeds `stubs/` as a table of relative paths, texts and lowered bodies, sorted by path.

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
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let (mut table, mut packed) = (String::from("&[\n"), Vec::new());
    for name in names {
        let parse = tenon_syntax::parse(&fs::read_to_string(stubs.join(&name))?);
        let start = packed.len();
        packed.extend(tenon_hir::packed::pack(&tenon_hir::lower::lower(&parse))?);
        let path = format!("/../../stubs/{name}");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(table, "({name:?}, {text}, {start}..{}),", packed.len())?;
    }
    table.push(']');
    fs::write(out.join("stubs.rs"), table)?;
    fs::write(out.join("stubs.bin"), packed)?;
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
