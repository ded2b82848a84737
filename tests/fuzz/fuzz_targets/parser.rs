//! Any text gives a tree that holds all of it, and errors that point into it.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    tenon_fuzz::with_stack(|| {
        let parse = tenon_syntax::parse(text);
        assert!(parse.syntax().text() == text, "the tree lost part of the text");
        for error in parse.errors() {
            assert!(
                text.get(std::ops::Range::from(error.range)).is_some(),
                "{error:?} is not within the text"
            );
        }
        assert!(
            parse.errors().is_sorted_by_key(|error| error.range.start()),
            "the errors are out of order"
        );
    });
});
