"""A fit in words."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from loessf.model.fit import LoessFit


def formula(fit: "LoessFit") -> str:
    return f"{fit.y_name} ~ {' + '.join(fit.names)}"


def summarise(fit: "LoessFit") -> str:
    options, left_out = fit.options, len(fit.y) - fit.n
    interpolated = options.surface == "interpolate"
    rough_trace = interpolated and options.statistics == options.trace_hat == "approximate"
    settings = {
        "span": f"{fit.span:.4g}  ({fit.neighbors} neighbours)",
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
        "normalize": options.normalize
        if fit.names[1:] and options.distance == "euclidean"
        else None,
    }
    for option in ("parametric", "drop_square"):
        chosen = [name for name, on in zip(fit.names, getattr(options, option), strict=True) if on]
        settings[option] = ", ".join(chosen) or None
    settings["engine"] = options.engine
    lines = [
        f"loess: {formula(fit)}",
        "",
        f"Number of Observations: {fit.n}"
        + (f"  ({left_out} left out for missing values)" if left_out else ""),
        f"Equivalent Number of Parameters: {fit.enp:.2f}",
        f"Residual Standard Error: {fit.s:.4g}",
        f"Trace of smoother matrix: {fit.trace_hat:.2f}  "
        f"({'approximate' if rough_trace else 'exact'})",
        "",
        "Control settings:",
    ]
    lines += [f"  {name:<11}:  {value}" for name, value in settings.items() if value is not None]
    return "\n".join(lines)
