"""Runs each example as a script, with no argument. It needs PyTorch: see `./x test --torch`."""

import contextlib
import io
import runpy
import sys
import traceback
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def trains(example):
    """Whether `example` runs to its end and reports a result that is a number."""
    # One process serves all, as importing PyTorch takes longer than any of them.
    sys.argv = [str(example)]
    output = io.StringIO()
    try:
        with contextlib.redirect_stdout(output):
            runpy.run_path(str(example), run_name="__main__")
    except Exception:
        traceback.print_exc()
        return False
    words = output.getvalue().replace(",", " ").split()
    return bool(words) and "nan" not in words


def main():
    examples = sorted(EXAMPLES.glob("*.py"))
    failed = [example.name for example in examples if not trains(example)]
    for name in failed:
        print(f"FAILED {name}")
    print(f"examples: {len(examples) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed or not examples else 0


if __name__ == "__main__":
    sys.exit(main())
