//! Hover, hints and code actions: a source text with `$0` at the cursor, and what the user then
//! sees.

mod actions;
mod fixes;
mod hints;
mod hover;
mod usage;

use tenon_db::{Database, File, Options, Settings, Variables};
use tenon_ide::{STACK_SIZE, TextSize};

const IMPORTS: &str = "import torch\nfrom torch import nn\n";

/// Opens `model.py` with the usual imports and `text`, in a project that also has `others`.
fn with_cursor<T: Send>(
    text: &str,
    others: &[(&str, &str)],
    ask: impl FnOnce(&Database, File, TextSize) -> T + Send,
) -> T {
    let folder = tempfile::tempdir().unwrap();
    let python = ("pyproject.toml", "[project]\nrequires-python = '>=3.10'\n");
    for (name, text) in others.iter().chain([&python]) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let text = format!("{IMPORTS}{text}");
    let cursor = TextSize::try_from(text.find("$0").unwrap_or(0)).unwrap();
    let mut db = Database::new();
    db.set_projects(vec![
        Settings::discover_with(folder.path(), &Options::default(), &Variables::default()).unwrap(),
    ]);
    let file = db.open(&folder.path().join("model.py"), text.replace("$0", ""));
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
        thread.spawn_scoped(scope, move || ask(&db, file, cursor)).unwrap().join().unwrap()
    })
}
