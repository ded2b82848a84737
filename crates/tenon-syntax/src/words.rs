//! Identifiers in raw text.

/// Whether `text` holds `word` with no identifier character on either side. Comments and strings
/// count too.
pub fn mentions(text: &str, word: &str) -> bool {
    !word.is_empty()
        && memchr::memmem::find_iter(text.as_bytes(), word).any(|start| {
            !text[..start].ends_with(continues_name)
                && !text[start + word.len()..].starts_with(continues_name)
        })
}

pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}
