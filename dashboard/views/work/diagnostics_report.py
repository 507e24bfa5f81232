"""The diagnostics in words. All that comes from a file is escaped here."""

from html import escape
from typing import Any

from dashboard.content.sentences import SIMULATED
from dashboard.data.dataset import Dataset
from dashboard.views.work.diagnostics_figures import calibration_plot, residual_map
from sstqr_core.models import has_converged
from sstqr_core.posterior import Posterior, convergence_of, picked_by_tau, reminders_of
from sstqr_core.studies import Agreement, rows_in_period

_LACKING = (
    "<p>This needs measurements from the posterior’s own years, and it has none beside it. "
    "Fit your own to have them. For a shipped map, whoever runs the server can add them with "
    "<code>sstqr fetch</code> or <code>--data</code>.</p>"
)
_PENDING = '<p class="muted">Not compared yet.</p>'
_METHOD = "each time predicting a fifth of the monitors unseen"


def report(dataset: Dataset, agreement: Agreement | None, held_out: dict[str, Any] | None) -> str:
    """A check with nothing to show is left out, unless no other has anything."""
    posterior, first, second = dataset.posterior, "", ""
    if agreement or held_out:
        first = _calibration(agreement.calibration if agreement else None, held_out)
    else:
        first = _LACKING if rows_in_period(posterior) is None else _PENDING
    first = f"<section><h3>Calibration: do the quantiles hold true?</h3>{first}</section>"
    if posterior.diagnostics is not None or not posterior.has_bands:
        heading = "<h3>Convergence: did the sampler settle?</h3>"
        first += f"<section>{heading}{_convergence(posterior)}</section>"
    if agreement:
        second = (
            "<section><h3>Residuals: where is the map off?</h3>"
            "<p>Each dot is a monitor’s average distance from the map’s typical "
            f"{picked_by_tau(dataset.maps.draws)} (τ = 0.5), "
            "in-sample. Mixed colours are good; a patch of one colour is something the map "
            f"misses.</p>{residual_map(dataset, agreement.residuals)}</section>"
        )
    cautions = [SIMULATED] * posterior.simulated
    cautions += reminders_of(posterior)
    about = f"{posterior.title} · {posterior.model} model · Data: {posterior.source}"
    return (
        "<header><div><h2>How far can this map be trusted?</h2>"
        f'<p class="muted">{escape(about)}</p></div></header>'
        + "".join(f'<p class="caution">{escape(str(line))}</p>' for line in cautions)
        + f'<div class="checks"><div>{first}</div>{second}</div>'
    )


def _calibration(in_sample: dict[str, Any] | None, held_out: dict[str, Any] | None) -> str:
    def score(kind: str, scores: dict[str, Any]) -> str:
        return (
            f'<b class="{kind}">{kind.capitalize()}:</b> <b>{scores["coverage"]:.0%}</b> of '
            f"{scores['rows']:,} values lie between the predicted τ = 0.05 and 0.95"
        )

    known = {"held-out": held_out, "in-sample": in_sample}
    curves = {kind: scores["shares"] for kind, scores in known.items() if scores}
    words = ["<p>The aim is 90%, and a curve on the dashed line.</p>"]
    if in_sample:
        words.insert(0, f"<p>{score('in-sample', in_sample)}.</p>")
        words.append("<p>In-sample flatters: the fit has already seen these monitors.</p>")
    if held_out:
        words.insert(
            0,
            f"<p>{score('held-out', held_out)}, a range {held_out['width']:.0f} ppb wide on "
            f"average. The model was refitted five times, {_METHOD}.</p>",
        )
    else:
        words.append(f'<p class="muted">The fair test refits five times, {_METHOD}.</p>')
    beside = f'<div id="hold-out">{"".join(words)}</div>'
    return f'<div class="calibration">{calibration_plot(curves)}{beside}</div>'


def _convergence(posterior: Posterior) -> str:
    if (table := posterior.diagnostics) is None:
        return "<p>This is a single best estimate, with no chains and no uncertainty.</p>"
    has_failed = not has_converged(table.to_dict("records"))
    verdict = "<b>Not everywhere.</b> See the caution above." if has_failed else "<b>Yes.</b>"
    rows = "".join(
        f"<tr><td>{escape(str(row.Index).capitalize())}</td><td>{row.median_rhat:.2f}</td>"
        f"<td>{row.worst_rhat:.2f}</td><td>{row.median_ess:,.0f}</td>"
        f"<td>{row.worst_ess:,.0f}</td></tr>"
        for row in table.itertuples()
    )
    return (
        f"<p>{verdict} {escape(convergence_of(posterior))}</p>"
        "<p>R-hat is near 1 where the chains agree. Effective draws are how many "
        "independent ones they are worth.</p><table><tr><th>Map</th><th>R-hat, median</th>"
        f"<th>worst</th><th>Effective draws, median</th><th>worst</th></tr>{rows}</table>"
    )
