//! The build script of every crate that links to Z3, since Cargo does not pass linker arguments on
//! to dependents. It records the library's folder in each binary and test, so that they run with no
//! environment variables set.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    let Ok(folder) = env::var("Z3_LIBRARY_PATH_OVERRIDE") else { return };
    if !Path::new(&folder).is_dir() {
        println!("cargo::error=Z3 is not in {folder}; run `./x setup` to fetch it");
    } else if env::var_os("CARGO_CFG_UNIX").is_some() {
        let folder = installed_folder().unwrap_or(folder);
        // Not `-Wl,`, which would split a path at its commas.
        for argument in ["-Xlinker", "-rpath", "-Xlinker", &folder] {
            println!("cargo::rustc-link-arg={argument}");
        }
    }
}

/// A program built for a wheel finds Z3 from its own place, and must not search a folder of the
/// machine that built it.
fn installed_folder() -> Option<String> {
    if env!("CARGO_PKG_NAME") != "tenon" {
        return None;
    }
    println!("cargo::rerun-if-env-changed=TENON_Z3_BESIDE_PROGRAM");
    let is_apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    let origin = if is_apple { "@executable_path" } else { "$ORIGIN" };
    Some(format!("{origin}/{}", env::var("TENON_Z3_BESIDE_PROGRAM").ok()?))
}
