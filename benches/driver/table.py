"""Markdown tables that are printed a row at a time, and can be read as they are."""
from statistics import geometric_mean

NARROWEST = 6


class Table:
    """The first column holds names, and the others figures, which are text or have two decimals."""

    def __init__(self, headings, names):
        self.headings = headings
        first = max(map(len, [headings[0], *names, "geometric mean"]))
        self.widths = [first, *(max(len(heading), NARROWEST) for heading in headings[1:])]
        self.rows = {}
        self.write(headings)
        print("|" + "-" * (first + 2) + "".join(f"|{'-' * (width + 1)}:" for width in self.widths[1:]) + "|")

    def write(self, cells):
        texts = [cell if isinstance(cell, str) else f"{cell:.2f}" for cell in cells]
        padded = [texts[0].ljust(self.widths[0]), *map(str.rjust, texts[1:], self.widths[1:])]
        print("| " + " | ".join(padded) + " |", flush=True)

    def add(self, name, *cells):
        self.rows[name] = dict(zip(self.headings[1:], cells, strict=True))
        self.write([name, *cells])

    def column(self, heading):
        return {name: row[heading] for name, row in self.rows.items()}

    def add_means(self, headings):
        means = {heading: geometric_mean(self.column(heading).values()) for heading in headings}
        self.write(["geometric mean", *(means.get(heading, "") for heading in self.headings[1:])])
