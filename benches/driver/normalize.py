"""Times `--normalize` on large terms beside a normaliser by evaluation in Haskell. It needs Debian's ghc."""
import subprocess

from .builds import built
from .peers import BUILDS
from .suites import BENCHES
from .table import Table
from .timing import Job, measure

RUNS = 5
FOLDER = BENCHES / "terms"


def add_options(parser):
    parser.add_argument("--strategy", default="name", choices=["name", "need", "value"], help="ltry's (default: name)")


def run(options):
    _, compiler = BUILDS["ghc"]
    peer = built([*compiler, "main.hs", "-o", "main"], {"main.hs": (FOLDER / "Normalise.hs").read_text()}) / "main"
    sources = sorted(FOLDER.glob("programs/*.ltry"))
    table = Table(["term", "ltry", "ghc", "ltry/ghc", "ltry MiB", "ghc MiB"], [source.stem for source in sources])
    for source in sources:
        expected = subprocess.run([peer, source], capture_output=True, text=True, check=True).stdout.strip()
        jobs = {"ltry": Job([options.ltry, "run", "--normalize", "--strategy", options.strategy, source], expected),
                "ghc": Job([peer, source], expected)}
        ltry, ghc = measure(jobs, options.runs).values()
        table.add(source.stem, ltry.cpu_seconds, ghc.cpu_seconds, ltry.cpu_seconds / ghc.cpu_seconds,
                  f"{ltry.peak_mib:.0f}", f"{ghc.peak_mib:.0f}")
    table.add_means(["ltry/ghc"])
