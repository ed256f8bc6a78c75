"""Turns each pass of the optimiser off in turn, and shows what that costs in time and in bytes allocated.

A program whose bytecode is the same without a pass is not run for it, and counts as 1 in the means.
"""
import json
import re
import subprocess
from statistics import geometric_mean

from . import suites
from .failure import Failure
from .table import Table
from .timing import measure

RUNS = 3
# Without some passes, some programs take very long.
PATIENCE_SECONDS = 30
# A program has moved if its time or its bytes differ by this factor.
NOTABLE = 1.1
# Added to each count of bytes, so that a few hundred in place of none are no great ratio.
NEGLIGIBLE_BYTES = 1 << 20


def add_options(parser):
    suites.add_selection(parser, [*suites.TUNED, "control"])
    parser.add_argument("--pass", dest="passes", action="append", metavar="PASS", help="only this pass; repeatable")


def pass_names(ltry):
    """They are listed in the error for an unknown one."""
    error = subprocess.run([ltry, "compile", "--no-pass", "?", "-e", "x"], capture_output=True, text=True).stderr
    if not (listed := re.search(r"\[possible values: (.*?)\]", error, re.DOTALL)):
        raise Failure(f"{ltry} does not list its passes:\n{error}")
    return [name.strip() for name in listed[1].split(",")]


def bytecode(ltry, program, *flags):
    process = subprocess.run([ltry, "compile", "--emit", "bytecode", *flags, program.source()], capture_output=True, text=True)
    if process.returncode:
        raise Failure(f"{program.name} does not compile with `{' '.join(flags)}`:\n{process.stderr}")
    return process.stdout


def answer(output):
    """As it is written without `--json`."""
    report = json.loads(output)
    return report["value"] if isinstance(report["value"], str) else report["result"]


def bytes_allocated(figures):
    return json.loads(figures.output)["stats"]["bytes_allocated"] + NEGLIGIBLE_BYTES


def costs(options, program, passes):
    """For each pass that changes the program: its ratios of time and of bytes, or None if it meets a limit."""
    def job(*flags, **settings):
        return program.job(options.ltry, "--json", "--stats", *flags, answer=answer, **settings)

    usual = bytecode(options.ltry, program)
    changing = [name for name in passes if bytecode(options.ltry, program, "--no-pass", name) != usual]
    figures = measure({None: job(), **{name: job("--no-pass", name, patience=PATIENCE_SECONDS) for name in changing}},
                      options.runs)
    base = figures.pop(None)
    return {name: it and (it.cpu_seconds / base.cpu_seconds, bytes_allocated(it) / bytes_allocated(base))
            for name, it in figures.items()}


def has_moved(ratios):
    return ratios is None or any(max(ratio, 1 / ratio) >= NOTABLE for ratio in ratios)


def run(options):
    passes = options.passes or pass_names(options.ltry)
    programs = {f"{it.suite.name}/{it.name}": it for programs in suites.selected(options) for it in programs}
    by_pass = {name: {} for name in passes}
    longest = max(map(len, programs)) + max(map(len, passes)) + len(" without ")
    details = Table(["what has moved", "time", "bytes"], [" " * longest])
    for label, program in programs.items():
        for name, ratios in costs(options, program, passes).items():
            by_pass[name][label] = ratios
            if has_moved(ratios):
                details.add(f"{label} without {name}", *(ratios or ["limit", "limit"]))
    print()
    summary = Table(["without", "changed", "moved", "at a limit", "mean time", "worst time", "mean bytes", "worst bytes"], passes)
    for name, changed in by_pass.items():
        finished = [ratios for ratios in changed.values() if ratios] + [(1, 1)] * (len(programs) - len(changed))
        counts = [len(changed), sum(map(has_moved, changed.values())), list(changed.values()).count(None)]
        figures = [sum_up(column) for column in zip(*finished) for sum_up in (geometric_mean, max)]
        summary.add(name, *map(str, counts), *(figures or [""] * 4))
