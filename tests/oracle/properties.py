"""Runs random scripts on PyTorch, and holds Tenon to the devices, gradients and layouts of their tensors.

One script in three uses CUDA, which `FakeTensorMode` runs with no GPU. The others really run, on the CPU.
"""

import argparse
import json
import logging
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

import templates
import torch
from generate import TEMPLATES, Scope, attempt
from program import IMPORTS
from torch._subclasses.fake_tensor import FakeTensorMode

OWN_TEMPLATES = templates.load("properties.txt")
NEEDS_REAL = re.compile("view|numpy|assert|half|double|Embedding|cross_entropy")
QUESTIONS = ("is_cuda", "requires_grad", "is_contiguous()")
# What PyTorch says of the failures that are the subject here.
FAILURES = {
    "device": "same device|different devices|Device Propagation",
    "precision": "same dtype|same type|should be the same",
    "layout": "view size is not compatible",
    "gradient": "requires grad|does not require grad",
    "range": "index out of range in self|is out of bounds\\.",
    "truth": "Boolean value of Tensor",
}
# Saying nothing is never wrong, so the share of answers has a floor.
FLOORS = {"is_cuda": 0.8, "requires_grad": 0.6, "is_contiguous()": 0.3, "failures": 0.6}
# Below this many trials a share means little.
SAMPLE = 50


class PlacedScope(Scope):
    """A scope whose new tensors are on any of `devices`. Those of a script on the CPU alone may need gradients."""

    def __init__(self, source, devices):
        super().__init__(source)
        self.devices = devices

    def array(self, library, shape, dtype):
        if library != "torch":
            return super().array(library, shape, dtype)
        options = f'device="{self.random.choice(self.devices)}", dtype=torch.{dtype}'
        if dtype.startswith("float") and self.devices == ["cpu"] and self.random.random() < 0.4:
            options += ", requires_grad=True"
        return self.parameter("x", None, f"torch.{'rand' if 'float' in dtype else 'zeros'}({tuple(shape)}, {options})")

    def number(self, value, symbolic):
        return str(value)

    def choices(self, subject):
        if self.library(subject) != "torch":
            return TEMPLATES["numpy"]
        # Fake tensors have no values, and so accept what depends on them.
        is_fake = "cuda" in self.devices
        own = [it for it in OWN_TEMPLATES if not (is_fake and NEEDS_REAL.search(it))]
        return own if self.random.random() < 0.5 else TEMPLATES["torch"]


@dataclass
class Script:
    is_fake: bool
    lines: list[str] = field(default_factory=lambda: IMPORTS.splitlines())
    # By line number: the true answers to the `QUESTIONS` that the line asks.
    answers: dict[int, list[bool]] = field(default_factory=dict)
    # The kind of failure of the last line.
    failure: str | None = None

    def ask(self, name, value):
        """Have the answers appear as the sizes of a tensor, where `tenon shapes` shows them."""
        self.lines.append(f"told = torch.ones({', '.join(f'2 if {name}.{it} else 1' for it in QUESTIONS)})")
        self.answers[len(self.lines)] = [value.is_cuda, value.requires_grad, value.is_contiguous()]


def kind_of(failure):
    return next((kind for kind, words in FAILURES.items() if re.search(words, str(failure))), None)


def generate(seed):
    source, script = random.Random(seed), Script(is_fake=seed % 3 == 0)
    torch.manual_seed(seed)
    scope = PlacedScope(source, ["cuda", "cuda", "cuda", "cpu"] if script.is_fake else ["cpu"])
    written = statements = 0
    with FakeTensorMode() if script.is_fake else nullcontext():
        scope.array("torch", [source.choice([1, 2, 3, 4, 6]) for _ in range(source.randint(1, 4))], "float32")
        while statements < 6 and script.failure is None:
            trial = scope.copy()
            statement, failure = attempt(trial, False, "")
            if statement is None or (failure is not None and kind_of(failure) is None):
                continue
            script.lines += [f"{it.name} = {it.argument}" for it in trial.parameters[written:]] + [statement.text]
            scope, written, statements = trial, len(trial.parameters), statements + 1
            script.failure = failure and kind_of(failure)
            for binding in statement.bindings:
                if scope.library(binding.name) == "torch":
                    script.ask(binding.name, scope.values[binding.name])
    return script


def by_seed(tenon, command, key, paths):
    result = subprocess.run([tenon, command, "--format", "json", *paths], capture_output=True, text=True, timeout=300)
    if result.returncode not in (0, 1) or result.stderr:
        sys.exit(f"`tenon {command}` ended with status {result.returncode}:\n{result.stderr}")
    found = defaultdict(list)
    for entry in json.loads(result.stdout)[key]:
        found[int(Path(entry["path"]).stem.removeprefix("seed_"))].append(entry)
    return found


def judge(script, diagnostics, bindings, right, trials):
    """Counts what Tenon knew, and yields what it got wrong."""
    errors = [it for it in diagnostics if it["severity"] == "error"]
    last = len(script.lines) if script.failure else None
    for error in errors:
        if script.is_fake and (error["code"] != "device-mismatch" or "indices from the CPU" in error["message"]):
            # Fake tensors accept dtypes, and indices on a GPU, that real ones refuse. They cannot judge this.
            trials["errors that could not be judged"] += 1
        elif error["line"] != last:
            yield error["line"], f"false error: {error['message']}"
    if script.failure:
        for key in ("failures", f"failures of {script.failure}"):
            trials[key] += 1
            right[key] += any(error["line"] == last for error in errors)
    told = {it["line"]: it["shapes"][0] for it in bindings if len(it["shapes"]) == 1}
    for line, answers in script.answers.items():
        for question, size, answer in zip(QUESTIONS, told.get(line, [None] * len(QUESTIONS)), answers):
            trials[question] += 1
            if size == 1 + answer:
                right[question] += 1
            elif isinstance(size, int):
                yield line, f"`{question}` is {answer}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tenon", help="the binary")
    parser.add_argument("--seed", type=int, default=0, help="the first script's seed")
    parser.add_argument("--count", type=int, default=450, help="the number of scripts")
    options = parser.parse_args()
    torch.set_num_threads(1)
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    scripts = {seed: generate(seed) for seed in range(options.seed, options.seed + options.count)}
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"seed_{seed}.py") for seed in scripts]
        for path, script in zip(paths, scripts.values()):
            path.write_text("\n".join(script.lines) + "\n")
        diagnostics = by_seed(options.tenon, "check", "diagnostics", paths)
        bindings = by_seed(options.tenon, "shapes", "bindings", paths)

    right, trials, failed = Counter(), Counter(), 0
    for seed, script in scripts.items():
        for line, sentence in sorted(judge(script, diagnostics[seed], bindings[seed], right, trials))[:1]:
            failed += 1
            print(f"seed {seed}: {sentence}")
            print(*[f"  {it}" for it in script.lines[IMPORTS.count("\n") : line] if "told" not in it], sep="\n")
    low = [key for key, floor in FLOORS.items() if trials[key] >= SAMPLE and right[key] < floor * trials[key]]
    for key in sorted(trials):
        remark = f", below the floor of {FLOORS[key]:.0%}" if key in low else ""
        print(f"{key}: {right[key]} of {trials[key]}{remark}")
    print(f"properties: {len(scripts) - failed} passed, {failed} failed")
    return 1 if failed or low else 0


if __name__ == "__main__":
    sys.exit(main())
