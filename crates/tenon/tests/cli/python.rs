//! Running Python in a scratch project, with and without Tenon.

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use crate::folder::{Folder, Run};

/// A function with a written refinement, on lines 1 to 5.
pub const POSITIVE: &str = "\
from typing import Annotated


def positive(n: Annotated[int, lambda v: v > 0]):
    return n
";

/// A library over lists, and its stub, so that operators can be tested with no PyTorch.
pub const VECTORS: [(&str, &str); 3] = [
    ("tenon.toml", "stubs = [\"stubs\"]\nexclude = [\"vectors.py\"]\n"),
    ("vectors.py", include_str!("../../../../tests/fixtures/running/vectors.py")),
    ("stubs/vectors.py", include_str!("../../../../tests/fixtures/running/vectors_stub.py")),
];

/// The interpreter that `TENON_TEST_PYTHON` names, or else the one on the path.
pub fn python() -> &'static str {
    static FOUND: LazyLock<String> = LazyLock::new(|| {
        let name = std::env::var("TENON_TEST_PYTHON")
            .unwrap_or(if cfg!(windows) { "python" } else { "python3" }.into());
        Run::of(
            Command::new(name)
                .args(["-c", "import os, sys; print(os.path.realpath(sys.executable))"]),
        )
        .stdout
        .trim()
        .to_owned()
    });
    &FOUND
}

/// An interpreter with PyTorch and NumPy, under `./x test --torch`.
pub fn torch_python() -> Option<String> {
    std::env::var("TENON_TEST_TORCH_PYTHON").ok()
}

pub fn feed(mut command: Command, input: &str) -> Run {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A program need not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).replace("\r\n", "\n"));
    Run { status: output.status.code().unwrap_or(-1), stdout, stderr }
}

impl Folder {
    pub fn interpret(&self, interpreter: &str, arguments: &[&str], input: &str) -> Run {
        let mut command = Command::new(interpreter);
        command.args(arguments).current_dir(&self.root);
        feed(command, input)
    }

    pub fn python(&self, arguments: &[&str], input: &str) -> Run {
        self.interpret(python(), arguments, input)
    }

    /// `tenon run`.
    pub fn run(&self, arguments: &[&str], input: &str) -> Run {
        feed(self.command(&[&["run", "--python", python()], arguments].concat()), input)
    }

    /// What `tenon instrument` prints.
    #[track_caller]
    pub fn instrumented(&self, name: &str) -> String {
        let run = self.tenon(&["instrument", name]);
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
        run.stdout
    }
}

impl Run {
    pub fn last_error_line(&self) -> &str {
        self.stderr.lines().last().unwrap_or_default()
    }
}
