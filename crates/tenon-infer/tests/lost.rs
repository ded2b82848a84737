//! Where a report says that a value was lost.

use tenon_db::{Database, source_map};
use tenon_infer::{Described, Detail, entries, evaluate};

#[test]
fn an_attribute_that_methods_change_is_put_down_to_its_class() {
    let text = "import torch\nUNRELATED = 3\n\n\nclass Cache:\n    def __init__(self):\n        \
                self.rows = torch.zeros(2)\n\n    def put(self, rows):\n        self.rows = rows\n\n    \
                def get(self):\n        return self.rows\n";
    let test = move || {
        let mut db = Database::new();
        let file = db.open_untitled("cache", text.into());
        let observations = &evaluate(&db, entries(&db, file)[1], Detail::General).observations;
        let mut blamed: Vec<&str> = Vec::new();
        for observation in observations {
            if let Described::Unknown(lost) = &observation.value
                && lost.reason.contains("may have changed it")
            {
                let site = lost.site.unwrap();
                blamed.push(&text[source_map(&db, site.body).unwrap().range(site.expr)]);
            }
        }
        blamed.dedup();
        assert_eq!(blamed, ["Cache"]);
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}
