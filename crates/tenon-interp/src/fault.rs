//! Mistakes in annotations and stubs, panics, and the words for a place in the code.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use tenon_db::{BodyId, File, FileKind};
use tenon_domain::value::{Code, Place, Site};
use tenon_hir::unparse::unparse;
use tenon_hir::{Expr, ExprId};

use crate::Machine;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FaultKind {
    Annotation,
    Stub,
}

/// A mistake that holds on every path.
pub struct Fault {
    pub kind: FaultKind,
    pub site: Site,
    pub message: String,
}

/// Catches a panic, but lets a cancellation through.
pub fn caught<T>(run: impl FnOnce() -> T) -> std::thread::Result<T> {
    catch_unwind(AssertUnwindSafe(run))
        .map_err(|panic| if panic.is::<salsa::Cancelled>() { resume_unwind(panic) } else { panic })
}

/// The source of an expression, cut short if it is long.
pub fn quote(code: &Code, expr: ExprId) -> String {
    let text = if code.body.exprs.len() > expr.0 as usize {
        unparse(&code.body, expr)
    } else {
        String::new()
    };
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The name of an operation: what it calls, or all of it.
pub fn subject(code: &Code, expr: ExprId) -> String {
    match code.body.exprs.get(expr.0 as usize) {
        Some(Expr::Call(callee, _)) => match code.body[*callee] {
            Expr::Attribute(base, method)
                if matches!(code.body[base], Expr::Call(..) | Expr::Binary(..)) =>
            {
                format!("`{method}`")
            }
            _ => quote(code, *callee),
        },
        Some(Expr::Missing) | None => "this".into(),
        _ => quote(code, expr),
    }
}

impl Machine<'_> {
    pub fn take_faults(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.faults)
    }

    pub(crate) fn fault(&mut self, kind: FaultKind, place: Place, message: String) {
        let site = Site { body: self.codes[place.code as usize].id, expr: place.expr };
        self.faults.push(Fault { kind, site, message });
    }

    /// Notes a mistake in one of the user's stubs, at the expression nearest to an offset in its
    /// text.
    pub(crate) fn fault_in_stub(
        &mut self,
        file: File,
        offset: impl FnOnce(&str) -> Option<usize>,
        message: String,
    ) {
        if file.kind(self.db) != FileKind::UserStub {
            return;
        }
        let (offset, lowered) =
            (offset(file.text(self.db)).unwrap_or(0), tenon_db::lowered(self.db, file));
        let places = lowered
            .bodies
            .iter()
            .flat_map(|(key, body)| (0..body.exprs.len() as u32).map(move |at| (*key, ExprId(at))));
        let distance = |(key, expr): &(_, ExprId)| {
            let range = lowered.maps[key].range(*expr);
            (usize::from(range.start()).abs_diff(offset), range.start(), range.len())
        };
        self.faults.extend(places.min_by_key(distance).map(|(key, expr)| Fault {
            kind: FaultKind::Stub,
            site: Site { body: BodyId { file, key }, expr },
            message,
        }));
    }

    /// Notes a mistake in the running stub, if it is one of the user's.
    pub(crate) fn stub_mistake(&mut self, what: impl FnOnce() -> String) {
        if let Some(activation) =
            self.stack.last().filter(|activation| activation.code.kind == FileKind::UserStub)
        {
            self.fault(FaultKind::Stub, activation.place(), what());
        }
    }
}
