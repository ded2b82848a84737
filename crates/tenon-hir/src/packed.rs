//! A file's bodies as bytes, from which each can be read by itself.

use std::sync::{Arc, OnceLock};

use crate::Body;
use crate::lower::Lowered;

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
    /// Sorted by key.
    bodies: Vec<(&'static str, &'static [u8])>,
    read: Vec<OnceLock<Option<Arc<Body>>>>,
}

impl Packed {
    pub fn new(bytes: &'static [u8]) -> postcard::Result<Packed> {
        let bodies: Vec<_> = postcard::from_bytes(bytes)?;
        Ok(Packed { read: vec![OnceLock::new(); bodies.len()], bodies })
    }

    pub fn body(&self, key: &str) -> Option<Arc<Body>> {
        let at = self.bodies.binary_search_by_key(&key, |(key, _)| key).ok()?;
        self.read[at].get_or_init(|| postcard::from_bytes(self.bodies[at].1).ok()).clone()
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
            assert_eq!(packed.body(key).as_ref(), Some(body));
        }
        assert_eq!(packed.body("missing"), None);
    }
}
