//! Showing one check for each unknown value, in words.

use tenon_db::Db;
use tenon_infer::{Check, FindingKind, Origin, Site};

use super::{Code, Diagnostic, Note};
use crate::place::{Place, excerpt};

/// The most characters of a check's message, and of the user's code that it quotes in one piece.
const LONGEST_MESSAGE: usize = 160;
const LONGEST_QUOTE: usize = 36;
/// How many of the operations that need a check are pointed at.
const MOST_NOTES: usize = 100;

/// Replaces the checks of operations with one for each origin. `is_silenced` tells where the user
/// wants none.
pub(super) fn gather(
    db: &dyn Db,
    origins: &[&Origin],
    diagnostics: &mut Vec<Diagnostic>,
    is_silenced: impl Fn(Place) -> bool,
) {
    let is_check = |diagnostic: &Diagnostic| diagnostic.code == Code::RuntimeCheck;
    let (checks, mut others): (Vec<_>, Vec<_>) =
        std::mem::take(diagnostics).into_iter().partition(is_check);
    let judged: Vec<Site> = others.iter().filter_map(|other| Some(other.finding?.1)).collect();
    let mut is_gathered = vec![false; checks.len()];
    for origin in &joined(origins) {
        let mut own: Vec<Diagnostic> = Vec::new();
        for &(site, is_written) in &origin.operations {
            let at_site = |check: &Diagnostic| check.finding.is_some_and(|(_, own)| own == site);
            for (check, is_gathered) in
                checks.iter().zip(&mut is_gathered).filter(|(check, _)| at_site(check))
            {
                own.extend((!std::mem::replace(is_gathered, true)).then(|| check.clone()));
            }
            if !is_written && !judged.contains(&site) && !checks.iter().any(at_site) {
                own.extend(unwritten(db, site, origin).filter(|check| !is_silenced(check.place)));
            }
        }
        // As with any index, only an error is worth telling, unless the user can say more.
        if origin.is_actionable || !origin.is_indexing {
            others.extend(one_for_all(db, origin, own).filter(|check| !is_silenced(check.place)));
        }
    }
    others.extend(
        checks
            .into_iter()
            .zip(is_gathered)
            .filter_map(|(check, is_gathered)| (!is_gathered).then_some(check)),
    );
    *diagnostics = others;
}

/// One origin for each unknown value, however many functions meet it.
fn joined(origins: &[&Origin]) -> Vec<Origin> {
    let mut sorted = origins.to_vec();
    // The function in which a value enters speaks for it.
    sorted.sort_by_key(|origin| (origin.maker.is_none(), origin.is_indexing));
    let mut joined: Vec<Origin> = Vec::new();
    for origin in sorted {
        let is_same = |known: &&mut Origin| {
            known.unknown == origin.unknown && known.is_actionable == origin.is_actionable
        };
        match joined.iter_mut().find(is_same).filter(|_| origin.unknown.is_some()) {
            Some(known) => {
                known.is_indexing &= origin.is_indexing;
                let is_new = |new: &&(Site, bool)| known.operations.iter().all(|it| it.0 != new.0);
                let new: Vec<_> = origin.operations.iter().filter(is_new).collect();
                known.operations.extend(new);
            }
            None => joined.push(origin.clone()),
        }
    }
    joined
}

/// The check of an operation whose goal cannot be written down. The operation is its own assert.
fn unwritten(db: &dyn Db, site: Site, origin: &Origin) -> Option<Diagnostic> {
    let place = Place::of(db, site)?;
    let assertion = format!("({}, True)[1]", place.text(db));
    let check = Check {
        canonical: assertion.clone(),
        assertion,
        is_unstated: true,
        reason: origin.reason.clone(),
        ..Check::default()
    };
    Some(Diagnostic {
        check: Some(check),
        finding: Some((FindingKind::RuntimeCheck, site)),
        ..Diagnostic::new(Code::RuntimeCheck, place, String::new())
    })
}

fn one_for_all(db: &dyn Db, origin: &Origin, checks: Vec<Diagnostic>) -> Option<Diagnostic> {
    let written = checks.iter().find(|check| condition(check).is_some());
    let start = if written.is_some() { "assert inserted" } else { "left to run time" };
    let mut merged = written.or(checks.first())?.clone();
    merged.place = if origin.maker.is_some() { Place::of(db, origin.site)? } else { merged.place };
    merged.related.retain(|note| note.place != merged.place);
    merged.is_actionable = origin.is_actionable;
    for check in checks.iter().filter(|check| check.place != merged.place).take(MOST_NOTES) {
        let message = condition(check)
            .filter(|it| it.len() <= LONGEST_MESSAGE / 2)
            .map_or("needed here".into(), |it| format!("needed here: `{it}`"));
        merged.related.push(Note { place: check.place, message });
        merged.uses.push(check.place.range);
    }
    if let Some(with_fix) = checks.iter().find(|check| !check.fixes.is_empty()) {
        (merged.fixes, merged.help) = (with_fix.fixes.clone(), with_fix.help.clone());
    }
    let own = condition(&merged);
    merged.assertion =
        origin.demand.as_ref().map(|demand| demand.assertion.clone()).or(own.clone());
    merged.message = message(start, origin, own.as_deref(), checks.len());
    Some(merged)
}

/// A check's assert, less the tests of its operands' types that only the running program needs.
fn condition(diagnostic: &Diagnostic) -> Option<String> {
    let check = diagnostic.check.as_ref().filter(|check| !check.is_unstated)?;
    Some(without_type_tests(&check.assertion).to_owned())
}

pub(crate) fn without_type_tests(assertion: &str) -> &str {
    let mut rest = assertion;
    while let Some((test, after)) = rest.split_once(" or ")
        && (test.starts_with("not hasattr(") || test.starts_with("hasattr("))
        && test.ends_with("\")")
    {
        rest = without_parentheses(after);
    }
    rest
}

fn without_parentheses(text: &str) -> &str {
    let statement = tenon_syntax::parse(text).syntax().first_child();
    let is_wrapped = statement
        .and_then(|it| it.first_child())
        .is_some_and(|it| it.kind() == tenon_syntax::SyntaxKind::ParenExpr);
    if is_wrapped { &text[1..text.len() - 1] } else { text }
}

/// Cuts each piece of quoted code short.
fn shortened(text: &str) -> String {
    let pieces = text.split('`').enumerate();
    pieces
        .map(
            |(at, piece)| {
                if at % 2 == 1 { excerpt(piece, LONGEST_QUOTE) } else { piece.to_owned() }
            },
        )
        .collect::<Vec<_>>()
        .join("`")
}

/// The fullest wording that is short enough.
fn message(start: &str, origin: &Origin, condition: Option<&str>, count: usize) -> String {
    let (user, reason) = (shortened(&origin.user), shortened(&origin.reason));
    let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
    let variable = origin.variable.as_ref().map(|name| shortened(&format!("`{name}`")));
    let remedy = variable
        .as_ref()
        .filter(|_| origin.is_actionable)
        .map(|name| format!("; annotate {name} to remove it"));
    let vague = if origin.is_about_shapes { "the shapes must fit" } else { "the values must suit" };
    let mut wordings = Vec::new();
    if let (Some(variable), Some(maker)) = (&variable, &origin.maker) {
        let demand = match &origin.demand {
            Some(demand) => demand.shape.as_ref().map_or_else(
                || format!("meet `{}` for", demand.assertion),
                |shape| format!("be {shape} for"),
            ),
            None => condition.map_or("fit".into(), |condition| format!("give `{condition}` for")),
        };
        let subject = format!("{variable} from {} must", shortened(maker));
        wordings.extend(
            [demand.as_str(), "fit"].map(|demand| format!("{subject} {demand} {user}{more}")),
        );
    } else {
        wordings.extend(
            condition.map(|condition| {
                format!("`{condition}` must hold for {user}{more}, since {reason}")
            }),
        );
        wordings.push(format!("{vague} {user}{more}, since {reason}"));
    }
    let endings = remedy.into_iter().chain([String::new()]).collect::<Vec<_>>();
    let mut all = wordings.iter().flat_map(|wording| {
        endings.iter().map(move |ending| format!("{start}: {wording}{ending}"))
    });
    all.find(|message| message.chars().count() <= LONGEST_MESSAGE)
        .unwrap_or_else(|| format!("{start}: {vague} {user}{more}"))
}
