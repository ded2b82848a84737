//! A file's top level, told in a way that does not depend on where its statements are.
//!
//! A statement that is typed in moves the expressions of all that follow it, so no two versions of
//! a top level are equal as bodies. Their outlines agree on all that the statement does not touch.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lower::Lowered;
use crate::{Body, BodyKey, Expr, ExprId, Name, ScopeIndex, Stmt, effects};

/// Equal for things that mean the same.
pub type Digest = u64;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// In order. No two have one digest.
    statements: Vec<(Digest, Range<u32>)>,
    positions: FxHashMap<Digest, usize>,
    names: FxHashMap<Name, Meaning>,
    /// Of the star imports, which may bind any name.
    stars: Digest,
    /// Of the statements that do more than to give a name a plain value.
    actions: Digest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Meaning {
    /// Of the statements that bind or change the name.
    statements: Digest,
    /// Of where they are among the actions.
    timing: Digest,
}

/// An expression of the top level, by its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchor {
    statement: Digest,
    offset: u32,
}

impl Outline {
    pub fn of(lowered: &Lowered) -> Outline {
        let mut outline = Outline::default();
        let Some(body) = lowered.bodies.get(&BodyKey::default()) else { return outline };
        let Some(index) = &body.index else { return outline };
        let mut reader = Reader { lowered, body, index, touching: FxHashMap::default() };
        for (name, positions) in index.binders.iter().chain(&index.mutators) {
            reader.touching.entry(*name).or_default().extend(positions);
        }
        reader.touching.values_mut().for_each(|positions| positions.sort_unstable());
        let passive = reader.passive_statements();
        let (mut actions, mut actions_before) = (Vec::new(), Vec::new());
        for (position, span) in lowered.spans.iter().enumerate() {
            let mut digest = reader.digest(position, span);
            while outline.positions.contains_key(&digest) {
                digest = hash(digest);
            }
            outline.positions.insert(digest, position);
            outline.statements.push((digest, span.clone()));
            actions_before.push(actions.len());
            actions.extend((!passive[position]).then_some(digest));
        }
        let digests = |positions: &[u32]| {
            hash(Vec::from_iter(positions.iter().map(|at| outline.statements[*at as usize].0)))
        };
        (outline.stars, outline.actions) = (digests(&index.stars), hash(actions));
        let changed = [&index.rebound_by_functions, &index.mutated_by_functions];
        for name in reader.touching.keys().chain(changed.into_iter().flatten()) {
            let positions = reader.touching.get(name).map_or(&[][..], Vec::as_slice);
            let timing = Vec::from_iter(positions.iter().map(|at| actions_before[*at as usize]));
            let statements = hash((digests(positions), changed.map(|it| it.contains(name))));
            outline.names.insert(*name, Meaning { statements, timing: hash(timing) });
        }
        outline
    }

    /// Of all that decides a name's value once the module is imported.
    pub fn name(&self, name: Name) -> Digest {
        hash((self.stars, self.names.get(&name).map(|it| it.statements)))
    }

    /// Of all that decides its value at each action of a script.
    pub fn name_in_script(&self, name: Name) -> Digest {
        hash((self.name(name), self.names.get(&name).map(|it| it.timing)))
    }

    /// Of what running the file does, short of the names that get a plain value.
    pub fn actions(&self) -> Digest {
        self.actions
    }

    pub fn anchor(&self, expr: ExprId) -> Option<Anchor> {
        let position = self.statements.partition_point(|(_, span)| span.end <= expr.0);
        let (statement, span) = self.statements.get(position)?;
        Some(Anchor { statement: *statement, offset: expr.0.checked_sub(span.start)? })
    }

    /// Where an expression of another version is in this one.
    pub fn find(&self, anchor: Anchor) -> Option<ExprId> {
        let (_, span) = &self.statements[*self.positions.get(&anchor.statement)?];
        Some(ExprId(span.start + anchor.offset))
    }
}

fn hash(value: impl Hash) -> Digest {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Counts each [`ExprId`] from the first of its statement.
struct Relative {
    first: i32,
    hasher: DefaultHasher,
}

impl Hasher for Relative {
    fn write(&mut self, bytes: &[u8]) {
        self.hasher.write(bytes);
    }

    fn write_i32(&mut self, expr: i32) {
        self.hasher.write_i32(expr.wrapping_sub(self.first));
    }

    fn finish(&self) -> u64 {
        self.hasher.finish()
    }
}

struct Reader<'a> {
    lowered: &'a Lowered,
    body: &'a Body,
    index: &'a ScopeIndex,
    /// The positions of the statements that bind or change each name, ascending.
    touching: FxHashMap<Name, Vec<u32>>,
}

impl Reader<'_> {
    /// A statement sees only what comes before it, so its digest also counts what comes after.
    fn digest(&self, position: usize, span: &Range<u32>) -> Digest {
        let stmt = &self.body.block[position];
        let exprs = &self.body.exprs[span.start as usize..span.end as usize];
        let mut state = Relative { first: span.start.cast_signed(), hasher: DefaultHasher::new() };
        let later = |all: &[u32]| all.len() - all.partition_point(|at| (*at as usize) < position);
        (stmt, exprs, later(&self.index.stars)).hash(&mut state);
        let mut seen = FxHashSet::default();
        self.visit_names(std::slice::from_ref(stmt), exprs, &mut |name| {
            let count = self.touching.get(&name).map_or(0, |all| later(all));
            if count > 0 && seen.insert(name) {
                (name, count).hash(&mut state);
            }
        });
        state.finish()
    }

    /// The names in these expressions, and in the bodies of the classes that the block defines.
    fn visit_names(&self, block: &[Stmt], exprs: &[Expr], each: &mut impl FnMut(Name)) {
        for expr in exprs {
            if let Expr::Name(name) = expr {
                each(*name);
            }
        }
        effects::visit(block, &mut |stmt| {
            if let Stmt::Class(def) = stmt
                && let Some(class) = self.lowered.bodies.get(&def.body)
            {
                self.visit_names(&class.block, &class.exprs, each);
            }
        });
    }

    /// For each statement, whether running it matters only to code that reads the names it binds.
    fn passive_statements(&self) -> Vec<bool> {
        let mut passive: Vec<bool> = self.body.block.iter().map(|it| self.is_plain(it)).collect();
        for (name, positions) in &self.touching {
            if positions.len() > 1
                || self.index.rebound_by_functions.contains(name)
                || self.index.mutated_by_functions.contains(name)
            {
                positions.iter().for_each(|at| passive[*at as usize] = false);
            }
        }
        self.index.stars.iter().for_each(|at| passive[*at as usize] = false);
        passive
    }

    /// An import, a definition or an assignment that computes nothing, or what one is while it is
    /// being typed.
    fn is_plain(&self, stmt: &Stmt) -> bool {
        match stmt {
            Stmt::Import(_) | Stmt::ImportFrom { .. } => true,
            Stmt::Function(def) => {
                let mut defaults = def.params.iter().filter_map(|param| param.default);
                def.decorators.is_empty() && defaults.all(|it| self.is_literal(it))
            }
            Stmt::Assign { targets, value } => {
                targets.iter().all(|it| matches!(self.body[*it], Expr::Name(_)))
                    && self.is_literal(*value)
            }
            Stmt::Expr(only) if let Expr::Name(name) = self.body[*only] => {
                self.index.stars.is_empty() && !self.touching.contains_key(&name)
            }
            Stmt::Broken(_) => self.index.stars.is_empty(),
            _ => false,
        }
    }

    fn is_literal(&self, expr: ExprId) -> bool {
        match &self.body[expr] {
            Expr::Tuple(items) | Expr::List(items) => items.iter().all(|it| self.is_literal(*it)),
            Expr::None | Expr::Bool(_) | Expr::Int(_) | Expr::Float(_) | Expr::Str(_) => true,
            Expr::Missing => true,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(text: &str) -> Outline {
        Outline::of(&crate::lower::lower(&tenon_syntax::parse(text)))
    }

    #[test]
    fn a_statement_changes_only_the_names_that_it_touches() {
        let old = outline("a = f(1)\nb = [a]\nb.append(2)\n");
        let new = outline("z = g(3, 4)\na = f(1)\nb = [a]\nb.append(3)\n");
        let same = |name: &str| old.name(name.into()) == new.name(name.into());
        assert_eq!(["a", "b", "z", "f"].map(same), [true, false, false, true]);
        assert_eq!(new.find(old.anchor(ExprId(1)).unwrap()), Some(ExprId(6)));
    }

    #[test]
    fn order_counts_where_a_statement_reads_a_name() {
        for reader in ["b = a", "class b:\n    class inner:\n        size = a"] {
            let first = outline(&format!("a = 1\n{reader}\na = 2\n"));
            let last = outline(&format!("a = 1\na = 2\n{reader}\n"));
            assert_ne!(first.name("b".into()), last.name("b".into()), "{reader}");
        }
    }

    #[test]
    fn a_plain_value_is_no_action() {
        let actions = |line: &str| outline(&format!("n = 1\n{line}\nprint(n)\n")).actions();
        for line in ["m = (1, 'a')", "from a import b", "def f(x=1): pass", "m", "m ="] {
            assert_eq!(actions(line), actions(""), "{line}");
        }
        for line in ["n = 2", "m = f()", "from a import *", "@g\ndef f(): pass", "n"] {
            assert_ne!(actions(line), actions(""), "{line}");
        }
    }
}
