//! Code that changes an object or a module after the code that defines it, as `model.fc =
//! nn.Linear(512, 10)` does.
//!
//! A function's asserts are inferred from the definitions alone, so those that rely on what is
//! patched may be false. Everything here goes by names, and errs towards leaving an assert out.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::SyntaxNode;
use tenon_syntax::ast::{self, AstNode};

/// An attribute or a global that an assert takes to be as it was defined, and for an attribute of
/// `self` the class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reliance(pub(super) String, pub(super) Option<String>);

/// What one file may change of other code.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Patches {
    /// The attributes that it sets on anything but `self`.
    stores: BTreeSet<String>,
    classes: Vec<Subclass>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Subclass {
    name: String,
    bases: Vec<String>,
    members: BTreeSet<String>,
}

/// The attributes that statements below `node` assign, or assign an item of, each with whether it
/// is one of `self`.
pub(super) fn stored_attributes(node: &SyntaxNode) -> Vec<(String, bool)> {
    fn add(target: SyntaxNode, found: &mut Vec<(String, bool)>) {
        match target.kind() {
            TupleExpr | ListExpr | ParenExpr => target.children().for_each(|part| add(part, found)),
            SubscriptExpr => target.first_child().into_iter().for_each(|owner| add(owner, found)),
            AttributeExpr => {
                found.extend(last_word(&target).map(|name| (name, is_self(target.first_child()))))
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    for node in node.descendants() {
        match node.kind() {
            AssignStmt | AugAssignStmt | AnnAssignStmt => node
                .children()
                .filter(|part| part.next_sibling().is_some())
                .for_each(|target| add(target, &mut found)),
            CallExpr if node.first_child().is_some_and(|callee| callee.text() == "setattr") => {
                let mut arguments = node.last_child().into_iter().flat_map(|list| list.children());
                let (owner, name) =
                    (arguments.next(), arguments.next().filter(|name| name.kind() == StringExpr));
                found.extend(
                    name.map(|name| (name.to_string().replace(['"', '\''], ""), is_self(owner))),
                );
            }
            _ => {}
        }
    }
    found
}

fn is_self(node: Option<SyntaxNode>) -> bool {
    node.is_some_and(|node| node.text() == "self")
}

fn last_word(node: &SyntaxNode) -> Option<String> {
    node.last_token().map(|token| token.text().to_owned())
}

impl Subclass {
    fn of(class: &ast::ClassDef) -> Option<Subclass> {
        let unsubscripted =
            |base: &SyntaxNode| base.first_child().filter(|_| base.kind() == SubscriptExpr);
        let bases = class.arg_list()?.positional().map(|base| base.syntax().clone());
        let bases =
            bases.filter_map(|base| last_word(&unsubscripted(&base).unwrap_or(base))).collect();
        let defined =
            class.body()?.statements().filter_map(|statement| match statement.syntax().kind() {
                FunctionDef => Some(
                    ast::FunctionDef::cast(statement.syntax().clone())?.name()?.text().to_owned(),
                ),
                AssignStmt | AnnAssignStmt => last_word(&statement.syntax().first_child()?),
                _ => None,
            });
        let stored = stored_attributes(class.syntax())
            .into_iter()
            .filter(|(_, is_own)| *is_own)
            .map(|(name, _)| name);
        Some(Subclass {
            name: class.name()?.text().to_owned(),
            bases,
            members: defined.chain(stored).collect(),
        })
    }
}

impl Patches {
    pub fn of_text(text: &str) -> Patches {
        Patches::of(&tenon_syntax::parse(text).syntax())
    }

    pub(super) fn of(root: &SyntaxNode) -> Patches {
        let stores = stored_attributes(root)
            .into_iter()
            .filter(|(_, is_own)| !is_own)
            .map(|(name, _)| name)
            .collect();
        let classes = root
            .descendants()
            .filter_map(ast::ClassDef::cast)
            .filter_map(|class| Subclass::of(&class));
        Patches { stores, classes: classes.collect() }
    }

    /// Whether these files set any of the attributes, or override it in a subclass.
    pub fn disturb(all: &[Patches], relied_on: &[Reliance]) -> bool {
        let overrides = |class: &str, member: &str| {
            let (mut family, mut done) = (vec![class], 0);
            while let Some(&base) = family.get(done) {
                let classes = all.iter().flat_map(|patches| &patches.classes);
                for subclass in
                    classes.filter(|subclass| subclass.bases.iter().any(|name| name == base))
                {
                    if subclass.members.contains(member) {
                        return true;
                    } else if !family.contains(&subclass.name.as_str()) {
                        family.push(&subclass.name);
                    }
                }
                done += 1;
            }
            false
        };
        relied_on.iter().any(|Reliance(name, class)| {
            all.iter().any(|patches| patches.stores.contains(name))
                || class.as_ref().is_some_and(|class| overrides(class, name))
        })
    }
}
