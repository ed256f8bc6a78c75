"""Times ltry beside GHC and OCaml.

ltry's time includes compiling the source, and the peers are compiled beforehand. It needs Debian's ghc and ocaml-nox.
"""
from importlib.util import find_spec
from pathlib import Path

from . import chart, suites
from .builds import built
from .failure import Failure
from .table import Table
from .timing import Job, measure

RUNS = 5
BUILDS = {
    "ghc": (".hs", ["ghc", "-v0", "-O2", "-with-rtsopts=-A4m"]),
    "ocamlopt": (".ml", ["ocamlopt", "-inline", "100", "-unsafe"]),
    "ocamlrun": (".ml", ["ocamlc", "-unsafe"]),
}
RATIOS = {
    "ltry/ghc": lambda t: t["ltry"] / t["ghc"],
    "ltry/best": lambda t: t["ltry"] / min(t["ghc"], t["ocamlopt"]),
    "vm/ocamlrun": lambda t: t["vm"] / t["ocamlrun"],
    "vm/ltry": lambda t: t["vm"] / t["ltry"],
}


def add_options(parser):
    suites.add_selection(parser, suites.WITH_PEERS)
    parser.add_argument("--svg", type=Path, help="also draw the ratios, which needs matplotlib")


def peer_job(program, peer):
    extension, compiler = BUILDS[peer]
    source = "main" + extension
    folder = built([*compiler, source, "-o", "main"], {source: program.file(extension).read_text()})
    return Job([folder / "main", *program.arguments], program.expected, environment={"OCAMLRUNPARAM": "s=512k,l=1G"},
               has_deep_stack=peer == "ocamlopt")


def run(options):
    if options.svg and not find_spec("matplotlib"):
        raise Failure("--svg needs matplotlib, which is not installed")
    ratios = {label: {} for label in RATIOS}
    for programs in suites.selected(options):
        table = Table([programs[0].suite.name, "ltry", "vm", *BUILDS, *RATIOS, "ltry MiB", "ghc MiB"],
                      [program.name for program in programs])
        for program in programs:
            jobs = {"ltry": program.job(options.ltry), "vm": program.job(options.ltry, "--engine", "vm"),
                    **{peer: peer_job(program, peer) for peer in BUILDS}}
            figures = measure(jobs, options.runs)
            times = {who: it.cpu_seconds for who, it in figures.items()}
            table.add(program.name, *times.values(), *(ratio(times) for ratio in RATIOS.values()),
                      *(f"{figures[who].peak_mib:.0f}" for who in ("ltry", "ghc")))
        table.add_means(RATIOS)
        print()
        for label in RATIOS:
            ratios[label] |= table.column(label)
    if options.svg:
        chart.draw(ratios, options.svg)
