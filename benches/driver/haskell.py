"""Times ltry beside GHC, on the programs that have no OCaml peer. It needs Debian's ghc."""
from . import suites
from .peers import peer_job
from .table import Table
from .timing import measure

RUNS = 5


def add_options(parser):
    suites.add_selection(parser, suites.HASKELL_ONLY)


def run(options):
    for programs in suites.selected(options):
        table = Table([programs[0].suite.name, "ltry", "vm", "ghc", "ltry/ghc", "ltry MiB", "ghc MiB"],
                      [program.name for program in programs])
        for program in programs:
            jobs = {"ltry": program.job(options.ltry), "vm": program.job(options.ltry, "--engine", "vm"),
                    "ghc": peer_job(program, "ghc")}
            ltry, vm, ghc = measure(jobs, options.runs).values()
            table.add(program.name, ltry.cpu_seconds, vm.cpu_seconds, ghc.cpu_seconds, ltry.cpu_seconds / ghc.cpu_seconds,
                      f"{ltry.peak_mib:.0f}", f"{ghc.peak_mib:.0f}")
        table.add_means(["ltry/ghc"])
        print()
