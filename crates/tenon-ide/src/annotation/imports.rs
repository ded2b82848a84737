//! How a file can name what an annotation needs, and the imports to add where it cannot yet.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use tenon_db::{Db, File, lowered, parse};
use tenon_syntax::SyntaxKind::*;
use tenon_syntax::{SyntaxNode, TextRange, TextSize};

use crate::edit::{Layout, TextEdit};
use crate::outline::{comment_at, tokens};

/// Whether a name is sure to be bound when the annotation is reached. If not, the annotation goes
/// in quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Presence {
    Sure,
    Unsure,
}

/// One name that an import outside any function or class binds.
struct Import {
    module: String,
    /// `None` for `import module`.
    member: Option<String>,
    local: String,
    /// The end of this name in the statement, where another can follow.
    end: TextSize,
    is_conditional: bool,
}

pub(super) struct Imports {
    existing: Vec<Import>,
    /// Every identifier of the file but those after a dot.
    taken: FxHashSet<String>,
    /// Those that a module or a class binds other than by an import.
    rebound: FxHashSet<String>,
    /// The start of the line where new imports go.
    insertion: TextSize,
    /// Whether `insertion` follows an import or a docstring.
    follows_code: bool,
}

/// The imports that the annotations written so far need.
#[derive(Default)]
pub(super) struct Needs {
    /// By the end of the import that they join.
    joined: BTreeMap<TextSize, BTreeSet<String>>,
    /// By module. An empty set is a plain `import`.
    new: BTreeMap<(Presence, String), BTreeSet<String>>,
}

impl Imports {
    pub fn of(db: &dyn Db, file: File) -> Imports {
        let root = parse(db, file).syntax();
        let mut existing = Vec::new();
        read_imports(&root, false, &mut existing);
        let (mut taken, mut previous) = (FxHashSet::default(), Eof);
        for token in tokens(&root) {
            if token.kind() == Name && previous != Dot {
                taken.insert(token.text().to_owned());
            }
            previous = token.kind();
        }
        let mut rebound = FxHashSet::default();
        for (key, body) in &lowered(db, file).bodies {
            for (name, binders) in body.index.iter().flat_map(|index| &index.binders) {
                let binds = |import: &&Import| {
                    key.is_empty() && import.local.split('.').next() == Some(name)
                };
                if binders.len() > existing.iter().filter(binds).count() {
                    rebound.insert(name.to_string());
                }
            }
        }
        let (insertion, follows_code) = insertion(&root, file.text(db));
        Imports { existing, taken, rebound, insertion, follows_code }
    }

    pub fn postpones_annotations(&self) -> bool {
        self.existing
            .iter()
            .any(|it| it.module == "__future__" && it.member.as_deref() == Some("annotations"))
    }

    pub fn builtin(&self, name: &str) -> Presence {
        if self.rebound.contains(name) { Presence::Unsure } else { Presence::Sure }
    }

    /// How code at `offset` can name `member`, which any of `modules` has, with the imports that
    /// the file has.
    pub fn find(
        &self,
        modules: &[&str],
        member: &str,
        offset: TextSize,
    ) -> Option<(String, Presence)> {
        let name = |import: &Import| match &import.member {
            Some(imported) => (imported == member && modules.contains(&&*import.module))
                .then(|| import.local.clone()),
            None if modules.contains(&&*import.module) => {
                Some(format!("{}.{member}", import.local))
            }
            // `import torch.nn` binds `torch` too.
            None => {
                let (package, _) = import.local.split_once('.')?;
                modules.contains(&package).then(|| format!("{package}.{member}"))
            }
        };
        let usable = self
            .existing
            .iter()
            .filter(|it| !it.local.split('.').take(1).any(|name| self.rebound.contains(name)));
        let found = usable.filter_map(|import| Some((name(import)?, import.presence(offset))));
        found.min_by_key(|(name, presence)| (*presence, name.len()))
    }

    /// Imports `member`, or its module if the file has another use for the name. `presence` is the
    /// module's own.
    pub fn add(
        &self,
        module: &str,
        member: &str,
        presence: Presence,
        offset: TextSize,
        needs: &mut Needs,
    ) -> Option<(String, Presence)> {
        if self.taken.contains(member) {
            if self.taken.contains(module)
                || needs.new.get(&(presence, module.into())).is_some_and(|all| !all.is_empty())
            {
                return None;
            }
            needs.new.insert((presence, module.into()), BTreeSet::new());
            return Some((format!("{module}.{member}"), presence));
        }
        let lists = self
            .existing
            .iter()
            .filter(|it| it.module == module && it.member.as_ref().is_some_and(|it| it != "*"));
        if let Some(last) =
            lists.min_by_key(|import| (import.presence(offset), std::cmp::Reverse(import.end)))
        {
            needs.joined.entry(last.end).or_default().insert(member.into());
            return Some((member.into(), last.presence(offset)));
        }
        match needs.new.get_mut(&(presence, module.into())) {
            Some(members) if members.is_empty() => {
                return Some((format!("{module}.{member}"), presence));
            }
            Some(members) => drop(members.insert(member.into())),
            None => {
                drop(needs.new.insert((presence, module.into()), BTreeSet::from([member.into()])))
            }
        }
        Some((member.into(), presence))
    }

    pub fn edits(&self, text: &str, needs: &Needs) -> Vec<TextEdit> {
        let list = |names: &BTreeSet<String>| {
            names.iter().map(String::as_str).collect::<Vec<_>>().join(", ")
        };
        let mut edits: Vec<_> = needs
            .joined
            .iter()
            .map(|(&end, names)| TextEdit::insert(end, format!(", {}", list(names))))
            .collect();
        let statements = |wanted: Presence| {
            needs.new.iter().filter(move |((presence, _), _)| *presence == wanted).map(
                |((_, module), names)| {
                    if names.is_empty() {
                        format!("import {module}")
                    } else {
                        format!("from {module} import {}", list(names))
                    }
                },
            )
        };
        let layout = Layout::new(text);
        let mut lines: Vec<String> = statements(Presence::Sure).collect();
        let guarded: Vec<String> =
            statements(Presence::Unsure).map(|line| format!("{}{line}", layout.step())).collect();
        if !guarded.is_empty() {
            lines.extend((self.follows_code || !lines.is_empty()).then(String::new));
            lines.push("try:".into());
            lines.extend(guarded);
            lines.extend(["except ImportError:".into(), format!("{}pass", layout.step())]);
        }
        if !lines.is_empty() {
            lines.extend((!text[layout.line(self.insertion)].trim().is_empty()).then(String::new));
            edits.push(TextEdit::insert(
                self.insertion,
                lines.join(layout.newline()) + layout.newline(),
            ));
        }
        edits
    }
}

impl Import {
    fn presence(&self, offset: TextSize) -> Presence {
        if self.is_conditional || offset < self.end { Presence::Unsure } else { Presence::Sure }
    }
}

fn read_imports(parent: &SyntaxNode, is_conditional: bool, found: &mut Vec<Import>) {
    for node in parent.children() {
        match node.kind() {
            ImportStmt | ImportFromStmt => {
                let from = tokens(&node).skip(1).take_while(|token| token.kind() != ImportKw);
                let from = (node.kind() == ImportFromStmt)
                    .then(|| from.map(|it| it.text().to_owned()).collect::<String>());
                for alias in node.children().filter(|child| child.kind() == Alias) {
                    let name: String = tokens(&alias)
                        .take_while(|it| it.kind() != AsKw)
                        .map(|it| it.text().to_owned())
                        .collect();
                    let rename = tokens(&alias).skip_while(|token| token.kind() != AsKw).nth(1);
                    let local =
                        rename.map_or_else(|| name.clone(), |token| token.text().to_owned());
                    let (module, member) =
                        from.clone().map_or((name.clone(), None), |module| (module, Some(name)));
                    found.push(Import {
                        module,
                        member,
                        local,
                        end: alias.text_range().end(),
                        is_conditional,
                    });
                }
            }
            IfStmt | TryStmt | Block | ElifClause | ElseClause | ExceptClause => {
                read_imports(&node, true, found)
            }
            _ => {}
        }
    }
}

/// After the docstring and the imports that open the file, else above the first statement and its
/// comments.
fn insertion(root: &SyntaxNode, text: &str) -> (TextSize, bool) {
    let layout = Layout::new(text);
    let opens_file = |node: &SyntaxNode| match node.kind() {
        ImportStmt | ImportFromStmt => true,
        ExprStmt => node.first_child().is_some_and(|child| child.kind() == StringExpr),
        _ => false,
    };
    if let Some(last) = root.children().take_while(opens_file).last() {
        return (layout.next_line(last.text_range().end()), true);
    }
    let mut start = layout
        .line(root.first_child().map_or(0.into(), |first| first.text_range().start()))
        .start();
    let is_for_python =
        |line: TextRange| text[line].starts_with("#!") || text[line].contains("coding");
    while let Some(above) = start.checked_sub(1.into()).map(|offset| layout.line(offset)) {
        if comment_at(root, above.start()).is_none() || is_for_python(above) {
            break;
        }
        start = above.start();
    }
    (start, false)
}
