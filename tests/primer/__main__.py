"""Runs two builds of Tenon over the same code, and prints what differs. The status is 1 if anything but time does."""

from __future__ import annotations

import argparse
import shutil
import sys
from pathlib import Path

from .compare import differs, report
from .corpora import CORPORA
from .observe import observe


def program(name: str) -> Path:
    found = shutil.which(name) or shutil.which(f"./{name}")
    if found is None:
        raise argparse.ArgumentTypeError(f"`{name}` is not a program")
    return Path(found).absolute()


def corpora(names: str) -> list[str]:
    for name in names.split(","):
        if name not in CORPORA:
            raise argparse.ArgumentTypeError(f"no corpus is called `{name}`; there are {', '.join(CORPORA)}")
    return names.split(",")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./x primer", description=__doc__)
    parser.add_argument("old", type=program, metavar="OLD", help="the build before the change")
    parser.add_argument("new", type=program, metavar="NEW", help="the build after it")
    parser.add_argument("--only", type=corpora, action="extend", metavar="A,B", help=f"some of: {', '.join(CORPORA)}")
    parser.add_argument("--most", type=int, default=40, metavar="N", help="the lines to show of each kind of change")
    parser.add_argument("--environment", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()

    environment = arguments.environment.resolve()
    changed = []
    for name in arguments.only or CORPORA:
        print(f"== {name}", flush=True)
        old, new = (
            observe(build, CORPORA[name], environment, environment / "results")
            for build in (arguments.old, arguments.new)
        )
        print(*report(old, new, arguments.most), sep="\n", end="\n\n", flush=True)
        if differs(old, new):
            changed.append(name)
    print(f"The builds differ on {', '.join(changed)}." if changed else "The builds agree.")
    sys.exit(bool(changed))


if __name__ == "__main__":
    main()
