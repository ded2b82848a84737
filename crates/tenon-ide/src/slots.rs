//! The places that can take an annotation: parameters, results and variables, with what is written
//! there now.

use rustc_hash::FxHashMap;
use tenon_db::hir::{Expr, ExprId, FunctionCode, FunctionDef, ParamKind, Stmt};
use tenon_db::{Body, BodyId, Db, File, SourceMap, lowered, parse};
use tenon_infer::Site;
use tenon_syntax::{SyntaxNode, TextRange, TextSize, mentions};

use crate::outline::header_of;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub kind: SlotKind,
    /// The name of the parameter, the function or the variable.
    pub name: TextRange,
    /// Where a new annotation goes.
    pub end: TextSize,
    pub written: Option<(TextRange, Written)>,
    /// Whether it is in the header of a `forward` method.
    pub is_traced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlotKind {
    Parameter { default: Option<TextRange> },
    Result,
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    /// A tensor or an array, and nothing about it.
    Bare {
        optional: bool,
    },
    /// `kind[Tensor, "axes"]` alone, perhaps in quotes.
    Axes {
        kind: TextRange,
        axes: TextRange,
    },
    /// Any other annotation that has a shape or a predicate.
    Refined,
    Other,
}

pub(crate) struct FunctionSlots {
    pub name: Site,
    pub body: BodyId,
    /// From `def` to the colon.
    pub header: TextRange,
    /// The parameters in order, then the result.
    pub slots: Vec<Site>,
    /// Whether a decorator gives its annotations a meaning of its own.
    pub is_compiled: bool,
}

#[derive(Default)]
pub(crate) struct Slots {
    by_site: FxHashMap<Site, Slot>,
    /// In the order of the text.
    pub functions: Vec<FunctionSlots>,
}

const READERS_OF_ANNOTATIONS: &[&str] =
    &["script", "script_method", "jit", "overload", "custom_op", "register"];

impl Slots {
    pub fn of(db: &dyn Db, file: File) -> Slots {
        let (lowered, root, mut slots) =
            (lowered(db, file), parse(db, file).syntax(), Slots::default());
        for (&key, body) in &lowered.bodies {
            let Some(map) = lowered.maps.get(&key) else { continue };
            let reader =
                Reader { id: BodyId { file, key }, body, map, text: file.text(db), root: &root };
            reader.block(&body.block, &mut slots);
        }
        slots
            .functions
            .sort_by_key(|function| slots.by_site.get(&function.name).map(|slot| slot.end));
        slots
    }

    pub fn get(&self, site: Site) -> Option<Slot> {
        self.by_site.get(&site).copied()
    }
}

struct Reader<'a> {
    id: BodyId,
    body: &'a Body,
    map: &'a SourceMap,
    text: &'a str,
    root: &'a SyntaxNode,
}

impl Reader<'_> {
    fn block(&self, block: &[Stmt], slots: &mut Slots) {
        for statement in block {
            match statement {
                Stmt::Function(function) => self.function(function, slots),
                Stmt::Assign { targets, .. } if targets.len() == 1 => {
                    self.variable(targets[0], None, slots)
                }
                Stmt::AnnAssign { target, annotation, .. } => {
                    self.variable(*target, Some(*annotation), slots)
                }
                Stmt::If { then: body, orelse, .. }
                | Stmt::While { body, orelse, .. }
                | Stmt::For { body, orelse, .. } => {
                    self.block(body, slots);
                    self.block(orelse, slots);
                }
                Stmt::With { body, .. } => self.block(body, slots),
                Stmt::Try(it) => {
                    let handlers = it.handlers.iter().map(|handler| &handler.body);
                    [&it.body, &it.orelse, &it.finally]
                        .into_iter()
                        .chain(handlers)
                        .for_each(|it| self.block(it, slots));
                }
                Stmt::Match { cases, .. } => {
                    cases.iter().for_each(|case| self.block(&case.body, slots))
                }
                _ => {}
            }
        }
    }

    fn variable(&self, target: ExprId, annotation: Option<ExprId>, slots: &mut Slots) {
        let Expr::Name(name) = &self.body[target] else { return };
        // In a class, an annotation makes a field of a dataclass.
        let is_class = self.body.index.is_some() && !self.id.key.is_empty();
        let is_outer = self.body.globals.contains(name) || self.body.nonlocals.contains(name);
        if annotation.is_some() || !(is_class || is_outer) {
            self.add(target, SlotKind::Variable, self.map.range(target).end(), annotation, slots);
        }
    }

    fn function(&self, function: &FunctionDef, slots: &mut Slots) {
        let FunctionCode::Body(key) = function.code else { return };
        let Some((header, end)) = header_of(self.root, self.map.range(function.place)) else {
            return;
        };
        let mut sites = Vec::new();
        for param in function
            .params
            .iter()
            .filter(|it| !matches!(it.kind, ParamKind::VarPositional | ParamKind::VarKeyword))
        {
            let kind = SlotKind::Parameter {
                default: param.default.map(|default| self.map.range(default)),
            };
            sites.push(self.add(
                param.place,
                kind,
                self.map.range(param.place).end(),
                param.annotation,
                slots,
            ));
        }
        let name = self.add(function.place, SlotKind::Result, end, function.returns, slots);
        sites.push(name);
        for site in sites.iter().filter(|_| function.name == "forward") {
            slots.by_site.entry(*site).and_modify(|slot| slot.is_traced = true);
        }
        let mut decorators =
            function.decorators.iter().map(|&decorator| &self.text[self.map.range(decorator)]);
        let is_compiled =
            decorators.any(|text| READERS_OF_ANNOTATIONS.iter().any(|word| mentions(text, word)));
        slots.functions.push(FunctionSlots {
            name,
            body: BodyId { key, ..self.id },
            header,
            slots: sites,
            is_compiled,
        });
    }

    fn add(
        &self,
        name: ExprId,
        kind: SlotKind,
        end: TextSize,
        annotation: Option<ExprId>,
        slots: &mut Slots,
    ) -> Site {
        let written = annotation
            .map(|it| self.map.range(it))
            .map(|range| (range, Written::of(self.text, range)));
        let site = Site { body: self.id, expr: name };
        slots.by_site.insert(
            site,
            Slot { kind, name: self.map.range(name), end, written, is_traced: false },
        );
        site
    }
}

const QUOTES: [char; 2] = ['"', '\''];

impl Written {
    fn of(text: &str, range: TextRange) -> Written {
        let whole = &text[range];
        let unquoted =
            QUOTES.iter().find_map(|&quote| whole.strip_prefix(quote)?.strip_suffix(quote));
        let start = range.start() + TextSize::from(u32::from(unquoted.is_some()));
        let code = unquoted.unwrap_or(whole);
        let in_optional =
            code.split_once('[').filter(|(head, _)| last_name(head) == Some("Optional"));
        let required = in_optional.and_then(|(_, rest)| rest.strip_suffix(']'));
        let required = required.or_else(|| code.strip_suffix("None")?.trim_end().strip_suffix('|'));
        if matches!(last_name(required.unwrap_or(code)), Some("Tensor" | "ndarray")) {
            return Written::Bare { optional: required.is_some() };
        }
        match Written::axes(code, start) {
            Some(axes) => axes,
            None if code.contains(QUOTES) || mentions(code, "Annotated") => Written::Refined,
            None => Written::Other,
        }
    }

    fn axes(code: &str, start: TextSize) -> Option<Written> {
        let [before, axes, after] = code.split(QUOTES).collect::<Vec<_>>()[..] else { return None };
        let (head, array) = before.split_once('[')?;
        last_name(array.trim_end().strip_suffix(',')?)?;
        let kind = last_name(head)
            .filter(|kind| head.ends_with(kind) && *kind != "Annotated" && after.trim() == "]")?;
        Some(Written::Axes {
            kind: TextRange::at(
                start + TextSize::of(head) - TextSize::of(kind),
                TextSize::of(kind),
            ),
            axes: TextRange::at(
                start + TextSize::of(before) + TextSize::of('"'),
                TextSize::of(axes),
            ),
        })
    }
}

/// The last part of a dotted name, if that is all the text holds.
fn last_name(dotted: &str) -> Option<&str> {
    let is_dotted = dotted
        .trim()
        .chars()
        .all(|character| character.is_alphanumeric() || "_.".contains(character));
    dotted.trim().rsplit('.').next().filter(|_| is_dotted)
}
