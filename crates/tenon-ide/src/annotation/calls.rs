//! What a `Callable` parameter takes and gives: one signature, or a `Protocol` with one overload
//! for each type at which it is used.

use tenon_db::{Db, lowered, parse};
use tenon_infer::{Annotation, Site};
use tenon_syntax::{TextSize, mentions};
use tenon_typing::{Program, Type, definition_at};

use super::Suggestion;
use crate::edit::{Layout, TextEdit};
use crate::outline::{comment_at, nodes_around};
use crate::slots::FunctionSlots;

#[derive(Clone, Debug)]
pub(crate) enum Calls {
    Uniform(Type),
    Overloaded(Protocol),
}

#[derive(Clone, Debug)]
pub(crate) struct Protocol {
    pub name: String,
    /// Where its definition goes: above the top-level statement that needs it.
    pub offset: TextSize,
    overloads: Vec<Type>,
}

/// The suggestion for a parameter, with how it is called if it is a bare `Callable`. `None` if a
/// type checker would then refuse another use of it.
pub(super) fn completed(
    db: &dyn Db,
    function: &FunctionSlots,
    parameter: Site,
    suggestion: Suggestion,
) -> Option<Suggestion> {
    if suggestion.annotation != (Annotation::Plain { base: "Callable".into(), predicate: None }) {
        return Some(suggestion);
    }
    let file = function.body.file;
    let bodies = lowered(db, file);
    let outer = bodies.bodies.get(&function.name.body.key)?;
    let def = definition_at(&outer.block, function.name.expr)?;
    let Some(param) = def.params.iter().find(|param| param.place == parameter.expr) else {
        return Some(suggestion);
    };
    let mut uses = Program::of(bodies, outer, def, &[]).uses(param.name)?;
    let calls = match uses.len() {
        0 | 1 => uses.pop().map(Calls::Uniform),
        _ => {
            let (text, root) = (file.text(db), parse(db, file).syntax());
            let words = function.body.key.split(|it: char| !it.is_alphanumeric());
            let name: String = words.chain(param.name.split('_')).map(capitalised).collect();
            let around = nodes_around(&root, suggestion.slot.name);
            let statement = around.filter(|node| node.parent().is_some()).last()?;
            let layout = Layout::new(text);
            let mut offset = layout.line(statement.text_range().start()).start();
            while let Some(above) = offset.checked_sub(1.into()).map(|it| layout.line(it).start())
                && above > 0.into()
                && comment_at(&root, above).is_some()
            {
                offset = above;
            }
            (!mentions(text, &name)).then_some(Calls::Overloaded(Protocol {
                name,
                offset,
                overloads: uses,
            }))
        }
    };
    Some(Suggestion { calls, ..suggestion })
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Protocol {
    /// `name` tells how the file names `int`, `Protocol` and the others.
    pub(super) fn definition(
        &self,
        text: &str,
        name: &mut dyn FnMut(&'static str) -> Option<String>,
    ) -> Option<TextEdit> {
        let layout = Layout::new(text);
        let step = layout.step();
        let mut class = format!("class {}({}):\n", self.name, name("Protocol")?);
        for (parameters, result) in self.overloads.iter().filter_map(Type::signature) {
            let mut list = vec!["self".to_owned()];
            for (number, parameter) in (1..).zip(parameters) {
                list.push(format!("arg{number}: {}", parameter.spell(name)?));
            }
            let (list, result) = (list.join(", "), result.spell(name)?);
            class += &format!("{step}@{}\n", name("overload")?);
            class += &format!("{step}def __call__({list}, /) -> {result}: ...\n");
        }
        Some(TextEdit::insert(self.offset, format!("{class}\n\n").replace('\n', layout.newline())))
    }
}
