"""Times each other way of running a program beside `ltry run` on its source."""
import tempfile
from pathlib import Path

from . import suites
from .table import Table
from .timing import Job, measure, run_once

RUNS = 5
UNRELATED = 1500


def add_options(parser):
    suites.add_selection(parser, suites.TUNED)


def enlarged(source):
    """With many more definitions, which `main` reaches on a path that no run takes."""
    chain = "".join(f"def unrelated{i} x = if x > {i} then x else unrelated{i - 1} (x + 1) + 1\n" for i in range(1, UNRELATED))
    renamed = source.replace("\ndef main ", "\ndef benchmark ")
    return (f"{renamed}\ndef unrelated0 x = x\n{chain}"
            f"def main n = if n < 0 then print (show (unrelated{UNRELATED - 1} n)) >> main 0 else benchmark n\n")


def run(options):
    ways = [".ltbc", "--engine jit", "enlarged .ltbc"]
    for programs in suites.selected(options):
        table = Table([programs[0].suite.name, "source", *ways], [program.name for program in programs])
        for program in programs:
            with tempfile.TemporaryDirectory() as folder:
                def compiled(name, text):
                    source = Path(folder, name + ".ltry")
                    source.write_text(text)
                    run_once(Job([options.ltry, "compile", source], ""))
                    return Job([options.ltry, "run", source.with_suffix(".ltbc"), *program.arguments], program.expected)

                text = program.source().read_text()
                jobs = [program.job(options.ltry), compiled("plain", text), program.job(options.ltry, "--engine", "jit"),
                        compiled("large", enlarged(text))]
                source, *others = (it.cpu_seconds for it in measure(dict(enumerate(jobs)), options.runs).values())
            table.add(program.name, source, *(seconds / source for seconds in others))
        table.add_means(ways)
        print()
