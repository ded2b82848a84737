//! Files, settings, environments, imports and lowered bodies.

pub mod data;
mod database;
mod embedded;
mod encoding;
mod environment;
mod file;
mod folder;
mod imports;
mod lines;
mod notebook;
mod paths;
mod percent;
mod project;
pub mod recording;
mod settings;
mod source;
mod survey;
mod top_level;

pub use database::{Database, Db, EventHook};
pub use encoding::{DecodeError, EncodeError, Encoding, decode};
pub use environment::{Environment, PythonVersion, Variables};
pub use file::{File, FileKind, MAX_NOTEBOOK_BYTES, MAX_SOURCE_BYTES, ReadError};
pub use hir::{Body, BodyKey, Name};
pub use imports::{
    Module, Namespace, dependents, imported_files, importers, imports_use_member,
    is_standard_library, module_name, resolve_import, sibling_defining, stub_module, submodule,
    unresolved_imports, uses_member,
};
pub use lines::{ColumnUnit, LineIndex, Position, line_index};
pub use lower::SourceMap;
pub use notebook::{CellLine, Notebook, NotebookError};
pub use paths::real_path;
pub use project::{installed_version, is_first_party, is_in_project, is_strict, runs_of, settings};
pub use settings::{Exclusions, Level, Options, Run, Scenarios, Settings, SettingsError, nearest};
pub use source::{
    Bodies, BodyId, body, is_called_outside, lists_exports, lowered, may_export, mentions_name,
    mentions_refinements, names_attribute, names_passed_before, parse, source_map, statement_cells,
    syntax_errors,
};
pub use survey::{FOREIGN_FOLDERS, project_files};
pub use top_level::{TopLevel, outline};

pub use tenon_hir::{self as hir, lower, unparse};
