//! What an edit costs, counted in executions of salsa's queries and in questions to Z3.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use salsa::EventKind;
use tenon_db::{Database, File};
use tenon_infer::{Detail, entries, evaluate};

const MODEL: &str = "import torch
from widths import width


def leaf(x):
    return x @ torch.zeros(4, 5)


def caller(x):
    return leaf(x).T


class Head:
    def forward(self, x):
        return caller(x) + torch.zeros(width())


def bystander(x):
    return x.sum()
";

const WIDTHS: &str = "def width():\n    return 1\n\n\ndef unused():\n    return 2\n";

struct Counted {
    db: Database,
    evaluations: Arc<AtomicUsize>,
}

impl Counted {
    fn new(query: &'static str) -> Counted {
        let evaluations = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&evaluations);
        let db = Database::with_event_hook(move |event| {
            if let EventKind::WillExecute { database_key } = event.kind
                && format!("{database_key:?}").starts_with(query)
            {
                counter.fetch_add(1, Ordering::Relaxed);
            }
        });
        Counted { db, evaluations }
    }

    /// Checks the file, and names the entries for which the query had to run. The top level has no
    /// name.
    fn evaluated(&self, file: File) -> Vec<&'static str> {
        let was_evaluated = |entry: &&tenon_infer::Entry| {
            let is_script = entry.body().key.is_empty();
            evaluate(&self.db, **entry, if is_script { Detail::Verdicts } else { Detail::General });
            self.evaluations.swap(0, Ordering::Relaxed) > 0
        };
        entries(&self.db, file)
            .iter()
            .filter(was_evaluated)
            .map(|entry| entry.body().key.as_str())
            .collect()
    }
}

fn with_room(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn an_edit_evaluates_only_the_entries_that_reach_it() {
    with_room(|| {
        let (folder, mut counted) = (tempfile::tempdir().unwrap(), Counted::new("evaluate_entry("));
        let widths = counted.db.open(&folder.path().join("widths.py"), WIDTHS.into());
        let model = counted.db.open(&folder.path().join("model.py"), MODEL.into());
        assert_eq!(counted.evaluated(model), ["", "leaf", "caller", "Head", "bystander"]);
        let edits: [(File, &str, &str, &[&str]); 6] = [
            (model, "(4, 5)", "(4, 6)", &["leaf", "caller", "Head"]),
            (model, ".T", ".T.relu()", &["caller", "Head"]),
            (model, "x.sum()", "x.mean()", &["bystander"]),
            (model, "import torch", "# Everything moves down.\n\nimport torch", &[]),
            (widths, "return 1", "return (1,)", &["Head"]),
            (widths, "return 2", "return 3", &[]),
        ];
        for (file, old, new, reached) in edits {
            let edited = file.text(&counted.db).replace(old, new);
            counted.db.change(file, edited);
            assert_eq!(counted.evaluated(model), reached, "after {old:?} became {new:?}");
        }
    });
}

#[test]
fn an_edit_to_the_top_level_evaluates_only_the_entries_that_read_it() {
    with_room(|| {
        let (folder, mut counted) = (tempfile::tempdir().unwrap(), Counted::new("evaluate_entry("));
        counted.db.open(&folder.path().join("widths.py"), WIDTHS.into());
        let model = counted.db.open(&folder.path().join("model.py"), MODEL.into());
        counted.evaluated(model);
        let edits: [(&str, &str, &[&str]); 9] = [
            ("def leaf", "DEP\ndef leaf", &[]),
            ("DEP\n", "DEPTH =\n", &[]),
            ("DEPTH =\n", "DEPTH = 12\n", &[]),
            ("import width\n", "import width\nfrom widths import unused\n", &[]),
            ("def caller", "def fresh(x=1):\n    return x\ndef caller", &["fresh"]),
            ("x.sum()", "x.sum(DEPTH)", &["bystander"]),
            ("DEPTH = 12", "DEPTH = 1", &["bystander"]),
            ("def leaf(x)", "def leaf(x, y=2)", &["leaf", "caller", "Head"]),
            ("def bystander", "print(DEPTH)\ndef bystander", &[""]),
        ];
        for (old, new, reached) in edits {
            let edited = model.text(&counted.db).replace(old, new);
            counted.db.change(model, edited);
            assert_eq!(counted.evaluated(model), reached, "after {old:?} became {new:?}");
        }
    });
}

#[test]
fn a_call_on_constants_at_import_is_evaluated_once_until_it_changes() {
    with_room(|| {
        let library = "def has(name, count=len('ab')):\n    return len(name) > count\n\n\nWIDTH = 4 if has('abc') else 5\n";
        let function =
            |name| format!("def {name}():\n    return torch.zeros(WIDTH) @ torch.zeros(4)\n");
        let model = format!(
            "import torch\nfrom library import WIDTH\n{}{}",
            function("first"),
            function("second")
        );
        let (folder, mut counted) = (tempfile::tempdir().unwrap(), Counted::new("summary("));
        let file = counted.db.open(&folder.path().join("library.py"), library.into());
        let model = counted.db.open(&folder.path().join("model.py"), model);
        let mistakes = |db: &Database| -> usize {
            entries(db, model)
                .iter()
                .map(|entry| evaluate(db, *entry, Detail::General).findings.len())
                .sum()
        };
        assert_eq!((counted.evaluated(model), mistakes(&counted.db)), (vec!["first"], 0));
        counted.db.change(file, library.replace("> count", "> count + 1"));
        assert_eq!((counted.evaluated(model), mistakes(&counted.db)), (vec!["first"], 2));
    });
}

#[test]
fn an_unchanged_obligation_does_not_go_to_z3_again() {
    with_room(|| {
        let text = "from typing import Annotated\n\n\n\
                    def area(a: Annotated[int, lambda v: v > 2], b: Annotated[int, lambda v, a: v > a]) \
                    -> Annotated[int, lambda v, a, b: v > a + b]:\n    note = 1\n    return a * b\n";
        let mut counted = Counted::new("evaluate_entry(");
        let file = counted.db.open_untitled("area", String::new());
        let mut questions = |text: String| {
            counted.db.change(file, text);
            let before = tenon_solver::thread_statistics();
            assert!(counted.evaluated(file).contains(&"area"));
            tenon_solver::thread_statistics() - before
        };
        let first = questions(text.into());
        assert!(first.z3 > 0, "{first:?}");
        let again = questions(text.replace("note = 1", "other = 2"));
        assert_eq!((again.z3, again.cache), (0, first.z3 + first.cache));
        assert!(questions(text.replace("a * b", "a * b + a")).z3 > 0);
    });
}
