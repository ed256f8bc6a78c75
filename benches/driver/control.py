"""Times programs with continuations, in CDC, beside Racket.

Racket's are compiled beforehand, and ltry's time includes its compilation. It needs Debian's racket.
"""
from . import suites
from .builds import built
from .table import Table
from .timing import Job, measure

RUNS = 5


def add_options(parser):
    parser.add_argument("names", nargs="*", metavar="PROGRAM", help="only these programs")
    parser.set_defaults(suite=["control"], small=False)


def run(options):
    [programs] = suites.selected(options)
    sources = {path.name: path.read_text() for path in sorted(programs[0].suite.glob("*.rkt"))}
    folder = built(["raco", "make", *sources], sources)
    table = Table(["program", "interpreter", "JIT", "Racket", "JIT / Racket"], [program.name for program in programs])
    for program in programs:
        jobs = {engine: program.job(options.ltry, "--engine", engine) for engine in ("vm", "jit")}
        jobs["racket"] = Job(["racket", folder / f"{program.name}.rkt"], program.expected)
        vm, jit, racket = (figures.cpu_seconds for figures in measure(jobs, options.runs).values())
        table.add(program.name, vm, jit, racket, jit / racket)
    table.add_means(["JIT / Racket"])
