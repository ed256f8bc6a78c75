"""The chart of `peers`, which needs matplotlib."""
from statistics import geometric_mean


def draw(ratios, path):
    """`ratios` has the values of each ratio by program."""
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.family": "sans-serif"})
    titles = {"ltry/ghc": "ltry / GHC", "ltry/best": "ltry / faster of GHC, OCaml",
              "vm/ocamlrun": "interpreter / ocamlrun"}
    figure = Figure(figsize=(10, 1 + 0.3 * len(ratios["ltry/ghc"])), layout="constrained")
    for axes, (label, title) in zip(figure.subplots(1, len(titles), sharex=True, sharey=True), titles.items()):
        values = {**ratios[label], "geometric mean": geometric_mean(ratios[label].values())}
        bars = axes.barh(list(values), values.values(), color=["#0072b2"] * (len(values) - 1) + ["#e69f00"])
        axes.bar_label(bars, fmt="%.2f", padding=3, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0})
        axes.axvline(1, color="#555555", linewidth=1, zorder=0)
        axes.set(title=title, ylim=(len(values) - 0.4, -0.6))
        axes.margins(x=0.17)
        axes.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("Ratio of CPU time; below 1, ltry is faster")
    figure.savefig(path, metadata={"Date": None})
