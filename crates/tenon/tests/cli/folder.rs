//! A scratch project to run `tenon` in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// A model whose last layer has the wrong size.
pub const WRONG_NET: &str = "\
import torch
from torch import nn


class Net(nn.Module):
    def __init__(self):
        super().__init__()
        self.conv = nn.Conv2d(3, 16, 3)
        self.fc = nn.Linear(400, 120)

    def forward(self, x):
        x = self.conv(x)
        x = x.flatten(1)
        return self.fc(x)


y = Net()(torch.zeros(32, 3, 8, 8))
";

/// A program that gets one run-time check.
pub const WEAK_ANNOTATION: &str = "\
import torch
from jaxtyping import Float
from torch import Tensor


def project(x: Float[Tensor, \"b features\"]):
    return x @ torch.ones(16, 4)
";

/// One line that is an error.
pub const MISTAKE: &str = "import torch; y = torch.ones(2, 3) @ torch.ones(4, 5)\n";

pub struct Folder {
    pub root: PathBuf,
    _keep: TempDir,
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let keep = TempDir::with_prefix("tenon").unwrap();
        let folder = Folder { root: tenon_db::real_path(keep.path()), _keep: keep };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.root.join(name)).unwrap()
    }

    /// With no Python environment to find, so that the machine's own packages play no part.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
        for variable in [
            "VIRTUAL_ENV",
            "CONDA_PREFIX",
            "PYTHONPATH",
            "NO_COLOR",
            "CLICOLOR_FORCE",
            "TENON_STUBS",
        ] {
            command.env_remove(variable);
        }
        if cfg!(unix) {
            command.env_remove("PATH");
        }
        command.args(arguments).current_dir(&self.root);
        command
    }

    pub fn tenon(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        let run = self.tenon(&[arguments, &["--format", "json"]].concat());
        serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("no JSON: {}", run.stderr))
    }

    /// `net.py:3 error shape-mismatch` for each diagnostic of `tenon check`.
    pub fn found(&self, arguments: &[&str]) -> Vec<String> {
        let brief = |it: &Value| {
            let [path, severity, code] =
                ["path", "severity", "code"].map(|field| it[field].as_str().unwrap());
            let path = std::path::Path::new(path)
                .strip_prefix(&self.root)
                .unwrap()
                .to_str()
                .unwrap()
                .replace('\\', "/");
            format!("{path}:{} {severity} {code}", it["line"])
        };
        self.json(&[&["check"], arguments].concat())["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(brief)
            .collect()
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// The message of a run that could not do its job.
    #[track_caller]
    pub fn failure(self) -> String {
        assert_eq!((self.status, self.stdout.as_str()), (2, ""));
        self.stderr
    }
}

/// A notebook with a Markdown cell, and then these code cells.
pub fn notebook(cells: &[&str]) -> String {
    let code = cells.iter().map(|source| json!({"cell_type": "code", "source": source}));
    let cells: Vec<_> =
        [json!({"cell_type": "markdown", "source": "# Title"})].into_iter().chain(code).collect();
    json!({"cells": cells, "metadata": {}, "nbformat": 4}).to_string()
}
