"""Times each other way of running a program beside `ltry run` on its source."""
import json
import tempfile
from pathlib import Path
from statistics import median

from . import suites
from .bounds import answer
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


def running_ratio(options, program, sources):
    """Of the second source to the first, in the time that `--stats` gives for running alone."""
    jobs = [Job([options.ltry, "run", "--json", "--stats", source, *program.arguments], program.expected, answer)
            for source in sources]
    rounds = [[json.loads(run_once(job).output)["stats"]["run_seconds"] for job in jobs] for _ in range(options.runs)]
    plain, large = map(median, zip(*rounds))
    return large / plain


def run(options):
    ways = [".ltbc", "--engine jit", "large, running", "large .ltbc", "large .ltbc / source"]
    for programs in suites.selected(options):
        table = Table([programs[0].suite.name, "source", *ways], [program.name for program in programs])
        for program in programs:
            with tempfile.TemporaryDirectory() as folder:
                def job(path):
                    return Job([options.ltry, "run", path, *program.arguments], program.expected)

                sources = Path(folder, "plain.ltry"), Path(folder, "large.ltry")
                text = program.source().read_text()
                for source, content in zip(sources, (text, enlarged(text))):
                    source.write_text(content)
                    run_once(Job([options.ltry, "compile", source], ""))
                jobs = [*map(job, sources), *(job(source.with_suffix(".ltbc")) for source in sources),
                        program.job(options.ltry, "--engine", "jit")]
                figures = measure(dict(enumerate(jobs)), options.runs).values()
                plain, large, plain_file, large_file, jit = (it.cpu_seconds for it in figures)
                running = running_ratio(options, program, sources)
            table.add(program.name, plain, plain_file / plain, jit / plain, running, large_file / large, large_file / plain)
        table.add_means(ways)
        print()
