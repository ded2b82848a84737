use std::fs;

use tenon_db::{
    BodyId, Database, Db, File, FileKind, MAX_SOURCE_BYTES, Module, ReadError, body, may_export,
    mentions_refinements, module_name, resolve_import, stub_module,
};

use crate::fixture::Fixture;

#[test]
fn a_buffer_stands_in_for_the_disk_until_it_is_closed() {
    let mut fixture = Fixture::new("a.py");
    let file = fixture.db.open(&fixture.path("a.py"), "typed".into());
    assert_eq!(file, fixture.file("a.py"));
    fixture.write("a.py", "saved");
    fixture.changed("a.py");
    assert_eq!(file.text(&fixture.db), "typed");
    fixture.db.change(file, "typed more".into());
    assert_eq!(file.text(&fixture.db), "typed more");
    fixture.db.close(file);
    assert_eq!(file.text(&fixture.db), "saved");
}

#[test]
fn an_untitled_buffer_imports_from_the_first_project() {
    let mut fixture = Fixture::new("p/net.py");
    fixture.load(&["p"]);
    let file = fixture.db.open_untitled("untitled:Untitled-1", "import net".into());
    let net = Module::File(fixture.file("p/net.py"));
    assert_eq!(resolve_import(&fixture.db, file, 0, Some("net".into())), Some(net));
    assert_eq!(resolve_import(&fixture.db, file, 1, None), None);
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let fixture = Fixture::new("folder.py/a.py");
    fs::File::create(fixture.path("big.py")).unwrap().set_len(MAX_SOURCE_BYTES + 1).unwrap();
    let error = |name| fixture.file(name).error(&fixture.db).cloned();
    assert_eq!(error("gone.py"), Some(ReadError::NotFound));
    assert_eq!(error("folder.py"), Some(ReadError::NotAFile));
    assert_eq!(
        error("big.py").unwrap().to_string(),
        "the file is larger than Tenon's limit of 16 MiB"
    );
}

#[test]
fn stubs_are_embedded() {
    let db = Database::build(None, None);
    let Some(Module::File(file)) = stub_module(&db, "tenon") else {
        panic!("no stub for the intrinsics")
    };
    assert_eq!((file.kind(&db), module_name(&db, file).as_str()), (FileKind::BuiltinStub, "tenon"));
    assert_eq!(file.text(&db), include_str!("../../../../stubs/tenon.py"));
}

#[test]
fn exports_and_refinements_are_told_without_parsing() {
    let fixture = Fixture::new("");
    fixture.write("a.py", "from jaxtyping import Float\nlinear_layer = 1");
    fixture.write("b.py", "from a import \\\n  *");
    let (db, a, b) = (&fixture.db, fixture.file("a.py"), fixture.file("b.py"));
    assert!(may_export(db, a, "linear_layer".into()) && !may_export(db, a, "linear".into()));
    assert!(may_export(db, b, "linear".into()));
    assert!(mentions_refinements(db, a) && !mentions_refinements(db, b));
    assert_eq!(fixture.executions("lower_file"), 0);
}

#[salsa::tracked(returns(copy))]
fn reads_module(db: &dyn Db, file: File) -> bool {
    body(db, BodyId { file, key: "".into() }).is_some() && may_export(db, file, "x".into())
}

#[test]
fn an_edit_that_leaves_a_body_equal_stops_there() {
    let mut fixture = Fixture::new("");
    let file = fixture.db.open(&fixture.path("a.py"), "x = 1\n".into());
    assert!(reads_module(&fixture.db, file));
    assert_eq!(fixture.executions("reads_module"), 1);
    fixture.db.change(file, "# A comment.\nx = (1)\n".into());
    assert!(reads_module(&fixture.db, file));
    assert_eq!(fixture.executions("reads_module"), 0);
}

#[test]
fn threads_agree_on_files() {
    let fixture = Fixture::new("a.py");
    let threads = [(); 4].map(|()| {
        let (db, path) = (fixture.db.clone(), fixture.path("a.py"));
        std::thread::spawn(move || File::at(&db, &path))
    });
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [fixture.file("a.py"); 4]);
}
