//! Python environments, recognised by their layout on disk. No interpreter is ever run.

use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use crate::file::{MAX_SOURCE_BYTES, read_bytes};
use crate::paths::real_path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PythonVersion {
    pub major: u8,
    pub minor: u8,
}

impl PythonVersion {
    /// The oldest version that Tenon reads.
    pub const OLDEST: PythonVersion = PythonVersion { major: 3, minor: 8 };

    /// Reads `3.12` from the start of `3.12.1`, `3.12t` or `3.12.*`.
    pub fn parse(text: &str) -> Option<PythonVersion> {
        let (major, rest) = text.trim().split_once('.')?;
        let minor = rest.split(|character: char| !character.is_ascii_digit()).next()?;
        Some(PythonVersion { major: major.parse().ok()?, minor: minor.parse().ok()? })
    }

    /// The version in a name such as `python3.12` or `pypy3.10`.
    fn in_name(path: &Path) -> Option<PythonVersion> {
        let name = path.file_name()?.to_str()?;
        PythonVersion::parse(name.strip_prefix("python").or(name.strip_prefix("pypy"))?)
    }
}

impl fmt::Display for PythonVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

/// The process's environment variables that lead to a Python environment.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub virtual_env: Option<PathBuf>,
    pub conda_prefix: Option<PathBuf>,
    pub path: Vec<PathBuf>,
    pub python_path: Vec<PathBuf>,
    pub pyenv_version: Option<String>,
    pub home: Option<PathBuf>,
    /// The Hugging Face cache.
    pub hub_cache: Option<PathBuf>,
}

impl Variables {
    pub fn of_process() -> Variables {
        let folder = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let folders = |name| {
            let list = env::var_os(name).unwrap_or_default();
            env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect()
        };
        let home = env::home_dir();
        let caches = folder("XDG_CACHE_HOME").or_else(|| Some(home.as_ref()?.join(".cache")));
        let hub_home = folder("HF_HOME").or_else(|| Some(caches?.join("huggingface")));
        Variables {
            virtual_env: folder("VIRTUAL_ENV"),
            conda_prefix: folder("CONDA_PREFIX"),
            path: folders("PATH"),
            python_path: folders("PYTHONPATH"),
            pyenv_version: env::var("PYENV_VERSION").ok().filter(|version| !version.is_empty()),
            hub_cache: folder("HF_HUB_CACHE").or_else(|| Some(hub_home?.join("hub"))),
            home,
        }
    }

    /// The programs of this name on the path, in order. A shim of pyenv stands for the interpreter
    /// that it would start in the folder `root`.
    pub(crate) fn programs(&self, name: &Path, root: &Path) -> impl Iterator<Item = PathBuf> {
        let candidates = self.path.iter().flat_map(move |folder| {
            [folder.join(name), folder.join(name).with_added_extension("exe")]
        });
        let found = candidates.filter(|candidate| candidate.is_file());
        found.filter_map(move |program| self.behind_shim(program, root))
    }

    pub(crate) fn behind_shim(&self, program: PathBuf, root: &Path) -> Option<PathBuf> {
        let shims = program.parent().filter(|folder| folder.ends_with("shims"));
        let Some(pyenv) = shims.and_then(Path::parent).filter(|_| program.is_file()) else {
            return Some(program);
        };
        let files = root.ancestors().map(|folder| folder.join(".python-version"));
        let written = || {
            let mut files = files.chain([pyenv.join("version")]);
            String::from_utf8(files.find_map(|file| read_bytes(&file, 4096).ok())?).ok()
        };
        let versions = self.pyenv_version.clone().or_else(written)?;
        let installed = children(&pyenv.join("versions"));
        // `3.12` means the latest `3.12.x`.
        let latest = |wanted: &str| {
            let patch = |folder: &Path| match folder.file_name()?.to_str()?.strip_prefix(wanted)? {
                "" => Some(u32::MAX),
                rest => rest.strip_prefix('.')?.parse().ok(),
            };
            installed.iter().filter_map(|folder| Some((patch(folder)?, folder))).max()
        };
        let lines = versions.lines().filter(|line| !line.starts_with('#'));
        let prefixes = lines.flat_map(|line| line.split([':', ' '])).filter_map(latest);
        let name = program.file_name()?;
        prefixes.map(|(_, prefix)| prefix.join("bin").join(name)).find(|path| path.is_file())
    }
}

/// Where projects keep their own environment.
const LOCAL_ENVIRONMENTS: &[&str] = &[".venv", "venv", "env", ".conda", ".pixi/envs/default"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Environment {
    /// What the interpreter calls `sys.prefix`.
    pub prefix: PathBuf,
    /// The interpreter, with links not followed, since a virtual environment's is a link out of it.
    pub interpreter: Option<PathBuf>,
    /// In the order that imports search them. Never empty.
    pub site_packages: Vec<PathBuf>,
    pub version: Option<PythonVersion>,
}

impl Environment {
    /// The active environment, else one in or above `root`, else that of the Python on the path.
    pub fn discover(root: &Path, variables: &Variables) -> Option<Environment> {
        // Conda activates its `base` in every shell, so nobody chose it.
        let (base, conda): (Vec<_>, Vec<_>) =
            variables.conda_prefix.iter().cloned().partition(|it| it.join("condabin").is_dir());
        let local = root
            .ancestors()
            .flat_map(|folder| LOCAL_ENVIRONMENTS.iter().map(|name| folder.join(name)))
            .filter(|place| place.is_dir());
        let on_path = ["python3", "python"]
            .into_iter()
            .flat_map(|name| variables.programs(name.as_ref(), root));
        let active = variables.virtual_env.iter().cloned().chain(conda);
        let mut places = active.chain(local).chain(base).chain(on_path);
        places.find_map(|place| Environment::at(&place, variables))
    }

    /// The environment of an interpreter, or in a folder.
    pub fn at(place: &Path, variables: &Variables) -> Option<Environment> {
        if place.is_dir() {
            return Environment::in_prefix(&real_path(place), None, variables);
        }
        let mut interpreter = std::path::absolute(place).ok().filter(|place| place.is_file())?;
        if !prefix_of(&interpreter)?.join("pyvenv.cfg").is_file() {
            interpreter = real_path(&interpreter);
        }
        let version = PythonVersion::in_name(&real_path(&interpreter));
        let environment =
            Environment::in_prefix(&real_path(prefix_of(&interpreter)?), version, variables)?;
        Some(Environment { interpreter: Some(interpreter), ..environment })
    }

    fn in_prefix(
        prefix: &Path,
        version: Option<PythonVersion>,
        variables: &Variables,
    ) -> Option<Environment> {
        let config = read_bytes(&prefix.join("pyvenv.cfg"), MAX_SOURCE_BYTES).ok();
        let config = config.as_deref().map(String::from_utf8_lossy);
        let setting = |key: &str| {
            let mut pairs = config
                .as_deref()?
                .trim_start_matches('\u{feff}')
                .lines()
                .filter_map(|line| line.split_once('='));
            pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
        };
        let interpreters = ["bin/python3", "bin/python", "Scripts/python.exe", "python.exe"];
        let interpreter =
            interpreters.iter().map(|name| prefix.join(name)).find(|path| path.is_file());
        let version = version
            .or_else(|| {
                setting("version").or(setting("version_info")).and_then(PythonVersion::parse)
            })
            .or_else(|| PythonVersion::in_name(&real_path(interpreter.as_ref()?)))
            .or_else(|| {
                libraries(prefix).filter_map(|library| PythonVersion::in_name(&library)).max()
            })
            .or_else(|| version_of_dll(prefix));

        let mut site_packages = installed_under(prefix, version);
        if site_packages.is_empty() {
            return None;
        }
        let user_site = || {
            variables.home.iter().flat_map(|home| installed_under(&home.join(".local"), version))
        };
        if config.is_none() {
            site_packages.splice(..0, user_site());
        } else if setting("include-system-site-packages")
            .is_some_and(|value| value.eq_ignore_ascii_case("true"))
        {
            site_packages.extend(user_site());
            let base = setting("home").map(|home| Path::new(home).join("python"));
            site_packages.extend(
                base.iter()
                    .filter_map(|base| prefix_of(base))
                    .flat_map(|base| installed_under(base, version)),
            );
        }
        Some(Environment { prefix: prefix.to_owned(), interpreter, site_packages, version })
    }
}

fn prefix_of(interpreter: &Path) -> Option<&Path> {
    let folder = interpreter.parent()?;
    if folder.ends_with("bin") || folder.ends_with("Scripts") {
        folder.parent()
    } else {
        Some(folder)
    }
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let mut children: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    children.sort();
    children
}

/// The folders that may be `lib/python3.12`. Debian and Fedora put what pip installs under `local`.
fn libraries(prefix: &Path) -> impl Iterator<Item = PathBuf> {
    ["local/lib64", "local/lib", "lib64", "lib"]
        .into_iter()
        .flat_map(|lib| children(&prefix.join(lib)))
}

fn installed_under(prefix: &Path, version: Option<PythonVersion>) -> Vec<PathBuf> {
    let versioned = libraries(prefix)
        .filter(|library| version.is_some() && PythonVersion::in_name(library) == version);
    let libraries = versioned.chain([prefix.join("lib/python3"), prefix.join("Lib")]);
    let mut found = Vec::new();
    for folder in
        libraries.flat_map(|library| [library.join("site-packages"), library.join("dist-packages")])
    {
        if folder.is_dir() && !found.contains(&real_path(&folder)) {
            found.push(real_path(&folder));
        }
    }
    found
}

/// On Windows only a name such as `python312.dll` tells the version.
fn version_of_dll(prefix: &Path) -> Option<PythonVersion> {
    children(prefix).iter().find_map(|path| {
        let minor = path.file_name()?.to_str()?.strip_prefix("python3")?.strip_suffix(".dll")?;
        Some(PythonVersion { major: 3, minor: minor.parse().ok()? })
    })
}
