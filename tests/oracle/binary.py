"""Asking the binary under test."""

import json
import subprocess
import sys


def ask(tenon, *arguments):
    result = subprocess.run([tenon, *arguments, "--format", "json"], capture_output=True, text=True, timeout=300)
    if result.returncode not in (0, 1) or result.stderr:
        sys.exit(f"`tenon {arguments[0]}` ended with status {result.returncode}:\n{result.stderr}")
    return json.loads(result.stdout)
