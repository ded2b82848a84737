//! Places that stay the same while comments, layout and other definitions change, and are lost when
//! their code does.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenon_db::recording::{Digest, stored_path};
use tenon_db::{Db, File, LineIndex, parse};
use tenon_syntax::SyntaxKind::{Block, ClassDef, FunctionDef, Newline};
use tenon_syntax::{SyntaxNode, SyntaxToken, TextRange};

use crate::Place;
use crate::outline::tokens;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Anchor {
    /// From the record's root, with `/` between its parts. Absolute for a file outside it.
    path: String,
    /// As it was, for people.
    line: u32,
    /// A hash of the tokens of the top-level function or class that holds it, or else of all other
    /// top-level code.
    code: String,
    /// Its first and last token among those.
    tokens: [usize; 2],
}

/// The tokens of each top-level definition, and then those of the rest of the file.
fn regions(root: &SyntaxNode) -> Vec<Vec<SyntaxToken>> {
    let (mut regions, mut rest) = (Vec::new(), Vec::new());
    for statement in root.children() {
        let own = tokens(&statement).filter(|token| token.kind() != Newline);
        match statement.kind() {
            FunctionDef | ClassDef => regions.push(own.collect()),
            _ => rest.extend(own),
        }
    }
    regions.into_iter().chain([rest]).collect()
}

fn digest(region: &[SyntaxToken]) -> String {
    let add = |digest: Digest, token: &SyntaxToken| {
        let depth = token.parent_ancestors().filter(|node| node.kind() == Block).count();
        let bytes = token.text().bytes().filter(|byte| *byte != b'\r');
        digest.with_bytes(bytes.chain([0xff, depth as u8]))
    };
    region.iter().fold(Digest::EMPTY, add).into()
}

impl Anchor {
    /// For the tokens within `range` of a file's text. `None` if there are none.
    pub fn new(root: &Path, path: &Path, text: &str, range: TextRange) -> Option<Anchor> {
        let path = stored_path(root, path);
        let is_inside = |token: &SyntaxToken| range.contains(token.text_range().start());
        regions(&tenon_syntax::parse(text).syntax()).iter().find_map(|region| {
            let tokens = [region.iter().position(is_inside)?, region.iter().rposition(is_inside)?];
            let line = LineIndex::new(text).line(range.start().into()) + 1;
            Some(Anchor { path: path.clone(), line, code: digest(region), tokens })
        })
    }

    /// For the tokens of a line, which counts from 1.
    pub fn of_line(root: &Path, path: &Path, text: &str, line: u32) -> Option<Anchor> {
        let range = LineIndex::new(text).line_range(line.checked_sub(1)?);
        Anchor::new(root, path, text, TextRange::new(range.start.into(), range.end.into()))
    }

    pub(super) fn path(&self, root: &Path) -> PathBuf {
        root.join(&self.path)
    }

    pub(super) fn is_same_code(&self, other: &Anchor) -> bool {
        (&self.path, &self.code, self.tokens) == (&other.path, &other.code, other.tokens)
    }

    /// Where it is now, unless its code has changed.
    pub(super) fn locate(&self, db: &dyn Db, root: &Path) -> Option<Place> {
        let file = File::at(db, &self.path(root));
        let regions = regions(&parse(db, file).syntax());
        let region = regions.iter().find(|region| digest(region) == self.code)?;
        let [first, last] = self.tokens.map(|at| region.get(at).map(SyntaxToken::text_range));
        Some(Place { file, range: first?.cover(last?) })
    }
}
