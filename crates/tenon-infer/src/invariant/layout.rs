//! A point that control reaches many times: the head of a loop, or the start or the end of a
//! recursive function.
//!
//! It has patterns for the values that are passed there and for the cells that change, and a
//! relation over their holes.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_domain::Context as _;
use tenon_domain::state::{Addr, Cell, Heap, Record};
use tenon_domain::value::{Reason, Source, Value, same_items};
use tenon_hir::Name;
use tenon_logic::{Int, Pred, Var};

use super::clauses::Relation;
use super::general::{Making, Number};
use super::guesses::{is_one_of, starting_points};
use super::names::Glossary;
use super::pattern::{Contents, Fitting, Pattern};
use crate::clients::{Clients, Prover};

enum CellPattern {
    /// The fields, and whether it may gain others.
    Record(Vec<(Name, Pattern)>, bool),
    Items(Contents),
    Table,
}

pub(super) struct Layout {
    /// Whatever was born before this is the same each time.
    pub start: u32,
    /// The heap and the number of facts before it is first reached.
    heap: Heap,
    pub earlier: usize,
    /// Whether nothing has been received in this round, so that what is sent comes from outside.
    pub is_initial: bool,
    /// The terms that came from outside, if any do.
    pub initial: Vec<Int>,
    pub source: Source,
    pub values: Vec<Pattern>,
    cells: Vec<(Addr, CellPattern)>,
    pub relation: usize,
    item_relations: FxHashMap<*const Contents, usize>,
    /// The relation's parameters that come before the holes.
    pub prefix: Vec<Var>,
    /// The integers among them that a function is given.
    pub given: Vec<Number>,
    /// Whether a pattern has been widened in this round, which makes the round's clauses useless.
    pub changed: bool,
    /// The words for the prefix.
    pub glossary: Glossary,
}

/// What arrives at a layout's point on one path.
pub(super) struct Sent {
    /// The relation's arguments.
    pub terms: Vec<Int>,
    /// The lists that are known by their contents there.
    pub copied: Vec<Addr>,
}

/// The most general thing that can arrive there.
pub(super) struct Received {
    pub values: Vec<Value>,
    /// The variables in the holes.
    pub vars: Vec<Var>,
    pub numbers: Vec<Number>,
    /// The lists that stand for those that were copied.
    pub lists: Vec<Addr>,
}

impl Layout {
    pub fn changes_any(&self, cells: &[Addr]) -> bool {
        self.cells.iter().any(|(changed, _)| cells.contains(changed))
    }
}

impl Prover<'_> {
    pub(super) fn new_layout(&mut self) -> Layout {
        Layout {
            start: self.symbols_mut().tick(),
            heap: self.state().heap.clone(),
            earlier: self.state().facts.len(),
            is_initial: true,
            initial: Vec::new(),
            source: Source::Varying(self.user_place()),
            values: Vec::new(),
            cells: Vec::new(),
            relation: 0,
            item_relations: FxHashMap::default(),
            prefix: Vec::new(),
            given: Vec::new(),
            changed: false,
            glossary: Glossary::default(),
        }
    }

    pub(super) fn begin_round(&mut self, layout: &mut Layout) {
        layout.relation = self.verifier_mut().clauses.declare(Relation::new(layout.start));
        layout.item_relations.clear();
        (layout.changed, layout.is_initial) = (false, true);
    }

    fn item_relation(&mut self, layout: &mut Layout, contents: *const Contents) -> usize {
        let relation = Relation { is_of_items: true, ..Relation::new(layout.start) };
        *layout
            .item_relations
            .entry(contents)
            .or_insert_with(|| self.verifier_mut().clauses.declare(relation))
    }

    /// Adds the rules that say that the current state, with these values, reaches the layout's
    /// point.
    pub(super) fn send(&mut self, layout: &mut Layout, prefix: &[Int], values: &[Value]) -> Sent {
        let (mut fitting, mut terms) =
            (Fitting::new(layout.start, layout.source.clone()), prefix.to_vec());
        fitting.changed = layout.values.len() != values.len();
        layout.values.resize(values.len(), Pattern::Nothing);
        for (pattern, value) in layout.values.iter_mut().zip(values) {
            terms.extend(self.fit(&mut fitting, pattern, value, 0));
        }
        self.notice_cells(&mut fitting, layout);
        for (addr, pattern) in &mut layout.cells {
            let cell = self.cell(*addr).cloned();
            terms.extend(self.fit_cell(&mut fitting, pattern, cell.as_ref()));
        }
        // Fitting forgets the lists that it loses sight of.
        self.notice_cells(&mut fitting, layout);
        layout.changed |= fitting.changed;
        if !layout.changed {
            if layout.is_initial {
                layout.initial = terms.clone();
                self.verifier_mut().clauses.relations[layout.relation].measures =
                    starting_points(&terms);
            } else {
                self.guess_closed_forms(layout, &terms);
            }
            self.add_rule(self.state().facts.clone(), layout, layout.relation, terms.clone());
            for item in fitting.items {
                let relation = self.item_relation(layout, item.contents);
                self.add_rule(
                    item.facts,
                    layout,
                    relation,
                    [terms.as_slice(), &item.terms].concat(),
                );
            }
        }
        Sent { terms, copied: fitting.copied }
    }

    /// Gives a pattern to each old cell that has changed for the first time.
    fn notice_cells(&mut self, fitting: &mut Fitting, layout: &mut Layout) {
        for addr in layout.heap.differences(&self.state().heap) {
            if !self.is_old_cell(addr, layout.start)
                || layout.cells.iter().any(|(known, _)| *known == addr)
            {
                continue;
            }
            let same = |(name, value): &(Name, Value)| (*name, Pattern::Same(value.clone()));
            let pattern = match (
                self.cell_in(&layout.heap, addr).map(|cell| (**cell).clone()),
                self.cell(addr),
            ) {
                (Some(Cell::Record(old)), new) => {
                    let is_kept = matches!(new, Some(Cell::Record(new)) if new.open == old.open && same_items(&new.unnamed, &old.unnamed));
                    CellPattern::Record(old.fields.iter().map(same).collect(), !is_kept)
                }
                (Some(Cell::Items(old)), _) => {
                    let mut contents = Contents::default();
                    self.fit_contents(fitting, &mut contents, &old, 0);
                    CellPattern::Items(contents)
                }
                (Some(Cell::Table(_)), _) => CellPattern::Table,
                (None, _) => CellPattern::Record(Vec::new(), false),
            };
            layout.cells.push((addr, pattern));
            fitting.changed = true;
        }
    }

    fn fit_cell(
        &mut self,
        fitting: &mut Fitting,
        pattern: &mut CellPattern,
        cell: Option<&Cell>,
    ) -> Vec<Int> {
        let empty = Record::default();
        let (fields, record) = match (pattern, cell) {
            (CellPattern::Items(contents), Some(Cell::Items(items))) => {
                return self.fit_contents(fitting, contents, items, 0);
            }
            (CellPattern::Record(fields, _), Some(Cell::Record(record))) => (fields, record),
            (CellPattern::Record(fields, _), _) => (fields, &empty),
            _ => return Vec::new(),
        };
        for (name, _) in &record.fields {
            if fields.iter().all(|(known, _)| known != name) {
                fields.push((*name, Pattern::Nothing));
                fitting.changed = true;
            }
        }
        let mut terms = Vec::new();
        for (name, pattern) in fields {
            terms.extend(match record.get(*name) {
                // Reading a variable that is not bound could only fail.
                None if record.is_frame => vec![Int::ZERO; pattern.width()],
                value => self.fit(fitting, pattern, value.unwrap_or(&Value::Absent), 0),
            });
        }
        terms
    }

    /// Makes the current state the most general one at the layout's point, of which its relation
    /// holds.
    pub(super) fn receive(&mut self, layout: &mut Layout, prefix: &[Int]) -> Received {
        let mut making = Making::new(layout.source.clone());
        layout.is_initial = false;
        let values =
            layout.values.iter().map(|pattern| self.most_general(&mut making, pattern)).collect();
        for (addr, pattern) in &layout.cells {
            let cell = self.general_cell(&mut making, *addr, pattern);
            self.write(*addr, cell);
        }
        let (parameters, terms) = (
            [layout.prefix.as_slice(), &making.vars].concat(),
            [prefix, &as_terms(&making.vars)].concat(),
        );
        for (flag, contents, own) in making.items {
            let relation = self.item_relation(layout, contents);
            self.verifier_mut().clauses.relations[relation].parameters =
                [parameters.as_slice(), &own].concat();
            self.verifier_mut().clauses.apply(
                flag,
                relation,
                [terms.clone(), as_terms(&own)].concat(),
            );
        }
        let relation = &mut self.verifier_mut().clauses.relations[layout.relation];
        relation.parameters = parameters;
        relation.guesses =
            making.numbers.iter().filter_map(|own| is_one_of(*own, &layout.given)).collect();
        // A relation over its prefix alone would say no more than that the point is reached.
        if !making.vars.is_empty() {
            let flag = self.varying_flag_at(&layout.source);
            self.verifier_mut().clauses.apply(flag, layout.relation, terms);
            self.assume(&Pred::Flag(flag, true));
        }
        Received { values, vars: making.vars, numbers: making.numbers, lists: making.lists }
    }

    fn general_cell(&mut self, making: &mut Making, addr: Addr, pattern: &CellPattern) -> Cell {
        match pattern {
            CellPattern::Items(contents) => {
                Cell::Items(Rc::new(self.general_contents(making, contents)))
            }
            CellPattern::Table => Cell::Table(vec![self.any_entries(Reason::Forgotten)]),
            CellPattern::Record(fields, may_grow) => {
                let mut record = self.record(addr).cloned().unwrap_or_default();
                let bound =
                    fields.iter().filter(|(_, pattern)| !matches!(pattern, Pattern::Nothing));
                record.fields = bound
                    .map(|(name, pattern)| (*name, self.most_general(making, pattern)))
                    .collect();
                if *may_grow {
                    (record.open, record.unnamed) = (true, vec![self.any_items(Reason::Forgotten)]);
                }
                Cell::Record(record)
            }
        }
    }
}

pub(super) fn as_terms(vars: &[Var]) -> Vec<Int> {
    vars.iter().map(|var| (*var).into()).collect()
}
