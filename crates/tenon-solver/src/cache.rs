//! Z3's answers, shared by all threads and bounded in size.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::Outcome;

const GENERATION_BYTES: usize = 8 << 20;
/// Roughly what an entry takes besides its key.
const ENTRY_BYTES: usize = 128;

static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);

pub(crate) fn get(key: &str) -> Option<Outcome> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner).get(key)
}

pub(crate) fn insert(key: String, outcome: Outcome) {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner).insert(key, outcome);
}

/// When the young generation is full it replaces the old one, so an entry lasts for as long as it
/// is used.
#[derive(Default)]
struct Cache {
    young: FxHashMap<String, Outcome>,
    old: FxHashMap<String, Outcome>,
    young_bytes: usize,
}

impl Cache {
    fn get(&mut self, key: &str) -> Option<Outcome> {
        if let Some((key, outcome)) = self.old.remove_entry(key) {
            self.insert(key, outcome);
        }
        self.young.get(key).cloned()
    }

    fn insert(&mut self, key: String, outcome: Outcome) {
        if self.young_bytes >= GENERATION_BYTES {
            self.old = std::mem::take(&mut self.young);
            self.young_bytes = 0;
        }
        self.young_bytes += key.len() + ENTRY_BYTES;
        self.young.insert(key, outcome);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_entries_in_use_outlast_two_generations() {
        let mut cache = Cache::default();
        cache.insert("used".into(), Outcome::Impossible);
        cache.insert("idle".into(), Outcome::Impossible);
        for filler in ["a", "b", "c", "d", "e"] {
            cache.insert(filler.repeat(GENERATION_BYTES / 2), Outcome::Undecided);
            assert_eq!(cache.get("used"), Some(Outcome::Impossible));
        }
        assert_eq!(cache.get("idle"), None);
    }
}
