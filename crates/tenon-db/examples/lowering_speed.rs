//! Measures parsing and lowering on one thread.
//!
//! `cargo run --release -p tenon-db --example lowering_speed -- PATH...` takes Python files, or
//! folders of them.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs, io};

use tenon_db::lower::lower;

fn read_all(path: &Path, texts: &mut Vec<String>) -> io::Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            read_all(&entry?.path(), texts)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "py") {
        texts.push(String::from_utf8_lossy(&fs::read(path)?).into_owned());
    }
    Ok(())
}

/// The time to parse and drop the trees, and the time to lower and drop the bodies.
fn round(texts: &[String]) -> (Duration, Duration) {
    let (start, mut lowering) = (Instant::now(), Duration::ZERO);
    for text in texts {
        let parse = tenon_syntax::parse(text);
        let parsed = Instant::now();
        black_box(lower(&parse));
        lowering += parsed.elapsed();
    }
    (start.elapsed() - lowering, lowering)
}

fn main() -> io::Result<()> {
    let mut texts = Vec::new();
    for path in env::args_os().skip(1).map(PathBuf::from) {
        read_all(&path, &mut texts)?;
    }
    let lines: usize = texts.iter().map(|text| text.lines().count()).sum();
    let rounds: Vec<_> = (0..5).map(|_| round(&texts)).collect();
    let (parsing, lowering) = rounds.into_iter().min_by_key(|(a, b)| *a + *b).unwrap_or_default();
    println!(
        "{} files, {lines} lines, best of 5: parsing {parsing:.2?}, lowering {lowering:.2?}",
        texts.len()
    );
    Ok(())
}
