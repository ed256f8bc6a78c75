"""Times ltry beside another build of it, on every program."""
from pathlib import Path

from . import suites
from .table import Table
from .timing import measure

RUNS = 5


def add_options(parser):
    parser.add_argument("old", type=Path, metavar="OLD", help="the other binary")
    suites.add_selection(parser, suites.EVERY_SUITE)
    parser.add_argument("--engine", choices=["auto", "vm", "jit"], default="auto", help="for both (default: auto)")


def run(options):
    binaries = {"old": options.old.resolve(), "new": options.ltry}
    for programs in suites.selected(options):
        table = Table([programs[0].suite.name, "old", "new", "new/old", "old MiB", "new MiB"],
                      [program.name for program in programs])
        for program in programs:
            jobs = {age: program.job(ltry, "--engine", options.engine) for age, ltry in binaries.items()}
            old, new = measure(jobs, options.runs).values()
            table.add(program.name, old.cpu_seconds, new.cpu_seconds, new.cpu_seconds / old.cpu_seconds,
                      f"{old.peak_mib:.0f}", f"{new.peak_mib:.0f}")
        table.add_means(["new/old"])
        print()
