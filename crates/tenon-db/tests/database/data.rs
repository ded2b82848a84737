//! The expected values are those of Python's `json` and `tomllib`, PyYAML, NumPy, pandas and
//! Pillow.

use std::fs;
use std::io::{Cursor, Read};
use std::path::Path;

use tenon_db::data::{
    ArrayHeader, DataFile, Dialect, DocumentFormat, EntryKind, Header, HeaderFormat, Node,
    entry_kind, file_header, folder_names, number_range, parse_document, read_gzipped_table,
    read_image, read_npy, read_npz, read_safetensors, read_table, text_file,
};
use tenon_db::installed_version;

use crate::fixture::Fixture;

const COMMAS: Dialect =
    Dialect { delimiter: Some(b','), has_header: true, skipped_lines: 0, comment: None };

fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/data").join(name))
        .unwrap()
}

/// Integers are shown as the text has them, after their value where that differs.
fn show(node: &Node, text: &str) -> String {
    let list = |items: Vec<String>| items.join(", ");
    match node {
        Node::Null => "None".into(),
        Node::Bool(value) => value.to_string(),
        Node::Int { value, offset } => match &text[number_range(text, *offset).unwrap()] {
            written if written == value.to_string() => written.into(),
            written => format!("{value}={written}"),
        },
        Node::Float(bits) => format!("{:?}", f64::from_bits(*bits)),
        Node::Str(string) => format!("'{string}'"),
        Node::List(items) => format!("[{}]", list(items.iter().map(|it| show(it, text)).collect())),
        Node::Map(entries) => {
            let entries =
                entries.iter().map(|(k, v)| format!("{}: {}", show(k, text), show(v, text)));
            format!("{{{}}}", list(entries.collect()))
        }
        Node::Unknown => "?".into(),
    }
}

fn read(format: DocumentFormat, text: &str) -> String {
    parse_document(text, format).map_or("nothing".into(), |root| show(&root, text))
}

#[test]
fn json() {
    let read = |text: &str| read(DocumentFormat::Json, text);
    assert_eq!(
        read(
            r#"{"é\"": [-3, 1e3, NaN, -Infinity], "b": {"NaN": null}, "c": 99999999999999999999}"#
        ),
        "{'é\"': [-3, 1000.0, NaN, -inf], 'b': {'NaN': None}, 'c': ?}"
    );
    for broken in ["", "{\"a\": 1,}", "[1] 2", "[\"a\\", &("[".repeat(9999) + &"]".repeat(9999))] {
        assert_eq!(read(broken), "nothing");
    }
}

#[test]
fn toml() {
    let text = "z = 1_000\nday = 2020-01-02\n[model]\nwidths = [0x10, 1_0.5]\nact = 'relu'";
    assert_eq!(
        read(DocumentFormat::Toml, text),
        "{'z': 1000=1_000, 'day': ?, 'model': {'widths': [16=0x10, 10.5], 'act': 'relu'}}"
    );
    assert_eq!(read(DocumentFormat::Toml, &format!("a = {}", "[".repeat(99_999))), "nothing");
}

#[test]
fn yaml_is_version_1_1() {
    let text =
        "# é\r\né: [no, '4', 010, 08, 1_000, 1e-3, 1.0e-3, -.inf, ~, 2020-01-02, 1:30, !!str 5]";
    assert_eq!(
        read(DocumentFormat::Yaml, text),
        "{'é': [false, '4', 8=010, '08', 1000=1_000, '1e-3', 0.001, -inf, None, ?, ?, '5']}"
    );
    assert_eq!(read(DocumentFormat::YamlWithBareExponents, "1e-3"), "0.001");
    assert_eq!(
        read(DocumentFormat::Yaml, "a:\nb: ''\nc: !!python/object:x {}"),
        "{'a': None, 'b': '', 'c': ?}"
    );
    assert_eq!(read(DocumentFormat::Yaml, "# nothing"), "None");
}

#[test]
fn yaml_merges_come_before_own_keys() {
    let text = "- &a {x: 1}\n- &b {x: 2}\n- {y: 3, <<: [*a, *b]}";
    assert_eq!(read(DocumentFormat::Yaml, text), "[{'x': 1}, {'x': 2}, {'x': 2, 'x': 1, 'y': 3}]");
}

#[test]
fn yaml_that_expands_without_end_is_not_read() {
    let level = |n: usize| format!("k{0}: &k{0} [{1}]\n", n + 1, format!("*k{n}, ").repeat(9));
    let laughs = "k0: &k0 ha\n".to_owned() + &(0..30).map(level).collect::<String>();
    for text in [&laughs, "&a [*a]", "a: 1\n---\nb: 2", "a: [", &"- ".repeat(99_999)] {
        assert_eq!(read(DocumentFormat::Yaml, text), "nothing");
    }
}

#[test]
fn arrays() {
    let array = |shape: &[i64], dtype: Option<&str>| ArrayHeader {
        shape: shape.into(),
        dtype: dtype.map(Into::into),
    };
    assert_eq!(read_npy(&*sample("grid.npy")), Some(array(&[3, 4], Some("float32"))));
    assert_eq!(
        read_npz(Cursor::new(sample("stored.npz"))).unwrap(),
        [("x".into(), array(&[2, 5], Some("float64"))), ("names".into(), array(&[1], None))]
    );
    assert_eq!(
        read_npz(Cursor::new(sample("deflated.npz"))).unwrap(),
        [("x".into(), array(&[200, 300], Some("uint8"))), ("y".into(), array(&[], Some("bool")))]
    );
    assert_eq!(
        read_safetensors(&*sample("weights.safetensors")).unwrap(),
        [("fc.weight".into(), array(&[2, 3], Some("float16")))]
    );
    assert_eq!(read_safetensors(std::io::repeat(0xff)), None);
}

#[test]
fn images() {
    for (name, format, mode, may_turn) in [
        ("alpha.png", "PNG", "RGBA", false),
        ("grey.jpg", "JPEG", "L", false),
        ("turned.jpg", "JPEG", "RGB", true),
    ] {
        let image = read_image(&*sample(name)).unwrap();
        assert_eq!(
            (image.width, image.height, image.format, image.mode, image.may_turn),
            (6, 4, format, Some(mode), may_turn)
        );
    }
}

#[test]
fn a_damaged_file_never_panics() {
    let mut random = fastrand::Rng::with_seed(7);
    for name in ["grid.npy", "deflated.npz", "weights.safetensors", "alpha.png", "turned.jpg"] {
        let whole = sample(name);
        for _ in 0..200 {
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] = random.u8(..);
            bytes.truncate(random.usize(..whole.len() * 2));
            read_npy(&*bytes);
            read_npz(Cursor::new(&bytes));
            read_safetensors(&*bytes);
            read_image(&*bytes);
            read_table(&*bytes, &COMMAS);
        }
    }
}

/// `name type distinct` for each column, with `?` after the type where cells are missing.
fn table(text: &str, dialect: &Dialect) -> String {
    let Some(table) = read_table(text.as_bytes(), dialect) else { return "nothing".into() };
    let columns = table.columns.iter().map(|column| {
        let kind = column.kind.map_or("unsure".into(), |kind| format!("{kind:?}"));
        let gap = if column.has_missing == Some(true) { "?" } else { "" };
        let name = column.name.as_deref().unwrap_or("_");
        format!("{name} {kind}{gap} {}", column.distinct.unwrap_or(0))
    });
    format!("{} rows: {}", table.rows.unwrap(), columns.collect::<Vec<_>>().join(", "))
}

#[test]
fn tables() {
    assert_eq!(
        table(
            "\u{feff}id,x,ok,\"a,b\"\r\n1,1,True,\"two\r\nlines\"\r\n \r\n2,1.0,false,7\r\n3,NA\r\n",
            &COMMAS
        ),
        "3 rows: id Int 3, x Float? 1, ok Bool? 2, a,b Str? 2"
    );
    let spaces =
        Dialect { delimiter: None, has_header: false, skipped_lines: 1, comment: Some(b'#') };
    assert_eq!(table("title\n# note\n  1 \t 2 # note\n3 4", &spaces), "2 rows: _ Int 2, _ Int 2");
    assert_eq!(table("a\n99999999999999999999", &COMMAS), "1 rows: a unsure 0");
    for unsure in
        ["", "a,b\n1,2,3", "a\0,\0b\0", "version https://git-lfs.github.com/spec/v1\nsize 9"]
    {
        assert_eq!(table(unsure, &COMMAS), "nothing");
    }
}

#[test]
fn a_table_may_be_compressed() {
    let whole = sample("points.csv.gz");
    let table = read_gzipped_table(&*whole, &COMMAS).unwrap();
    assert_eq!((table.columns.len(), table.rows), (2, Some(3)));
    assert_eq!(read_gzipped_table(&whole[..whole.len() - 12], &COMMAS), None);
}

#[test]
fn of_an_endless_table_only_the_columns_are_known() {
    let table = read_table(b"a,b\n1,2\n".chain(std::io::repeat(b'\n')), &COMMAS).unwrap();
    assert_eq!((table.columns.len(), table.rows, table.columns[0].kind), (2, None, None));
}

#[test]
fn data_files_are_inputs() {
    let mut fixture = Fixture::new("d/b.txt");
    let [folder, file] =
        ["d", "d/a.npy"].map(|name| DataFile::at(&fixture.db, &fixture.path(name)));
    assert_eq!(file_header(&fixture.db, file, HeaderFormat::Npy), None);
    assert_eq!(folder_names(&fixture.db, folder).unwrap(), ["b.txt"]);
    assert!(
        fixture.db.reads_data_at(&fixture.path("d/c"))
            && !fixture.db.reads_data_at(&fixture.path("e"))
    );
    fixture.write("d/a.npy", sample("grid.npy"));
    fixture.changed("d/a.npy");
    assert!(matches!(file_header(&fixture.db, file, HeaderFormat::Npy), Some(Header::Array(_))));
    assert_eq!(entry_kind(&fixture.db, file), Some(EntryKind::File));
    assert_eq!(folder_names(&fixture.db, folder).unwrap(), ["a.npy", "b.txt"]);
    fixture.write("d/a.npy", " ".repeat(2 << 20));
    fixture.changed("d");
    assert_eq!(text_file(&fixture.db, file), None);
}

#[test]
fn a_version_is_in_the_name_of_its_distribution() {
    let site = "p/.venv/lib/python3.12/site-packages";
    let mut fixture = Fixture::new(&format!("p/a.py {site}/scikit_learn-1.5.2.dist-info/METADATA"));
    fixture.load(&["p"]);
    let version = |name: &str| installed_version(&fixture.db, fixture.file("p/a.py"), name.into());
    assert_eq!((version("Scikit-Learn"), version("scikit")), (Some("1.5.2"), None));
}
