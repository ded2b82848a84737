//! How a file's functions are used, which decides the ranks and options that hints are shown for:
//! as the project's scripts call them, else as their file's other functions do, else as a comment
//! says, else at the lowest rank that works.

mod comments;
mod lowest;
mod merge;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::{BodyId, BodyKey, Db, File, dependents, lowered};
use tenon_hir::ExprId;
use tenon_infer::{
    Call, Described, Detail, Entry, FunctionUse, Given, Observation, Options, Report, Role,
    Signature, Site, Uses, entries, evaluate, evaluate_as_used,
};
use tenon_syntax::TextRange;

use crate::reports::{General, encloses, is_top_level, reports};
use crate::slots::Slots;
use crate::{Code, Place, Severity, TextEdit};

/// How many of the files that import a module are run as scripts.
const MOST_SCRIPTS: usize = 16;

/// It takes a run of each script to work out, and stays of use while the file is edited.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    functions: FxHashMap<BodyKey, FunctionUse>,
    options: Options,
    /// What other files' scripts have in this one, by its place in `text`.
    called: Vec<(TextRange, Observation)>,
    /// The names that those runs made up.
    invented: FxHashSet<String>,
    text: String,
}

/// Whether a rank that nothing states may be taken to be the lowest that works.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ranks {
    Stated,
    Guessed,
}

/// The runs of the other files that may call this one.
pub(crate) fn scripts(db: &dyn Db, file: File) -> impl Iterator<Item = &Report> {
    let others = dependents(db, &[file]).take(MOST_SCRIPTS);
    others.flat_map(|other| reports(db, other, Detail::Hints, is_top_level)).map(|(_, it)| it)
}

impl Usage {
    pub fn of(db: &dyn Db, file: File) -> Usage {
        Usage::with(db, file, Ranks::Guessed)
    }

    pub(crate) fn with(db: &dyn Db, file: File, ranks: Ranks) -> Usage {
        let text = file.text(db).to_owned();
        let mut usage = Usage { options: Options::Fixed, text, ..Usage::default() };
        let mut by_scripts = Vec::new();
        for report in scripts(db, file) {
            let here = report.observations.iter().filter(|it| it.site.body.file == file);
            let shown = here.filter(|it| it.role != Role::Expression);
            usage
                .called
                .extend(shown.filter_map(|it| Some((Place::of(db, it.site)?.range, it.clone()))));
            usage.invented.extend(report.hinted.invented.iter().map(|(_, name)| name.clone()));
            by_scripts.extend(&report.hinted.calls);
        }
        let own = reports(db, file, Detail::Hints, is_top_level);
        by_scripts.extend(own.iter().flat_map(|(_, report)| &report.hinted.calls));
        let (slots, mut by_entries) = (Slots::of(db, file), FxHashMap::default());
        let finder = Finder {
            db,
            slots: &slots,
            by_scripts,
            comments: comments::read(db, file, &slots),
            ranks,
        };
        // Later definitions mostly call earlier ones. A second round is for those that do not.
        for &entry in [entries(db, file); 2].iter().flat_map(|all| all.iter().skip(1).rev()) {
            let callers: Vec<&Call> = entries(db, file)
                .iter()
                .filter_map(|it| by_entries.get(it))
                .flat_map(|it: &&Report| &it.hinted.calls)
                .collect();
            let (uses, report) = finder.settle(entry, &callers);
            usage.functions.retain(|&key, _| !encloses(entry.body(), BodyId { file, key }));
            usage.functions.extend(uses.functions);
            by_entries.insert(entry, report);
        }
        usage
    }

    fn uses(&self, entry: Entry, options: Options) -> Uses {
        let is_own = |key: BodyKey| encloses(entry.body(), BodyId { key, ..entry.body() });
        let own = self.functions.iter().filter(|(key, _)| is_own(**key));
        sorted_uses(own.map(|(key, it)| (*key, it.clone())).collect(), options)
    }

    /// The observations of other files' scripts, where the code that they are of is still there.
    fn called(&self, db: &dyn Db, file: File) -> Vec<Observation> {
        let Some(edit) =
            TextEdit::between(&self.text, file.text(db)).filter(|_| !self.called.is_empty())
        else {
            return self.called.iter().map(|(_, it)| it.clone()).collect();
        };
        let mut sites = FxHashMap::default();
        for (&key, body) in &lowered(db, file).bodies {
            for expr in (0..body.exprs.len() as u32).map(ExprId) {
                let site = Site { body: BodyId { file, key }, expr };
                sites.extend(Place::of(db, site).map(|place| (place.range, site)));
            }
        }
        let moved = |(range, observation): &(TextRange, Observation)| {
            let site = *sites
                .get(&edit.carry(*range))
                .filter(|_| edit.range.intersect(*range).is_none())?;
            Some(Observation { site, ..observation.clone() })
        };
        self.called.iter().filter_map(moved).collect()
    }

    /// Those of the functions that are given arrays, for the calls that have these ranks, whatever
    /// their options.
    pub(crate) fn signatures<'db>(&self, db: &'db dyn Db, file: File) -> Vec<Cow<'db, Signature>> {
        let functions = entries(db, file).iter().skip(1);
        let run =
            |&it: &Entry| (it.body(), evaluate_as_used(db, it, &self.uses(it, Options::Open)));
        let mut signatures =
            General::of_reports(file, &functions.map(run).collect::<Vec<_>>()).signatures;
        signatures.retain(|signature| {
            let own = self.functions.get(&BodyKey::from(signature.name.as_str()));
            own.into_iter().flatten().any(|(_, given)| matches!(given, Given::Array { .. }))
        });
        signatures
    }
}

fn sorted_uses(mut functions: Vec<(BodyKey, FunctionUse)>, options: Options) -> Uses {
    functions.sort_by_key(|(key, _)| key.as_str());
    Uses { functions, options }
}

struct Finder<'a, 'db> {
    db: &'db dyn Db,
    slots: &'a Slots,
    by_scripts: Vec<&'db Call>,
    comments: FxHashMap<BodyId, FunctionUse>,
    ranks: Ranks,
}

impl<'db> Finder<'_, 'db> {
    /// What to suppose of the entry's functions, and the run that has those arguments.
    fn settle(&self, entry: Entry, by_entries: &[&Call]) -> (Uses, &'db Report) {
        let functions = self.slots.functions.iter().filter(|it| encloses(entry.body(), it.body));
        let (mut called, mut commented) = (Vec::new(), Vec::new());
        for body in functions.clone().map(|function| function.body) {
            let common = |calls: &[&Call]| {
                merge::common(calls.iter().copied().filter(|it| it.function == body))
            };
            let own = merge::completed(common(&self.by_scripts), common(by_entries));
            let comment = self.comments.get(&body).cloned().unwrap_or_default();
            commented.push((body.key, merge::completed(own.clone(), comment)));
            called.push((body.key, own));
        }
        let run = |mut functions: Vec<(BodyKey, FunctionUse)>| {
            functions.retain(|(_, own)| !own.is_empty());
            let uses = sorted_uses(functions, Options::Fixed);
            (evaluate_as_used(self.db, entry, &uses), uses)
        };
        let (mut report, mut uses) = run(commented.clone());
        // A comment may be out of date.
        if errors(report) > 0 && called != commented {
            let (plain, plain_uses) = run(called.clone());
            if errors(plain) < errors(report) {
                (report, uses, commented) = (plain, plain_uses, called);
            }
        }
        for extra in (0..3).filter(|_| self.ranks == Ranks::Guessed) {
            let guess = |(function, (key, own)): (_, &(BodyKey, FunctionUse))| {
                (
                    *key,
                    merge::completed(own.clone(), lowest::ranks(self.db, function, report, extra)),
                )
            };
            let guessed: Vec<_> = functions.clone().zip(&commented).map(guess).collect();
            if guessed == commented {
                break;
            }
            let (tried, tried_uses) = run(guessed.clone());
            if errors(tried) <= errors(report) && lowest::is_clearer(report, tried) {
                let raise = |(function, (key, own)): (_, &(BodyKey, FunctionUse))| {
                    (*key, lowest::raised(self.db, function, tried, own, &commented))
                };
                let raised: Vec<_> = functions.clone().zip(&guessed).map(raise).collect();
                let (higher, higher_uses) = run(raised);
                return match errors(higher) <= errors(tried) && lowest::is_clearer(report, higher) {
                    true => (higher_uses, higher),
                    false => (tried_uses, tried),
                };
            }
        }
        (uses, report)
    }
}

fn errors(report: &Report) -> usize {
    report
        .findings
        .iter()
        .filter(|it| Code::from(it.kind).about().severity == Severity::Error)
        .count()
}

/// What a file's code has at each place, as it is used.
pub(crate) struct AsUsed<'db> {
    /// Of the functions, in the user's names.
    pub named: General<'db>,
    /// Of the runs of scripts, the file's own first.
    pub called: Vec<Observation>,
    /// Whether the file has been edited since other scripts were run.
    pub is_stale: bool,
    /// The names that are not the user's, by the function that has them. Those of scripts go by the
    /// file's top level.
    pub invented: FxHashSet<(BodyId, String)>,
}

impl<'db> AsUsed<'db> {
    pub fn of(db: &'db dyn Db, file: File, usage: &Usage) -> AsUsed<'db> {
        let (mut runs, mut called) = (Vec::new(), Vec::new());
        let top = BodyId { file, key: BodyKey::default() };
        let mut invented: FxHashSet<_> =
            usage.invented.iter().map(|it| (top, it.clone())).collect();
        for &entry in entries(db, file) {
            if is_top_level(entry.body()) {
                let report = evaluate(db, entry, Detail::Hints);
                let shown =
                    |it: &&Observation| it.site.body.file == file && it.role != Role::Expression;
                called.extend(report.observations.iter().filter(shown).cloned());
                invented.extend(report.hinted.invented.iter().cloned());
                continue;
            }
            // Code that the callers do not reach is shown for any options, or for any arguments.
            let mut all = vec![
                usage.uses(entry, usage.options),
                usage.uses(entry, Options::Doubted),
                Uses::default(),
            ];
            all.pop_if(|last| *last == usage.uses(entry, usage.options));
            for uses in all {
                let report = evaluate_as_used(db, entry, &uses);
                invented.extend(report.hinted.invented.iter().cloned());
                runs.push((entry.body(), report));
                if !report.hinted.skips_code {
                    break;
                }
            }
        }
        called.extend(usage.called(db, file));
        called.retain(|it| !matches!(it.value, Described::Definition(_) | Described::Layer(_)));
        let is_stale = !usage.called.is_empty() && usage.text != file.text(db);
        AsUsed { named: General::of_reports(file, &runs), called, is_stale, invented }
    }
}
