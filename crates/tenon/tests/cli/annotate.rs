//! `tenon annotate`.

use insta::assert_snapshot;

use crate::folder::Folder;

const PROGRAM: &str = "\
import torch


def project(x):  # café
    b, n = x.shape
    return x @ torch.ones(16, 4)


y = project(torch.ones(5, 16))
";

const RUFF: (&str, &str) = ("ruff.toml", "lint.ignore = ['F722']\n");

fn annotated(text: impl AsRef<[u8]>) -> Vec<u8> {
    let folder = Folder::with(&[]);
    folder.write("a.py", text);
    let run = folder.tenon(&["annotate", "--write", "a.py"]);
    assert_eq!((run.status, run.stderr.lines().last()), (0, Some("Annotated 1 file.")));
    assert_eq!(folder.tenon(&["annotate", "--write", "a.py"]).stderr, "No annotation to add.\n");
    assert_eq!(folder.found(&[]), [""; 0]);
    assert_eq!(std::fs::read_dir(&folder.root).unwrap().count(), 1);
    folder.read("a.py")
}

/// A project for this version of Python, with `program.py` annotated.
pub fn annotated_program(version: &str) -> Folder {
    let program = include_str!("../../../../tests/fixtures/annotation/program.py");
    let project = format!("[project]\nrequires-python = '>={version}'\n");
    let folder = Folder::with(&[("program.py", program), ("pyproject.toml", &project)]);
    assert!(folder.tenon(&["annotate", "--write", "."]).stderr.ends_with("Annotated 1 file.\n"));
    folder
}

#[test]
fn annotations_are_true_of_every_working_call() {
    let folder = annotated_program("3.10");
    let text = String::from_utf8(folder.read("program.py")).unwrap();
    let headers: Vec<&str> =
        text.lines().map(str::trim).filter(|line| line.contains("def ")).collect();
    assert_snapshot!(headers.join("\n"), @r#"
    def apply(function: Callable[[Any], Any], x: 'Shaped[Tensor, "b n"]'):
    def split_heads(x: 'Shaped[Tensor, "b n d"]', heads: int) -> 'Shaped[Tensor, "b n {heads} d//{heads}"]':
    def row_sums(x: 'Shaped[Tensor, "b n"]', keep: bool) -> 'Shaped[Tensor, "b ..."]':
    def flipped(x: 'Shaped[Tensor, "b n"]', flip) -> 'Shaped[Tensor, "n b"] | Shaped[Tensor, "b n"]':
    def by_rank(x: 'Shaped[Tensor, "b 4"] | Shaped[Tensor, "b d 7"]') -> 'Shaped[Tensor, "b 5"] | Shaped[Tensor, "b d 5"]':
    def by_type(x: 'int | Shaped[Tensor, "*batch"]') -> 'Shaped[Tensor, "_ 2"]':
    def masked(x: 'Shaped[Tensor, "b n"]', mask: 'Shaped[Tensor, "b n"] | None' = None) -> 'Shaped[Tensor, "b n"]':
    def shifted(x: 'Shaped[Tensor, "b n"]', offset):
    def grown(x) -> 'Shaped[Tensor, "1 b n"]':
    def columns(x: 'Shaped[Tensor, "b n"]'):
    async def later(x: 'Shaped[Tensor, "b n"]'):
    def halves(x: 'Shaped[Tensor, "b n"]') -> 'tuple[Shaped[Tensor, "b n//2"], int]':
    def pooled(image: 'Shaped[Tensor, "*batch c h w"]') -> 'Shaped[Tensor, "*batch c h//2 w//2"]':
    def double(x):
    def __init__(self, dim: int, activation: Callable[[], Any] = nn.ReLU, bias=True):
    def forward(self, x: 'Shaped[Tensor, "*batch {self.dim}"]') -> 'Float[Tensor, "*batch 2*{self.dim}"]':
    def embed(self, image):
    def __init__(self):
    def exercise():
    "#);
    assert_eq!(folder.tenon(&["annotate", "."]).stderr, "No annotation to add.\n");
    assert_eq!(folder.tenon(&["check"]).status, 0);
}

#[test]
fn a_parameter_that_is_called_gets_its_signatures() {
    let program = include_str!("../../../../tests/fixtures/annotation/callables.py");
    let text = String::from_utf8(annotated(program)).unwrap();
    let added: Vec<&str> = text.lines().filter(|line| !program.contains(line)).collect();
    assert_snapshot!(added.join("\n"), @"
    from typing import Any, Callable, Protocol, overload
    def once(step: Callable[[int], int]):
    def curried(make: Callable[[Any], Callable[[bool], Any]], x):
    class BothShow(Protocol):
        @overload
        def __call__(self, arg1: str, /) -> Any: ...
        @overload
        def __call__(self, arg1: int, /) -> int: ...
    def both(show: BothShow):
    class NumbersCount(Protocol):
        @overload
        def __call__(self, arg1: bool, /) -> int: ...
        @overload
        def __call__(self, arg1: int, /) -> int: ...
    def numbers(count: NumbersCount):
    def by_keyword(make: Callable):
    ");
    let folder = Folder::with(&[("a.py", &text)]);
    assert_eq!(folder.python(&["a.py"], "").stdout, "2 (2, 4) 7\n");
}

#[test]
fn a_subclass_in_another_file_keeps_a_method_open() {
    let base = "from torch import nn\nclass Base(nn.Module):\n    def __init__(self):\n        super().__init__()\n        \
        self.fc = nn.Linear(3, 2)\n    def forward(self, x):\n        return self.fc(x)\n";
    let folder = Folder::with(&[("base.py", base)]);
    assert!(folder.tenon(&["annotate", "base.py"]).stdout.contains("\"*batch 3\""));
    folder.write(
        "wide.py",
        "import base, torch\nclass Wide(base.Base):\n    def widen(self):\n        self.fc = torch.nn.Linear(9, 2)\n",
    );
    assert_eq!(folder.tenon(&["annotate", "base.py"]).stderr, "No annotation to add.\n");
}

/// The lines that annotating `a.py` adds.
fn added(files: &[(&str, &str)], flags: &[&str]) -> String {
    let diff = Folder::with(files).tenon(&[&["annotate", "a.py"], flags].concat()).stdout;
    let lines = diff.lines().skip(2).filter_map(|line| line.strip_prefix('+'));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

const JAXTYPING: (&str, &str) = ("requirements.txt", "jaxtyping\n");

#[test]
fn as_used_writes_the_ranks_and_names_of_the_calls() {
    let model = "import torch\ndef project(x):\n    return x @ torch.ones(16, 4)\n\
                 def encode(x):\n    batch, seq, _ = x.shape\n    return project(x)\n";
    let files =
        [("a.py", model), ("b.py", "import a, torch\na.encode(torch.ones(2, 5, 16))\n"), JAXTYPING];
    assert_snapshot!(added(&files, &["--as-used"]), @r#"
    from jaxtyping import Float
    def project(x: Float[torch.Tensor, "batch seq 16"]) -> Float[torch.Tensor, "batch seq 4"]:
    def encode(x: Float[torch.Tensor, "batch seq 16"]) -> Float[torch.Tensor, "batch seq 4"]:
    "#);
}

#[test]
fn annotations_suit_linters_and_beartype() {
    let text =
        "import torch\ndef twice(x):\n    n, = x.shape\n    return torch.cat([x, x])[None]\n";
    assert_snapshot!(added(&[("a.py", text), JAXTYPING], &[]), @r#"
    from jaxtyping import Shaped
    def twice(x: Shaped[torch.Tensor, " n"]) -> Shaped[torch.Tensor, "1 2*n"]:
    "#);
    let checked = text.replace("def", "from beartype import beartype\n@beartype\ndef");
    assert!(added(&[("a.py", &checked), JAXTYPING], &[]).ends_with("\"1 _\"]:"));
    assert_eq!(added(&[("a.py", &checked)], &[]), "");
}

#[test]
fn the_user_is_told_of_f722_once() {
    let folder = Folder::with(&[("a.py", PROGRAM), ("b.py", PROGRAM)]);
    assert_eq!(folder.tenon(&["annotate", "--write", "."]).stderr.matches("F722").count(), 1);
}

#[test]
fn a_variable_that_is_none_here_is_not_written_as_none() {
    let text = "import torch\nWEIGHTS = False\ndef f():\n    w = torch.ones(2) if WEIGHTS else None\n    \
                return torch.ones(3), w\ndef g():\n    return torch.ones(3), None\n";
    let lines = added(&[("a.py", text), JAXTYPING], &[]);
    assert!(!lines.contains("def f") && lines.contains("def g"), "{lines}");
}

#[test]
fn the_diff_changes_nothing() {
    let folder = Folder::with(&[("a.py", PROGRAM)]);
    assert_snapshot!(folder.tenon(&["annotate", "."]).stdout, @r#"
    --- a.py
    +++ a.py
    @@ -1,7 +1,12 @@
     import torch
     
    +try:
    +    from jaxtyping import Shaped
    +except ImportError:
    +    pass
    +
     
    -def project(x):  # café
    +def project(x: 'Shaped[torch.Tensor, "b 16"]') -> 'Shaped[torch.Tensor, "b 4"]':  # café
         b, n = x.shape
         return x @ torch.ones(16, 4)
    "#);
    assert_eq!(
        folder.json(&["annotate", "."])["files"][0]["text"].as_str().unwrap().as_bytes(),
        annotated(PROGRAM)
    );
    assert_eq!(folder.read("a.py"), PROGRAM.as_bytes());
}

#[test]
fn encoding_and_line_ends_are_kept() {
    let clean = String::from_utf8(annotated(PROGRAM)).unwrap();
    let styles: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{}", text.trim_end()).into(),
        |text| {
            format!("# coding: latin-1\n{text}").chars().map(|character| character as u8).collect()
        },
    ];
    for saved in styles {
        assert_eq!(annotated(saved(PROGRAM)), saved(&clean));
    }
}

#[test]
fn a_function_that_is_compiled_is_left_alone() {
    let folder = Folder::with(&[("a.py", &PROGRAM.replace("def ", "@torch.jit.script\ndef "))]);
    assert_eq!(folder.tenon(&["annotate", "a.py"]).stderr, "No annotation to add.\n");
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone() {
    let broken = format!("{PROGRAM}x = = 1\n");
    let folder = Folder::with(&[("a.py", &broken), ("b.py", PROGRAM), RUFF]);
    assert_snapshot!(folder.tenon(&["annotate", "--write", "."]).failure(), @"
    error: a.py:10: expected an expression, found `=`; the file is left as it is
    Annotated 1 file.
    ");
    assert_eq!(
        (folder.read("a.py"), folder.read("b.py")),
        (broken.into_bytes(), annotated(PROGRAM))
    );
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(&[("real.py", PROGRAM), ("locked.py", PROGRAM), RUFF]);
    let path = |name: &str| folder.root.join(name);
    symlink("real.py", path("link.py")).unwrap();
    fs::set_permissions(path("real.py"), Permissions::from_mode(0o750)).unwrap();
    fs::set_permissions(path("locked.py"), Permissions::from_mode(0o444)).unwrap();
    let message = folder.tenon(&["annotate", "--write", "link.py", "locked.py"]).failure();
    assert_eq!(message, "error: cannot write `locked.py`: it is read-only\nAnnotated 1 file.\n");
    assert!(path("link.py").is_symlink());
    assert_eq!(fs::metadata(path("real.py")).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(
        (folder.read("real.py"), folder.read("locked.py")),
        (annotated(PROGRAM), PROGRAM.into())
    );
}

/// Only root can give a file away, so others test its attributes, and its group if they have two.
#[cfg(target_os = "linux")]
#[test]
fn owners_and_extended_attributes_are_kept() {
    use std::os::unix::fs::{MetadataExt, chown};

    use rustix::fs::{XattrFlags, getxattr, setxattr};

    let folder = Folder::with(&[("marked.py", PROGRAM), ("owned.py", PROGRAM)]);
    let [marked, owned] = ["marked.py", "owned.py"].map(|name| folder.root.join(name));
    setxattr(&marked, "user.origin", b"lab", XattrFlags::empty()).unwrap();
    match rustix::process::geteuid().is_root() {
        true => chown(&owned, Some(1234), Some(5678)).unwrap(),
        false => {
            let group = rustix::process::getgroups().unwrap().pop();
            chown(&owned, None, group.map(|it| it.as_raw())).unwrap()
        }
    }
    let owner = || owned.metadata().map(|it| (it.uid(), it.gid())).unwrap();
    let before = owner();
    assert_eq!(folder.tenon(&["annotate", "--write", "marked.py", "owned.py"]).status, 0);
    let mut value = [0; 8];
    let length = getxattr(&marked, "user.origin", &mut value[..]).unwrap();
    assert_eq!((&value[..length], owner()), (&b"lab"[..], before));
    assert_eq!([folder.read("marked.py"), folder.read("owned.py")], [PROGRAM; 2].map(annotated));
    assert_eq!(std::fs::read_dir(&folder.root).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn hard_links_are_kept() {
    let folder = Folder::with(&[("a.py", PROGRAM)]);
    std::fs::hard_link(folder.root.join("a.py"), folder.root.join("b.txt")).unwrap();
    assert_eq!(folder.tenon(&["annotate", "--write", "a.py"]).status, 0);
    assert_eq!(folder.read("b.txt"), annotated(PROGRAM));
    assert_eq!(std::fs::read_dir(&folder.root).unwrap().count(), 2);
}
