//! The methods of which a class alone does not tell the truth, because a subclass replaces
//! something that they use.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::hir::{Argument, Expr, Name, Stmt};
use tenon_db::{Body, BodyId, Db, File, lowered};

/// By the name of a class, the attributes that the project's classes which name it as a base define
/// or assign.
#[derive(Default)]
pub(crate) struct Overrides(FxHashMap<Name, FxHashSet<Name>>);

/// The attributes of `self` that the code mentions.
fn attributes(body: &Body) -> impl Iterator<Item = Name> {
    body.exprs.iter().filter_map(|expr| match expr {
        Expr::Attribute(owner, name) if matches!(body[*owner], Expr::Name(owner) if owner == "self") => Some(*name),
        _ => None,
    })
}

/// Those that it assigns, at any depth of its blocks. A call such as `self.register_buffer("w",
/// ...)` names one too.
fn assigned(body: &Body, block: &[Stmt], found: &mut FxHashSet<Name>) {
    for statement in block {
        let targets = match statement {
            Stmt::Assign { targets, .. } => &targets[..],
            Stmt::AnnAssign { target, .. } | Stmt::AugAssign { target, .. } => {
                std::slice::from_ref(target)
            }
            Stmt::If { then, orelse, .. } | Stmt::For { body: then, orelse, .. } => {
                [then, orelse].into_iter().for_each(|block| assigned(body, block, found));
                continue;
            }
            Stmt::With { body: inner, .. } => {
                assigned(body, inner, found);
                continue;
            }
            Stmt::Expr(call) if let Expr::Call(_, arguments) = &body[*call] => {
                match arguments.first() {
                    Some(Argument::Positional(first)) => std::slice::from_ref(first),
                    _ => continue,
                }
            }
            _ => continue,
        };
        for target in targets {
            let parts = if let Expr::Tuple(parts) = &body[*target] {
                parts
            } else {
                std::slice::from_ref(target)
            };
            found.extend(parts.iter().filter_map(|part| match &body[*part] {
                Expr::Attribute(_, name) if !matches!(statement, Stmt::Expr(_)) => Some(*name),
                Expr::Str(name) => Some(Name::from(name)),
                _ => None,
            }));
        }
    }
}

impl Overrides {
    pub fn in_files(db: &dyn Db, files: &[File]) -> Overrides {
        let mut classes = Vec::new();
        for bodies in files.iter().map(|&file| &lowered(db, file).bodies) {
            let statements = bodies
                .values()
                .flat_map(|body| body.block.iter().map(move |statement| (body, statement)));
            for (outer, statement) in statements {
                let Stmt::Class(class) = statement else { continue };
                let index = bodies.get(&class.body).and_then(|body| body.index.as_ref());
                let mut own: FxHashSet<Name> =
                    index.iter().flat_map(|it| it.binders.keys().copied()).collect();
                for method in own.clone() {
                    if let Some(body) = bodies.get(&Name::from(&format!("{}.{method}", class.body)))
                    {
                        assigned(body, &body.block, &mut own);
                    }
                }
                let bases = class.arguments.iter().filter_map(|argument| match argument {
                    Argument::Positional(base) => match outer[*base] {
                        Expr::Name(name) | Expr::Attribute(_, name) => Some(name),
                        _ => None,
                    },
                    _ => None,
                });
                classes.push((class.name, bases.collect::<Vec<_>>(), own));
            }
        }
        let mut overrides = Overrides::default();
        for (_, bases, own) in &classes {
            let (mut pending, mut seen) = (bases.clone(), FxHashSet::default());
            while let Some(base) = pending.pop() {
                if seen.insert(base) {
                    overrides.0.entry(base).or_default().extend(own);
                    pending.extend(
                        classes
                            .iter()
                            .filter(|(name, ..)| *name == base)
                            .flat_map(|(_, bases, _)| bases),
                    );
                }
            }
        }
        overrides
    }

    /// Whether the function is a method that uses something replaced, itself or through other
    /// methods of its class.
    pub fn affect(&self, db: &dyn Db, function: BodyId) -> bool {
        let Some((class, method)) = function.key.rsplit_once('.') else { return false };
        let name = class.rsplit('.').next().unwrap_or(class);
        // A constructor runs before a subclass assigns anything.
        let Some(replaced) = self.0.get(&Name::from(name)).filter(|_| method != "__init__") else {
            return false;
        };
        let bodies = &lowered(db, function.file).bodies;
        let (mut pending, mut seen) = (vec![function.key], FxHashSet::default());
        while let Some(key) = pending.pop() {
            for attribute in bodies.get(&key).into_iter().flat_map(|body| attributes(body)) {
                if replaced.contains(&attribute) {
                    return true;
                } else if seen.insert(attribute) {
                    pending.push(Name::from(&format!("{class}.{attribute}")));
                }
            }
        }
        false
    }
}
