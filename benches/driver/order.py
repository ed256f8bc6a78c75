"""Lists the functions that short runs call, for the linker to put next to each other.

It needs valgrind and binutils. Build again afterwards.
"""
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from .builds import REPOSITORY
from .failure import Failure

LIST = REPOSITORY / "src/start_up_functions.txt"
MOST_NAMESAKES = 2
SHORT_RUNS = [
    ["run", REPOSITORY / "examples/hello.ltry"],
    ["run", "-e", r"try (\x. x) (throw n(z)); catch n(x) = x"],
]


def add_options(parser):
    """It has none of its own."""


def without_suffix(symbol):
    """LLVM adds one to some symbols, and valgrind to the levels of a recursion."""
    return re.sub(r"(\.llvm\.|'\d+$).*", "", symbol)


def without_hashes(symbol):
    """A pattern that matches it whatever toolchain has built it."""
    return re.sub(r"Cs[0-9A-Za-z]+_", "Cs*_", symbol) if symbol.startswith("_R") else re.sub(r"17h[0-9a-f]{16}E$", "", symbol)


def output_of(*command):
    if not shutil.which(command[0]):
        raise Failure(f"this needs `{command[0]}`, which is not installed")
    if (process := subprocess.run(command, capture_output=True, text=True)).returncode:
        raise Failure(f"`{command[0]}` has failed\n{process.stderr[-2000:]}")
    return process.stdout


def called(ltry, arguments):
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder, "record")
        output_of("valgrind", "--tool=callgrind", "--demangle=no", "--compress-strings=no",
                  f"--callgrind-out-file={record}", ltry, *arguments)
        return set(map(without_suffix, re.findall(r"(?m)^fn=(_ZN.*|_R.*|main)$", record.read_text())))


def run(options):
    every = set(map(without_suffix, output_of("nm", "--format=just-symbols", options.ltry).split()))
    namesakes = Counter(map(without_hashes, every))

    def pattern(symbol):
        """Only its hash tells one instance of a generic function from the hundreds that are not called."""
        return (symbol if namesakes[without_hashes(symbol)] > MOST_NAMESAKES else without_hashes(symbol)) + "*"

    groups, listed = [], set()
    for arguments in SHORT_RUNS:
        groups.append(sorted(set(map(pattern, called(options.ltry, arguments))) - listed))
        listed.update(groups[-1])
    heading = "# Written by `benches/run order` for `build.rs`. Each paragraph has what one more kind of run calls.\n"
    LIST.write_text(heading + "\n".join("".join(f"{line}\n" for line in group) for group in groups))
    print(f"{len(listed)} patterns are in {LIST.relative_to(REPOSITORY)}")
