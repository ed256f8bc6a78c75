"""Writes each program's bound on allocation into its suite.toml: a tenth more than it takes at its small size.

That is on the interpreter, since machine code leaves some objects out.
"""
import json
import re

from . import suites
from .timing import run_once

# For what the run-time system allocates, so that a program which takes nothing has some room.
SLACK_BYTES = 1000


def add_options(parser):
    parser.set_defaults(suite=None, usual_suites=suites.WITH_PEERS + suites.HASKELL_ONLY, names=[], small=True)


def answer(output):
    """The result as the command writes it, which for a `String` is bare."""
    report = json.loads(output)
    return report["value"] if isinstance(report["value"], str) else report["result"]


def run(options):
    for programs in suites.selected(options):
        path = programs[0].suite / "suite.toml"
        text = re.sub(r"(?m)^small_bytes = .*\n", "", path.read_text())
        for program in programs:
            job = program.job(options.ltry, "--json", "--stats", "--engine", "vm", answer=answer)
            taken = json.loads(run_once(job).output)["stats"]["bytes_allocated"]
            bound = int(float(f"{taken * 1.1 + SLACK_BYTES:.3g}"))
            entry = re.compile(rf"(?ms)^\[{program.name}\]$.*?^small_expected = .*?\n")
            text = entry.sub(lambda found: f"{found[0]}small_bytes = {bound:_}\n", text, count=1)
        path.write_text(text)
