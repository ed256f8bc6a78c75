"""The programs. A suite is a folder with a `suite.toml`, which gives each one's argument and answer."""
import tomllib
from dataclasses import dataclass
from pathlib import Path

from .builds import REPOSITORY
from .failure import Failure
from .timing import Job

BENCHES = REPOSITORY / "benches"
EVERY_SUITE = sorted(path.parent.name for path in BENCHES.glob("*/suite.toml"))
TUNED = ["core", "everyday", "larger", "kinds", "varied"]
WITH_PEERS = [*TUNED, "aside"]
HASKELL_ONLY = ["library", "show"]


@dataclass
class Program:
    suite: Path
    name: str
    arguments: list
    expected: str

    def file(self, *extensions):
        for path in (path for extension in extensions for path in self.suite.rglob(self.name + extension)):
            return path
        raise Failure(f"{self.suite} has no {self.name}{extensions[0]}")

    def source(self):
        return self.file(".ltry", ".cdc")

    def job(self, ltry, *flags, **settings):
        return Job([ltry, "run", *flags, self.source(), *self.arguments], self.expected, **settings)


def add_selection(parser, suites):
    """The options that `selected` goes by."""
    parser.set_defaults(usual_suites=suites)
    parser.add_argument("names", nargs="*", metavar="PROGRAM", help="only these programs")
    parser.add_argument("--suite", action="append", help=f"a name or a folder; repeatable (default: {', '.join(suites)})")
    parser.add_argument("--small", action="store_true", help="use the small sizes, and leave out programs that have none")


def load(suite, small):
    folder = BENCHES / suite if suite in EVERY_SUITE else Path(suite).resolve()
    if not (folder / "suite.toml").is_file():
        raise Failure(f"{suite} is no suite; there are {', '.join(EVERY_SUITE)}")
    prefix = "small_" if small else ""
    return [Program(folder, name, [case[prefix + "arg"]] if prefix + "arg" in case else [], case[prefix + "expected"])
            for name, case in tomllib.loads((folder / "suite.toml").read_text()).items() if prefix + "expected" in case]


def selected(options):
    """The chosen programs of each suite that has any."""
    suites = [load(suite, options.small) for suite in options.suite or options.usual_suites]
    if unknown := set(options.names) - {program.name for programs in suites for program in programs}:
        raise Failure(f"no program is called {', '.join(sorted(unknown))}")
    chosen = [[it for it in programs if not options.names or it.name in options.names] for programs in suites]
    if not any(chosen):
        raise Failure("no program has been chosen")
    return [programs for programs in chosen if programs]
