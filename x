#!/usr/bin/env python3
"""Builds, runs, tests and lints Tenon. It needs Rust and Python, and fetches the rest into `.tools`."""

from __future__ import annotations

import argparse
import contextlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TOOLS = ROOT / ".tools"
WINDOWS = os.name == "nt"

# Verdicts depend on Z3's version. `.cargo/config.toml` and `pyproject.toml` name it too.
Z3 = ["z3-solver==5.5.0.0"]
MATURIN = ["maturin==1.16.0"]
LINTERS = ["ruff==0.17.8", "mypy==2.5.0"]
# The Python that ships inside the binary, beside the stubs.
EMBEDDED = ["crates/tenon/src/commands/run", "crates/tenon-ide/src/instrument/prelude.py"]
# The libraries that the stubs are held to.
LIBRARIES = [
    "torch==2.16.0",
    "torchvision==0.29.2",
    "numpy==2.4.6",
    "einops==0.8.2",
    "jaxtyping==0.3.11",
    "beartype==0.23.1",
    "annotated-types==0.8.0",
    "jax==0.10.2",
    "flax==0.12.8",
    "equinox==0.13.8",
    "optax==0.2.9",
    "autograd==1.9.1",
    "pandas==3.1.2",
    "scikit-learn==1.9.1",
    "scipy==1.17.1",
    "opencv-python-headless==5.1.0.95",
    "albumentations==2.0.8",
    "pillow==13.0.0",
    "safetensors==0.8.0",
    "torchaudio==2.11.1",
    "librosa==0.11.0",
    "soundfile==0.14.0",
    "matplotlib==3.11.2",
    "seaborn==0.13.2",
    "loguru==0.8.0",
    "mlflow-skinny==3.18.2",
    "tensorboardX==2.6.5",
    "wandb==0.32.0",
    "gymnasium==1.4.0",
    "ale-py==0.12.1",
    "box2d==2.3.10",
    "mujoco==4.2.0",
    "imageio==2.39.0",
    "pygame-ce==2.5.8",
    "stable-baselines3==2.9.2",
    "lightning==2.6.6",
    "pytorch-lightning==2.6.6",
    "jsonargparse[signatures]==4.54.0",
    "torchmetrics==1.9.0",
    "accelerate==1.16.0",
    "transformers==5.27.1",
    "timm==1.0.32",
    "hydra-core==1.3.8",
    "omegaconf==2.3.1",
    "yacs==0.1.8",
    "ml-collections==1.1.0",
    "absl-py==2.5.1",
    "tyro==1.0.17",
    "click==8.5.1",
    "fire==0.7.1",
    # Hydra's parser has no wheel.
    "--no-binary=antlr4-python3-runtime",
]
# What the primer reads. None of it is ever imported.
PRIMER = ["pykalman==0.11.2", "vit-pytorch==1.26.11", "timm==1.0.31", "transformers==5.23.0"]
# Tests that are Python programs. Each takes the binary, and needs no package.
PYTHON_SUITES = ["tests.semantics", "tests.semantics.library", "tests.invariance"]
# Names an interpreter that has them. Tests that run PyTorch are skipped without it.
TORCH_PYTHON = "TENON_TEST_TORCH_PYTHON"


class Failure(Exception):
    """A step that failed, with what to tell the user."""


def call(*command: str | Path, env: dict[str, str] | None = None) -> None:
    """Runs a command in the checkout."""
    shown = shlex.join(map(str, command))
    print(f"$ {shown}", file=sys.stderr, flush=True)
    status = subprocess.call(command, cwd=ROOT, env={**os.environ, **(env or {})})
    if status != 0:
        raise Failure(f"`{shown}` failed with status {status}")


@contextlib.contextmanager
def tools_lock() -> Iterator[None]:
    """Lets one process at a time change `.tools`. The system drops the lock if that process dies."""
    TOOLS.mkdir(exist_ok=True)
    with open(TOOLS / "lock", "w") as lock:
        if sys.platform == "win32":
            import msvcrt
            import time

            while True:
                with contextlib.suppress(OSError):
                    msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
                    break
                time.sleep(1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def provide(name: str, recipe: Sequence[str], make: Callable[[Path], None]) -> Path:
    """Gives `.tools/NAME`. Unless it was finished from the same recipe, `make` fills it afresh."""
    folder = TOOLS / name
    stamp, wanted = folder / "recipe.txt", "\n".join(recipe)

    def is_ready() -> bool:
        return stamp.is_file() and stamp.read_text(encoding="utf-8") == wanted

    if not is_ready():
        with tools_lock():
            if not is_ready():
                stamp.unlink(missing_ok=True)
                make(folder)
                stamp.write_text(wanted, encoding="utf-8")
    return folder


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if WINDOWS else "bin/python")


def pip_install(python: Path, *arguments: str | Path) -> None:
    call(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:", *arguments)


def environment(name: str, requirements: Sequence[str]) -> Path:
    """Gives the interpreter of a virtual environment with these packages."""

    def make(folder: Path) -> None:
        call(sys.executable, "-m", "venv", "--clear", folder)
        pip_install(python_in(folder), *requirements)

    # A virtual environment holds its own path, so it is made in place, and again if the checkout moves.
    return python_in(provide(name, [str(ROOT), *requirements], make))


def sources(name: str, requirements: Sequence[str]) -> Path:
    """Gives a virtual environment with these packages and none of their dependencies."""

    def make(folder: Path) -> None:
        call(sys.executable, "-m", "venv", "--clear", folder)
        pip_install(python_in(folder), "--no-deps", "--no-compile", *requirements)

    return provide(name, requirements, make)


def fetch_z3(folder: Path) -> None:
    with tempfile.TemporaryDirectory(dir=TOOLS) as temporary:
        scratch = Path(temporary)
        python = Path(sys.executable)
        if importlib.util.find_spec("pip") is None:
            call(python, "-m", "venv", scratch / "pip")
            python = python_in(scratch / "pip")
        pip_install(python, "--no-deps", "--no-compile", "--target", scratch / "wheel", *Z3)
        if folder.exists():
            folder.rename(scratch / "old")
        (scratch / "wheel" / "z3").rename(folder)


def prepare_cargo() -> None:
    if shutil.which("cargo") is None:
        raise Failure("`cargo` is not on the path; install Rust from https://rustup.rs")
    library = provide("z3", Z3, fetch_z3) / "lib"
    if WINDOWS:
        # A Windows program cannot record where its libraries are.
        os.environ["PATH"] = f"{library}{os.pathsep}{os.environ['PATH']}"


def cargo(*arguments: str) -> None:
    prepare_cargo()
    call("cargo", *arguments)


def binary(profile: str) -> Path:
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / profile / "tenon"


def run_all(steps: Sequence[Callable[[], None]]) -> None:
    """Runs every step, even after one has failed."""
    failures = []
    for step in steps:
        try:
            step()
        except Failure as failure:
            failures.append(str(failure))
    if failures:
        raise Failure("\n".join(failures))


def setup(arguments: list[str]) -> None:
    """Fetch Z3, after which plain cargo and rust-analyzer work."""
    provide("z3", Z3, fetch_z3)


def build(arguments: list[str]) -> None:
    """Build target/release/tenon. Arguments go to cargo."""
    cargo("build", "--release", "--locked", "--package", "tenon", *arguments)


def run(arguments: list[str]) -> None:
    """Build Tenon, and run it with the arguments."""
    build([])
    tenon = binary("release")
    if WINDOWS:
        sys.exit(subprocess.call([tenon, *arguments]))
    os.execv(tenon, [str(tenon), *arguments])


def test(arguments: list[str]) -> None:
    """Run the tests; with --torch, also those that need PyTorch, which it installs. Other arguments go to cargo."""
    for_cargo = [argument for argument in arguments if argument != "--torch"]
    steps: list[Callable[[], None]] = [lambda: cargo("test", "--locked", "--no-fail-fast", *for_cargo)]
    if not for_cargo or "--torch" in arguments:
        steps.append(lambda: cargo("build", "--locked", "--package", "tenon"))
    if not for_cargo:
        steps += [partial(call, sys.executable, "-m", suite, binary("debug")) for suite in PYTHON_SUITES]
    if "--torch" in arguments:
        python = os.environ.get(TORCH_PYTHON) or str(environment("torch", LIBRARIES))
        os.environ[TORCH_PYTHON] = python
        steps += [
            lambda: call(python, "tests/run_examples.py"),
            lambda: call(python, "tests/oracle", binary("debug")),
            lambda: call(python, "tests/oracle", binary("debug"), "--jax", "--count", "300"),
            lambda: call(python, "tests/oracle/properties.py", binary("debug")),
            lambda: call(python, "tests/oracle/loops.py", binary("debug")),
            lambda: call(python, "tests/oracle/libraries.py", binary("debug")),
            lambda: call(python, "tests/oracle/frameworks.py", binary("debug")),
        ]
    run_all(steps)


def bench(arguments: list[str]) -> None:
    """Measure Tenon beside Pyrefly. Arguments name the rows to run; --tenon PATH skips the build."""
    listed = (ROOT / "tests" / "bench" / "packages.txt").read_text().splitlines()
    packages = sources("bench", [line for line in listed if line and not line.startswith("#")])
    if not any(argument.startswith(("--tenon", "--help", "-h")) for argument in arguments):
        build([])
    call(sys.executable, "-m", "tests.bench", "--environment", packages, "--tenon", binary("release"), *arguments)


def primer(arguments: list[str]) -> None:
    """Print what differs between two builds, OLD and NEW, on the cases and some published packages."""
    command = [sys.executable, "-m", "tests.primer", "--environment", str(sources("primer", PRIMER)), *arguments]
    sys.exit(subprocess.call(command, env={**os.environ, "PYTHONPATH": str(ROOT)}))


def fuzz(arguments: list[str]) -> None:
    """Fuzz `parser`, `patterns`, `evaluator` or `data` for ten minutes. Further arguments go to libFuzzer."""
    if not arguments or not (ROOT / "tests/fuzz/fuzz_targets" / f"{arguments[0]}.rs").is_file():
        raise Failure("name a target: parser, patterns, evaluator or data")
    target, *flags = arguments
    os.environ["RUSTC_WORKSPACE_WRAPPER"] = str(ROOT / "tests/fuzz/instrument")
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    cargo("build", "--locked", "--package", "tenon-fuzz", "--bin", target, "--target", host)
    program = binary(f"{host}/debug").with_name(target)
    folder = program.parents[2] / "fuzz" / target
    call(sys.executable, "tests/fuzz/seeds.py", target, folder / "corpus")
    limits = ["-max_total_time=600", "-max_len=4096", "-timeout=60", "-rss_limit_mb=4096", "-print_final_stats=1"]
    call(program, *limits, f"-artifact_prefix={folder}/", *flags, folder / "corpus")


def wheel(arguments: list[str]) -> None:
    """Build the Python package into target/wheels. Arguments go to maturin, in the place of --release."""
    prepare_cargo()
    call(environment("maturin", MATURIN), "packaging/backend.py", TOOLS / "z3" / "lib", *(arguments or ["--release"]))
    # The program that is left in the build folder now looks for Z3 as an installed one does.
    link = binary("libexec")
    if not WINDOWS and not link.is_symlink():
        link.parent.mkdir(exist_ok=True)
        link.symlink_to(TOOLS / "z3" / "lib")


def vsix(arguments: list[str]) -> None:
    """Build the VS Code extension, with the program inside, into target/vsix. Arguments go to `wheel`."""
    wheel(arguments)
    newest = max(binary("wheels").parent.glob("*.whl"), key=lambda path: path.stat().st_mtime)
    call(sys.executable, "packaging/vsix.py", newest, binary("vsix").parent)


def lint(arguments: list[str]) -> None:
    """Check the format, lints and types of all code."""
    python = environment("linters", LINTERS)
    steps: list[Callable[[], None]] = [
        lambda: call(python, "-m", "ruff", "format", "--check", ".", "x"),
        lambda: call(python, "-m", "ruff", "check", ".", "x"),
        lambda: call(
            python,
            "-m",
            "mypy",
            "x",
            "packaging",
            "tests/bench",
            "tests/fuzz",
            "tests/invariance",
            "tests/primer",
            "tests/semantics",
        ),
        lambda: call(python, "-m", "mypy", "stubs"),
        lambda: call(python, "-m", "mypy", *EMBEDDED),
        lambda: cargo("fmt", "--all", "--check"),
        lambda: cargo("clippy", "--locked", "--all-targets", "--", "--deny", "warnings"),
    ]
    run_all(steps)


COMMANDS = {command.__name__: command for command in [run, build, wheel, vsix, test, lint, bench, primer, fuzz, setup]}


def main() -> None:
    summary = "\n".join(f"  {name:8}{command.__doc__}" for name, command in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="./x",
        usage="./x COMMAND [ARGUMENT...]",
        description=f"{__doc__}\n\n{summary}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, help=argparse.SUPPRESS)
    # The rest is passed on untouched: argparse would take `--` and `--help` for itself.
    name, arguments = parser.parse_args(sys.argv[1:2] or ["--help"]).command, sys.argv[2:]
    if arguments and name in ("lint", "setup"):
        parser.error(f"`{name}` takes no arguments")
    try:
        COMMANDS[name](arguments)
    except (Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
