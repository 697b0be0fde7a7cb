"""the failure probability of a notched part described in TOML"""

import argparse
from typing import Any

from .output import add_output_options, check_not_input, write_record


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="the description; see examples/shaft.toml")
    parser.add_argument(
        "--method", choices=("monte-carlo", "sobol", "form", "importance", "subset"), help="instead of the file's"
    )
    parser.add_argument("--samples", type=float, help="instead of the file's")
    parser.add_argument("--seed", type=int, help="instead of the file's")
    parser.add_argument("--threads", type=int, help="default: one for each processor")
    parser.add_argument("--plot", metavar="PICTURE", help="draw the scatter of stress and strength (PNG, SVG or PDF)")
    add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    from .._base.pictures import picture_format, save
    from ..reliability import failure_probability
    from .description import read_description

    for target in (options.plot, options.output):
        check_not_input(target, options.file)
    if options.plot:
        picture_format(options.plot)
    title, part, variables, settings = read_description(options.file)
    settings |= {
        name: getattr(options, name) for name in ("method", "samples", "seed") if getattr(options, name) is not None
    }
    if settings.get("samples", 0) % 1:
        raise ValueError(f"--samples must be a whole number, not {settings['samples']}")
    settings["method"] = settings.get("method", "monte_carlo").replace("-", "_")
    result = failure_probability(part, variables, threads=options.threads, **settings)
    if options.plot:
        save(_plot(title, part, variables, settings.get("correlation"), result), options.plot)
    record: dict[str, Any] = {
        "method": result.method.replace("_", "-"),
        "pf": result.pf,
        "low": result.interval[0],
        "high": result.interval[1],
    }
    record |= {"beta": result.beta, "samples": result.samples, "invalid": result.invalid, "seed": result.seed}
    write_record(options, record | {f"importance_{name}": share for name, share in result.importance.items()})
    return int(not result.converged or result.invalid > result.samples / 2)


def _plot(title: str, part: Any, variables: Any, correlation: Any, result: Any) -> Any:
    import numpy as np

    from .._base.pictures import detached_axes, legend_below, plain_text
    from ..reliability._limit_state import LimitState

    count, state = 200_000, LimitState(part, variables, correlation or {})
    drawn = state.variables.draw(result.seed, 0, count)
    strength = np.broadcast_to({**state.variables.fixed, **drawn}["strength"], count)
    stress = strength - state.evaluate(drawn, count)[0]
    edges = np.histogram_bin_edges(np.concatenate([stress[np.isfinite(stress)], strength]), 120)
    ax = detached_axes()
    for values, label in ((stress, "Kf × nominal amplitude"), (strength, "smooth fatigue limit")):
        ax.hist(values, edges, weights=np.full(count, 1 / count), log=True, alpha=0.6, label=label)
    heading = f"pf = {result.pf:.3g} ({result.interval[0]:.3g} to {result.interval[1]:.3g})"
    ax.set(xlabel="stress amplitude", ylabel="share of parts", title=f"{plain_text(title)}\n{heading}".strip())
    legend_below(ax)
    return ax
