"""Times `ltry compile` beside `ocamlc`, on one generated program in each language."""
import tempfile
from pathlib import Path

from .table import Table
from .timing import Job, measure

RUNS = 9

# Each unit is ten lines. Every one is reachable, and none can be folded away.
LTRY = """def f{i} xs acc =
  case xs of
  | [] -> acc
  | x :: rest ->
      let y = x * {i} + length rest in
      if y > 100 then throw big(y)
      else try f{previous} (map (λz. z + {i}) rest) (f{half} rest acc + y);
      catch big(v) = v % 7
  end

"""
OCAML = """let {rec}f{i} xs acc =
  match xs with
  | [] -> acc
  | x :: rest ->
      let y = x * {i} + List.length rest in
      if y > 100 then raise (Big y)
      else try f{previous} (List.map (fun z -> z + {i}) rest) (f{half} rest acc + y)
      with Big v -> v mod 7


"""


def units(template, count):
    return "".join(template.format(i=i, previous=max(i - 1, 0), half=i // 2, rec="" if i else "rec ") for i in range(count))


def add_options(parser):
    parser.add_argument("--lines", type=int, default=10_000, help="the program's length (default: %(default)s)")
    parser.add_argument("--small", dest="lines", action="store_const", const=100, help="the same as --lines 100")


def run(options):
    count = max(options.lines // 10, 1)
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "big.ltry"), Path(folder, "big.ml")
        ours.write_text(units(LTRY, count) + f"def main n = try f{count - 1} (range 1 n) 0; catch big(v) = v\n")
        theirs.write_text("exception Big of int\n" + units(OCAML, count) + f"let () = print_int (f{count - 1} [1] 0)\n")
        jobs = {"ltry": Job([options.ltry, "compile", ours], ""), "ocamlc": Job(["ocamlc", "-c", theirs], "")}
        ltry, ocamlc = measure(jobs, options.runs).values()
        # On a list of one element, the last function gives that element times its own number, or throws that.
        measure({"check": Job([options.ltry, "run", ours.with_suffix(".ltbc"), 1], str(count - 1))}, 1)
    name = f"{count * 10:,} lines"
    table = Table(["source", "ltry", "ocamlc", "ratio", "ltry MiB", "ocamlc MiB"], [name])
    table.add(name, ltry.cpu_seconds, ocamlc.cpu_seconds, ltry.cpu_seconds / ocamlc.cpu_seconds,
              f"{ltry.peak_mib:.0f}", f"{ocamlc.peak_mib:.0f}")
