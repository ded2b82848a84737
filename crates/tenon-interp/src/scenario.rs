//! One real way of running a program, and what an evaluation has taken from it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_db::data::{DataFile, entry_kind};
use tenon_db::recording::Recording;
use tenon_db::{File, Run, is_first_party, real_path, settings};
use tenon_domain::value::{Kind, Opaque, Site, Value};

use crate::Machine;

/// Later premises hold, but are never named as the cause of an error.
const MOST_PREMISES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scenario {
    /// `None` for a start with no arguments.
    pub run: Option<Run>,
    /// Its shapes stand in for those that are unknown. If it had arguments and `run` is `None`,
    /// they are not known.
    pub recording: Option<Recording>,
    pub switches: Switches,
    /// The choice made at each `one_of`, by its words. The default is the first. With `None` no
    /// choice is made.
    pub picks: Option<Vec<(Arc<str>, Pick)>>,
    /// The premises that are done without, to see whether an error needs them.
    pub withheld: FxHashSet<Premise>,
    /// The others. While some are withheld, a recording gives only these, or it would make up for
    /// them at the value's next binding.
    pub kept: Vec<Premise>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pick {
    Position(usize),
    /// Where no choices are listed, a string that the program looks for.
    Text(Arc<str>),
}

/// What becomes of a switch, an option with no default, or the like, if the command line omits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switches {
    Unset,
    /// Both sides are evaluated, as for any unknown value.
    EitherWay,
}

/// Something that holds only in a scenario.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Premise {
    /// They follow "with": "`--features 4`, the default".
    pub words: Arc<str>,
    /// Where the number is written.
    pub site: Option<Site>,
}

/// What an evaluation has asked of its scenario.
#[derive(Clone, Debug, Default)]
pub struct Consulted {
    /// If not, every scenario gives the same result, as does none.
    pub anything: bool,
    pub switches: bool,
    /// Whether it has asked more than to set switches either way, which is what no scenario does
    /// too.
    pub particulars: bool,
    /// In the order of their first use.
    pub premises: Vec<Premise>,
    /// The choices that could have been made, with the words of their `one_of`.
    pub choices: Vec<(Arc<str>, Pick)>,
}

impl Consulted {
    pub(crate) fn offer(&mut self, words: Arc<str>, pick: Pick) {
        let choice = (words, pick);
        if self.choices.len() < MOST_PREMISES && !self.choices.contains(&choice) {
            self.choices.push(choice);
        }
    }
}

/// The world outside the program. It is the same on every path, so it only ever loses knowledge.
#[derive(Default)]
pub(crate) struct World {
    scenario: Option<Scenario>,
    pub(crate) consulted: Consulted,
    /// The files that the program writes, whose contents on disk are those of an earlier run.
    pub(crate) written: FxHashSet<PathBuf>,
    /// Whether the program has changed its working folder.
    pub(crate) has_moved: bool,
    /// What `file_text` gave.
    pub(crate) texts: Vec<(Arc<str>, File)>,
    /// The unknown strings that `one_of` gave, with its words.
    pub(crate) typed: Vec<(Rc<Opaque>, Arc<str>)>,
    pub(crate) named_sizes: FxHashMap<(Arc<str>, Arc<str>), Value>,
}

/// How far from the project a file may be. What is read can end up in a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Range {
    /// In the project, in the cache of models, or named on the command line.
    Project,
    Anywhere,
}

impl Machine<'_> {
    pub fn scenario(&self) -> Option<&Scenario> {
        self.world.scenario.as_ref()
    }

    /// A new machine has none.
    pub fn set_scenario(&mut self, scenario: Option<Scenario>) {
        self.world.scenario = scenario;
    }

    pub fn consulted(&self) -> &Consulted {
        &self.world.consulted
    }

    /// Whether the innermost code that is no stub is the user's.
    pub(crate) fn runs_project_code(&self) -> bool {
        self.user().is_some_and(|user| self.is_project_file(user.code.id.file))
    }

    pub(crate) fn is_project_file(&self, file: File) -> bool {
        let root = || &settings(self.db, self.policy.file).root;
        is_first_party(self.db, file)
            && (file == self.policy.file || file.path(self.db).starts_with(root()))
    }

    /// Notes that the program tells a string of the user's apart from `text`, which makes that text
    /// worth a scenario.
    pub(crate) fn compared_with(&mut self, opaque: &Opaque, text: &str) {
        let typed = self.world.typed.iter().find(|(known, _)| std::ptr::eq(&**known, opaque));
        if let Some((_, words)) = typed.filter(|_| self.runs_project_code()) {
            self.world.consulted.offer(words.clone(), Pick::Text(text.into()));
        }
    }

    /// The scenario in force. What an installed package does on import depends on none.
    pub(crate) fn consult(&mut self) -> Option<&Scenario> {
        if self.is_importing() && self.user().is_some() && !self.runs_project_code() {
            return None;
        }
        self.world.consulted.anything = true;
        self.world.consulted.particulars = true;
        self.scenario()
    }

    /// Whether a premise may be relied on, which is then noted.
    pub(crate) fn grants(&mut self, words: &str, site: Option<Site>) -> bool {
        let premise = Premise { words: words.into(), site };
        let is_granted = self.consult().is_some_and(|it| !it.withheld.contains(&premise));
        let premises = &mut self.world.consulted.premises;
        if is_granted && premises.len() < MOST_PREMISES && !premises.contains(&premise) {
            premises.push(premise);
        }
        is_granted
    }

    /// The folders that a relative path may start from, the likeliest first.
    pub(crate) fn working_folders(&mut self) -> Vec<PathBuf> {
        let (db, file, has_moved) = (self.db, self.policy.file, self.world.has_moved);
        let Some(scenario) = self.consult().filter(|_| !has_moved) else { return Vec::new() };
        let root = &settings(db, file).root;
        let own = file.path(db).parent().filter(|folder| folder.is_absolute());
        let above = own.iter().flat_map(|own| own.ancestors().skip(1));
        let named = scenario.run.as_ref().map(|run| run.folder.as_path());
        let folders =
            named.into_iter().chain(own).chain(above.take_while(|it| it.starts_with(root)));
        folders.map(Path::to_owned).collect()
    }

    /// The places that a path of the program's may mean.
    pub(crate) fn places_of(&mut self, path: &str) -> Vec<PathBuf> {
        if path.is_empty() || self.consult().is_none() {
            Vec::new()
        } else if Path::new(path).is_absolute() {
            vec![real_path(path.as_ref())]
        } else {
            self.working_folders().iter().map(|folder| real_path(&folder.join(path))).collect()
        }
    }

    /// The file or folder at a path, if it is there and the program has not written it.
    pub(crate) fn find_data(&mut self, path: &str, range: Range) -> Option<DataFile> {
        let (db, places) = (self.db, self.places_of(path));
        let mut candidates = places.iter().map(|place| DataFile::at(db, place));
        let found = candidates.find(|data| entry_kind(db, *data).is_some())?;
        if self.scenario()?.recording.is_some_and(|it| it.is_older_than(db, found)) {
            return None;
        }
        let (place, settings) = (found.path(db), settings(db, self.policy.file));
        let arguments = self.scenario()?.run.iter().flat_map(|run| &run.arguments);
        let is_near = || {
            let mut folders = [settings.extent()].into_iter().chain(settings.hub_cache.as_deref());
            folders.any(|folder| folder.is_absolute() && place.starts_with(folder))
                || arguments.clone().any(|word| word.rsplit('=').next() == Some(path))
        };
        (!self.world.written.contains(place) && (range == Range::Anywhere || is_near()))
            .then_some(found)
    }

    /// `__file__`. Only that of the user's own code leads to files that can be read.
    pub(crate) fn path_of(&mut self, file: File) -> Value {
        let path = file.path(self.db);
        if path.is_absolute() && is_first_party(self.db, file) && file.notebook(self.db).is_none() {
            Value::str(&program_path(path))
        } else {
            self.unknown_of(Kind::Str)
        }
    }

    /// A path as the user would write it, in backquotes.
    pub(crate) fn quote_path(&self, path: &Path) -> String {
        let root = &settings(self.db, self.policy.file).root;
        format!("`{}`", program_path(path.strip_prefix(root).unwrap_or(path)))
    }
}

/// A path as the stubs handle it, with `/` on every platform.
pub(crate) fn program_path(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
