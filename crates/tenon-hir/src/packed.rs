//! A file's bodies as bytes, from which each can be read by itself.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::lower::Lowered;
use crate::name::hash_text;
use crate::{Body, BodyKey};

pub fn pack(lowered: &Lowered) -> postcard::Result<Vec<u8>> {
    let mut bodies = Vec::new();
    for (key, body) in &lowered.bodies {
        bodies.push((key.as_str(), postcard::to_stdvec(body)?));
    }
    bodies.sort();
    postcard::to_stdvec(&bodies)
}

/// What [`pack`] gave. A body is read when it is first asked for.
pub struct Packed {
    /// By the hash of the key. Interning all the keys would slow a short run.
    bodies: FxHashMap<u64, Slot>,
}

struct Slot {
    key: &'static str,
    bytes: &'static [u8],
    read: OnceLock<Option<(BodyKey, Arc<Body>)>>,
}

impl Packed {
    pub fn new(bytes: &'static [u8]) -> postcard::Result<Packed> {
        let bodies: Vec<(&str, &[u8])> = postcard::from_bytes(bytes)?;
        let slot = |(key, bytes)| (hash_text(key), Slot { key, bytes, read: OnceLock::new() });
        Ok(Packed { bodies: bodies.into_iter().map(slot).collect() })
    }

    pub fn body(&self, key: BodyKey) -> Option<Arc<Body>> {
        let slot = self.bodies.get(&key.text_hash())?;
        let read = || Some((slot.key.into(), postcard::from_bytes(slot.bytes).ok()?));
        let (own, body) = slot.read.get_or_init(read).as_ref()?;
        (*own == key).then(|| body.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_body_comes_back_the_same() {
        let text = "import a.b\nclass C:\n    def f(self, *xs, n=2.5):\n        return [f'{x}é' for x in xs if x]\n";
        let lowered = crate::lower::lower(&tenon_syntax::parse(text));
        let packed = Packed::new(pack(&lowered).unwrap().leak()).unwrap();
        assert_eq!(lowered.bodies.len(), 3);
        for (key, body) in &lowered.bodies {
            assert_eq!(packed.body(*key).as_ref(), Some(body));
        }
        assert_eq!(packed.body("missing".into()), None);
    }
}
