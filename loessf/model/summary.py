"""A fit in words."""

from loessf.doubts.names import OF_FILLS, OF_INTERVALS
from loessf.doubts.words import Findings, sentences
from loessf.model.data import Data
from loessf.model.driver import Estimate
from loessf.model.problem import Problem


def formula(data: Data) -> str:
    return f"{data.y_name} ~ {' + '.join(data.schema.labels)}"


def summarise(problem: Problem, estimate: Estimate, findings: Findings) -> str:
    data, options = problem.data, problem.options
    names, left_out = data.schema.labels, len(data.y) - data.n
    interpolated = options.surface == "interpolate"
    rough_trace = interpolated and options.statistics == options.trace_hat == "approximate"
    settings = {
        "span": f"{options.span:.4g}  ({options.neighbors(data.n)} neighbours)",
        "degree": options.degree,
        "family": options.family,
        "iterations": options.iterations if options.family == "symmetric" else None,
        "surface": options.surface,
        "cell": options.cell if interpolated and options.bucket is None else None,
        "bucket": options.bucket if interpolated else None,
        "split": options.split if interpolated and options.split != "spread" else None,
        "blending": options.blending if interpolated and options.blending != "cubic" else None,
        "statistics": options.statistics,
        "distance": options.distance if options.distance != "euclidean" else None,
        "normalize": options.normalize if names[1:] and options.distance == "euclidean" else None,
    }
    for option in ("parametric", "drop_square"):
        chosen = [name for name, on in zip(names, getattr(options, option), strict=True) if on]
        settings[option] = ", ".join(chosen) or None
    settings["engine"] = options.engine
    lines = [
        f"loess: {formula(data)}",
        "",
        f"Number of Observations: {data.n}"
        + (f"  ({left_out} left out for missing values)" if left_out else ""),
        f"Equivalent Number of Parameters: {estimate.enp:.2f}",
        f"Residual Standard Error: {estimate.s:.4g}",
        f"Trace of smoother matrix: {estimate.trace_hat:.2f}  "
        f"({'approximate' if rough_trace else 'exact'})",
        "",
        "Control settings:",
    ]
    lines += [f"  {name:<11}:  {value}" for name, value in settings.items() if value is not None]
    for message in sentences(estimate.doubts & (OF_INTERVALS | OF_FILLS), findings=findings):
        lines += ["", f"Warning: {message}"]
    return "\n".join(lines)
