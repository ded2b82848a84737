use tenon_db::ColumnUnit::{Character, Utf8, Utf16};
use tenon_db::{LineIndex, Position};

const TEXT: &str = "a\r\né😀x\rb\n";

#[test]
fn each_kind_of_break_ends_a_line() {
    let index = LineIndex::new(TEXT);
    let lines: Vec<_> = (0..index.line_count()).map(|line| index.line_text(line)).collect();
    assert_eq!(lines, ["a", "é😀x", "b", ""]);
    assert_eq!(index.line_range(1), 3..10);
}

#[test]
fn columns_count_in_each_unit() {
    let index = LineIndex::new(TEXT);
    for (unit, column) in [(Character, 2), (Utf16, 3), (Utf8, 6)] {
        assert_eq!(index.position(9, unit), Position { line: 1, column });
        assert_eq!(index.offset(Position { line: 1, column }, unit), 9);
    }
}

#[test]
fn what_is_out_of_range_is_clamped() {
    let index = LineIndex::new(TEXT);
    assert_eq!(index.offset(Position { line: 0, column: u32::MAX }, Utf16), 1);
    assert_eq!(index.offset(Position { line: u32::MAX, column: 3 }, Utf16), 13);
    assert_eq!(index.offset(Position { line: 1, column: 2 }, Utf16), 5);
    assert_eq!(index.position(2, Utf8), Position { line: 0, column: 1 });
    assert_eq!(index.position(7, Character), Position { line: 1, column: 1 });
    assert_eq!(index.position(u32::MAX, Utf8), Position { line: 3, column: 0 });
}
