//! Turns a syntax tree into [`Body`]s.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_syntax::{Parse, TextRange};

use crate::hir::{Body, BodyKey, ExprId};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Lowered {
    pub bodies: FxHashMap<BodyKey, Arc<Body>>,
    pub maps: FxHashMap<BodyKey, SourceMap>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    ranges: Box<[(TextRange, TextRange)]>,
}

impl SourceMap {
    pub fn range(&self, expr: ExprId) -> TextRange {
        self.ranges[expr.0 as usize].0
    }

    pub fn statement(&self, expr: ExprId) -> TextRange {
        self.ranges[expr.0 as usize].1
    }
}

pub fn lower(_parse: &Parse) -> Lowered {
    let mut lowered = Lowered::default();
    lowered.bodies.insert(BodyKey::default(), Arc::default());
    lowered.maps.insert(BodyKey::default(), SourceMap::default());
    lowered
}
