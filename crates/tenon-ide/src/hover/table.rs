//! A model's layers in the order in which a method calls them, each with what it gives.

use tenon_db::{BodyId, Db, body};
use tenon_hir::{Expr, ExprId};
use tenon_infer::{Described, Role, Site};

use crate::hints::{Shown, Wording};
use crate::place::excerpt;
use crate::reports::General;
use crate::{Place, TextRange};

const MOST_ROWS: usize = 40;

/// `None` if fewer than two layers have a known output.
pub(super) fn layer_table(
    db: &dyn Db,
    method: BodyId,
    general: &General,
    shown: &[Shown],
) -> Option<String> {
    let code = body(db, method)?;
    let site = |expr| Site { body: method, expr };
    let output =
        |site: Site| shown.iter().find(|it| it.site == site && it.role == Role::Expression);
    let is_layer = |callee: Site| {
        let mut here = general.observations.iter().filter(|it| it.site == callee);
        here.any(|it| matches!(it.value, Described::Layer(_) | Described::Definition(_)))
    };
    let mut calls = Vec::new();
    for (id, expr) in (0..).map(ExprId).zip(&code.exprs) {
        let Expr::Call(callee, _) = expr else { continue };
        let is_own = matches!(code[*callee], Expr::Attribute(owner, _) if matches!(code[owner], Expr::Name(it) if it == "self"));
        if let Some(output) = output(site(id)).filter(|_| is_own || is_layer(site(*callee))) {
            calls.push((
                Place::of(db, site(id))?.range.end(),
                Place::of(db, site(*callee))?.text(db),
                output,
            ));
        }
    }
    calls.sort_by_key(|(end, ..)| *end);
    let mut rows: Vec<(String, &Shown)> = Vec::new();
    for (_, layer, output) in calls {
        let parts = parts_of(db, method, layer, shown);
        let name = |text: &str| excerpt(text.trim_start_matches("self."), 36);
        rows.push((name(layer), output));
        rows.extend(parts.into_iter().map(|(text, part)| (format!("  {}", name(text)), part)));
    }
    let width = rows.iter().take(MOST_ROWS).map(|(name, _)| name.chars().count()).max()?;
    let row = |(name, output): &(String, &Shown)| {
        format!("{name:width$}  → {}", output.value.spelled(Wording::Names))
    };
    let mut lines: Vec<String> = rows.iter().take(MOST_ROWS).map(row).collect();
    lines
        .extend((rows.len() > MOST_ROWS).then(|| format!("# and {} more", rows.len() - MOST_ROWS)));
    (rows.len() > 1).then(|| lines.join("\n"))
}

/// The layers inside the container that the class assigns to this attribute.
fn parts_of<'a>(
    db: &'a dyn Db,
    method: BodyId,
    attribute: &str,
    shown: &'a [Shown],
) -> Vec<(&'a str, &'a Shown)> {
    let class = |body: BodyId| body.key.as_str().rsplit_once('.').map(|(class, _)| class);
    let part = |it: &'a Shown| {
        let statement = Place::of_statement(db, it.site)?.text(db);
        let is_inside = statement.strip_prefix(attribute)?.trim_start().starts_with('=');
        Some((Place::of(db, it.site).filter(|_| is_inside)?, it))
    };
    let layers =
        shown.iter().filter(|it| it.role == Role::Layer && class(it.site.body) == class(method));
    let mut parts: Vec<_> = layers.filter_map(part).collect();
    parts.sort_by_key(|(place, _)| TextRange::start(place.range));
    parts.into_iter().map(|(place, it)| (place.text(db), it)).collect()
}
