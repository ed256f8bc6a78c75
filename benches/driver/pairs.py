"""Lists the commonest pairs of instructions that run one after the other.

They are the candidates for superinstructions. Each program counts equally, and its share is taken over the start of a
run at the small size.
"""
import subprocess
from collections import Counter
from itertools import islice, pairwise

from . import suites
from .table import Table

INSTRUCTIONS = 400_000
SHOWN = 24


def step(line):
    """A line of the trace as its function, its offset and its kind of instruction."""
    place, name, operand, *_ = line.split()
    function, offset = place.rsplit("@", 1)
    return function, int(offset), f"{name} {operand}" if name in ("Arithmetic", "JumpUnless") else name


def shares(ltry, program):
    command = [str(word) for word in program.job(ltry, "--trace").command]
    with subprocess.Popen(command, text=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        steps = [step(line) for line in islice(process.stderr, INSTRUCTIONS)]
        process.kill()
    pairs = Counter((a[2], b[2]) for a, b in pairwise(steps) if (a[0], a[1] + 1) == b[:2])
    return Counter({pair: count / len(steps) for pair, count in pairs.items()})


def add_options(parser):
    suites.add_selection(parser, suites.EVERY_SUITE)
    parser.set_defaults(small=True)


def run(options):
    profiles = [shares(options.ltry, program) for programs in suites.selected(options) for program in programs]
    commonest = {", ".join(pair): share for pair, share in sum(profiles, Counter()).most_common(SHOWN)}
    table = Table(["pair", "share"], commonest)
    for pair, share in commonest.items():
        table.add(pair, f"{share / len(profiles):.1%}")
