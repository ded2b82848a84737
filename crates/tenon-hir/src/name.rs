//! Interned names.
//!
//! `ustr` has the same interface, but clearing its table of a fixed 8 MB takes a tenth of a short
//! run.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::LazyLock;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

struct Interned {
    text: &'static str,
    /// Of the text, so that tables of names have the same order in every run.
    hash: u64,
}

/// A string that is as cheap to copy, compare and hash as a pointer. Its text is never freed.
#[derive(Clone, Copy)]
pub struct Name(&'static Interned);

impl Name {
    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }

    /// `a` of the dotted name `a.b.c`.
    pub fn first_part(self) -> Name {
        self.split_once('.').map_or(self, |(first, _)| first.into())
    }

    /// [`hash_text`] of its text.
    pub(crate) fn text_hash(self) -> u64 {
        self.0.hash
    }
}

pub(crate) fn hash_text(text: &str) -> u64 {
    FxBuildHasher.hash_one(text)
}

/// A name as the table of all names has it: found by its text.
struct ByText(Name);

impl Borrow<str> for ByText {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl PartialEq for ByText {
    fn eq(&self, other: &ByText) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for ByText {}

impl Hash for ByText {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_str().hash(state);
    }
}

impl<Text: AsRef<str> + ?Sized> From<&Text> for Name {
    fn from(text: &Text) -> Name {
        static NAMES: LazyLock<DashMap<ByText, (), FxBuildHasher>> =
            LazyLock::new(|| DashMap::with_capacity_and_hasher(4096, FxBuildHasher));
        let text = text.as_ref();
        if let Some(known) = NAMES.get(text) {
            return known.key().0;
        }
        let hash = hash_text(text);
        let name = Name(Box::leak(Box::new(Interned { text: Box::leak(text.into()), hash })));
        // Another thread may have come first.
        NAMES.entry(ByText(name)).or_default().key().0
    }
}

impl Default for Name {
    fn default() -> Name {
        Name::from("")
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.0.text
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.0.text == *other
    }
}

impl PartialEq<str> for Name {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.0.text == other
    }
}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.0.text.cmp(other.0.text)
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
        <&str>::deserialize(deserializer).map(Name::from)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.0.text, f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0.text, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_agree_on_every_name() {
        let names =
            || (0..5000).map(|number| Name::from(&format!("name_{number}"))).collect::<Vec<_>>();
        let [ours, theirs] =
            [names, names].map(std::thread::spawn).map(|thread| thread.join().unwrap());
        assert_eq!(ours, theirs);
        assert_eq!(ours[17].as_str(), "name_17");
        assert!(ours[17] != ours[18] && ours[100] < ours[2]);
    }
}
