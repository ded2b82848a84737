//! Any bytes give each reader of configurations, data files and notebooks an answer or none.

#![no_main]

use std::io::Cursor;
use std::path::Path;

use tenon_db::Database;
use tenon_db::data::{
    Dialect, DocumentFormat, parse_document, read_gzipped_table, read_image, read_npy, read_npz,
    read_safetensors, read_table,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tenon_fuzz::with_stack(|| {
        read_npy(bytes);
        read_npz(Cursor::new(bytes));
        read_safetensors(bytes);
        read_image(bytes);
        for (delimiter, comment) in [(Some(b','), None), (None, Some(b'#'))] {
            let skipped_lines = usize::from(comment.is_some());
            let dialect = Dialect { delimiter, has_header: true, skipped_lines, comment };
            read_table(bytes, &dialect);
            read_gzipped_table(bytes, &dialect);
        }
        let Ok(text) = str::from_utf8(bytes) else { return };
        for format in [DocumentFormat::Json, DocumentFormat::Toml, DocumentFormat::Yaml] {
            parse_document(text, format);
        }
        let mut db = Database::new();
        let file = db.open(Path::new("fuzzed.ipynb"), text.to_owned());
        if let Some(notebook) = file.notebook(&db) {
            notebook.locate(u32::MAX);
        }
    });
});
