"""Times hello world, from its source, beside an empty Rust program."""
from .builds import REPOSITORY, rust_program
from .table import Table
from .timing import Job, measure

RUNS = 201


def add_options(parser):
    """It has none of its own."""


def run(options):
    jobs = {"ltry": Job([options.ltry, "run", REPOSITORY / "examples/hello.ltry"], "Hello, world!"),
            "empty": Job([rust_program("fn main() {}")], "")}
    table = Table(["program", "elapsed ms", "CPU ms", "MiB"], jobs)
    for name, figures in measure(jobs, options.runs).items():
        table.add(name, 1000 * figures.elapsed_seconds, 1000 * figures.cpu_seconds, f"{figures.peak_mib:.1f}")
