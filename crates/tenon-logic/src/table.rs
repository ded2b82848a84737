//! A persistent map that nearly always knows of a missing key without hashing it.

use std::hash::Hash;

use imbl::GenericHashMap;
use imbl::shared_ptr::RcK;
use rustc_hash::FxBuildHasher;

use crate::{Atom, Int, Pred};

pub(crate) trait Key: Clone + Eq + Hash {
    /// Cheap to find, and the same for equal keys.
    fn sketch(&self) -> u64;
}

impl Key for Atom {
    #[inline]
    fn sketch(&self) -> u64 {
        match self {
            Atom::Var(var) => var.id.into(),
            Atom::Op(node) => node.hash,
        }
    }
}

impl Key for Int {
    #[inline]
    fn sketch(&self) -> u64 {
        self.mask() ^ u64::from(self.weight()) ^ (self.constant().cast_unsigned() << 8)
    }
}

impl Key for Pred {
    fn sketch(&self) -> u64 {
        match self {
            Pred::Const(_) => 0,
            Pred::Flag(var, _) => var.id.into(),
            Pred::Eq(e) | Pred::Ne(e) | Pred::Ge(e) => e.sketch(),
            Pred::And(parts) | Pred::Or(parts) => parts.iter().fold(0, |all, it| all ^ it.sketch()),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Table<K: Key, V: Clone> {
    /// Has the bit of every key.
    filter: [u64; 4],
    map: GenericHashMap<K, V, FxBuildHasher, RcK>,
}

impl<K: Key, V: Clone> Default for Table<K, V> {
    fn default() -> Self {
        Table { filter: [0; 4], map: GenericHashMap::default() }
    }
}

/// A word of the filter, and a bit of that.
#[inline]
fn bit(key: &impl Key) -> (usize, u64) {
    let byte = key.sketch().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
    (byte as usize / 64, 1 << (byte % 64))
}

impl<K: Key, V: Clone> Table<K, V> {
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        let (word, bit) = bit(key);
        if self.filter[word] & bit == 0 { None } else { self.map.get(key) }
    }

    pub fn insert(&mut self, key: K, value: V) {
        let (word, bit) = bit(&key);
        self.filter[word] |= bit;
        self.map.insert(key, value);
    }
}
