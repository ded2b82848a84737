use std::fs;

use tenon_db::{File, dependents, importers, project_files, unresolved_imports};

use crate::fixture::Fixture;

fn project(files: &[(&str, &str)]) -> Fixture {
    let mut fixture = Fixture::new("p/pyproject.toml");
    files.iter().for_each(|(name, text)| fixture.write(&format!("p/{name}"), text));
    fixture.load(&["p"]);
    fixture
}

fn names(fixture: &Fixture, files: &[File]) -> String {
    let name = |file: &File| {
        let relative = file.path(&fixture.db).strip_prefix(fixture.path("p")).unwrap();
        relative.to_string_lossy().replace('\\', "/")
    };
    files.iter().map(name).collect::<Vec<_>>().join(" ")
}

fn importers_of(fixture: &Fixture, name: &str) -> String {
    names(fixture, importers(&fixture.db, fixture.file(&format!("p/{name}"))))
}

#[test]
fn importers_are_found_through_packages() {
    let fixture = project(&[
        ("train.py", "from models import Net"),
        ("lazy.py", "def build():\n    from models import net"),
        ("notes.py", "# models.net is fine"),
        ("models/__init__.py", "from .net import Net"),
        ("models/net.py", "from . import WIDTH"),
    ]);
    assert_eq!(importers_of(&fixture, "models/net.py"), "lazy.py models/__init__.py");
    assert_eq!(importers_of(&fixture, "models/__init__.py"), "lazy.py models/net.py train.py");
    let all: Vec<File> = dependents(&fixture.db, &[fixture.file("p/models/net.py")]).collect();
    assert_eq!(names(&fixture, &all), "lazy.py models/__init__.py train.py");
}

#[test]
fn the_graph_follows_changes_and_ignores_other_edits() {
    let mut fixture = project(&[("net.py", ""), ("a/old.py", "import net")]);
    assert_eq!(importers_of(&fixture, "net.py"), "a/old.py");
    let buffer = fixture.db.open(&fixture.path("p/new.py"), "import net".into());
    assert_eq!(importers_of(&fixture, "net.py"), "a/old.py new.py");
    fixture.executions("");
    fixture.db.change(buffer, "import net\nx = 1".into());
    assert_eq!(importers_of(&fixture, "net.py"), "a/old.py new.py");
    assert_eq!(fixture.executions("importers"), 0);
    fs::remove_dir_all(fixture.path("p/a")).unwrap();
    fixture.changed("p/a");
    fixture.db.close(buffer);
    assert_eq!(importers_of(&fixture, "net.py"), "");
}

#[test]
fn data_and_foreign_code_are_not_searched() {
    let fixture = project(&[
        (".gitignore", "build/"),
        ("a.py", ""),
        ("book.ipynb", ""),
        ("build/b.py", ""),
        ("images/deep/c.py", ""),
        ("venv/pyvenv.cfg", ""),
        ("venv/d.py", ""),
    ]);
    (0..300).for_each(|number| fixture.write(&format!("p/images/{number}.png"), ""));
    let files = project_files(&fixture.db, fixture.file("p/a.py"));
    assert_eq!(names(&fixture, files), "a.py book.ipynb");
}

#[test]
fn the_classes_of_a_data_set_are_not_searched_one_by_one() {
    // Each folder has nine subfolders, the last with a source. Only `train` is nothing but data.
    let fixture = project(&[("a.py", ""), ("runs/launch.py", "")]);
    for (folder, full) in [("train", 4), ("runs", 4), ("studies", 3)] {
        for class in 0..8 {
            for number in 0..if class < full { 257 } else { 1 } {
                fixture.write(&format!("p/{folder}/{class}/{number}.png"), "");
            }
        }
        fixture.write(&format!("p/{folder}/8/b.py"), "");
    }
    let files = project_files(&fixture.db, fixture.file("p/a.py"));
    assert_eq!(names(&fixture, files), "a.py runs/8/b.py runs/launch.py studies/8/b.py");
}

#[test]
fn only_missing_modules_are_unresolved() {
    let code = "import os, here, fast, gone.a\nfrom gone.b import c\ndef f():\n    import absent";
    let fixture = project(&[("a.py", code), ("here.py", ""), ("fast.abi3.so", "")]);
    let found = unresolved_imports(&fixture.db, fixture.file("p/a.py"));
    assert_eq!(found.iter().map(|name| name.as_str()).collect::<Vec<_>>(), ["absent", "gone"]);
}
