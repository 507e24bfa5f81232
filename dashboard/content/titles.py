"""A map's title, explanation and labels."""

from dashboard.content.areas import by_words
from dashboard.session.comparison import ShownMap, is_comparing, shown_maps
from dashboard.session.state import State
from sstqr_core.posterior import Quantity


def fields_of(state: State) -> dict[str, str]:
    """For the templates of a kind of map."""
    return state.setting.words(state.dataset.maps.draws)


def window_label(state: State) -> str:
    """Such as "2015–2024"."""
    since, until = state.window
    return f"{since:g}–{until:g}" + " (extrapolated)" * (until > state.dataset.posterior.period[1])


def map_title(state: State) -> str:
    return state.kind.title.format(**fields_of(state)) + by_words(state)


def comparison_title(state: State) -> str:
    """Of two maps, or of the first alone where they cannot be compared."""
    if not is_comparing(state):
        return map_title(state)
    shared = {"year": " in {year}" if state.in_weather else " around {year}", "tau": " {on} {kind}"}
    if state.kind.has_window:  # Two posteriors' windows can differ, so their labels name them.
        shared["year"] = ", {window}," * (state.compare == "tau")
    template = state.kind.subject + "".join(
        shared.get(name, "") for name in state.kind.uses if name != state.compare
    )
    subject = template.format(**fields_of(state)).rstrip(",")
    subject += ", with the weather" * state.in_weather + by_words(state)
    if state.compare == "dataset":
        return f"{subject}: {'the difference of ' * state.difference}two posteriors"
    return f"{subject}: {' beside '.join(map(label_of, shown_maps(state)))}"


def explanation(state: State) -> str:
    kind = state.kind
    template = kind.explanation_for(state.dataset.maps.draws, state.in_weather)
    return f"{template.format(**fields_of(state))} {kind.footnote}".strip()


def reading_label(state: State, kind: Quantity) -> str:
    template = (state.in_weather and kind.reading_label_in_weather) or kind.reading_label
    return template.format(**fields_of(state))


def mask_caption(state: State) -> str:
    return state.kind.mask_caption(state.dataset.maps) if state.is_masked else ""


def doubt_captions(shown: list[ShownMap]) -> list[str]:
    """For each map, or one for both. Two posteriors can start their veils at different widths."""
    if shown[0].is_difference:
        if all(
            part.dataset.posterior.has_bands and not part.kind.needs_bands
            for part in shown[0].parts
        ):
            return [
                "Hatched: unsure which is higher. Elsewhere the difference is very likely real."
            ]
        return ["A difference of best estimates: a small one may be noise."]
    captions = list(dict.fromkeys(filter(None, (mask_caption(each.parts[0]) for each in shown))))
    return list(map(str.__add__, ("Left. ", "Right. "), captions)) if captions[1:] else captions


def label_of(shown: ShownMap) -> str:
    """What tells one of two maps from the other."""
    return " minus ".join(map(_label, shown.parts))


def _label(state: State) -> str:
    templates = {"year": "{year}", "tau": "{kind}, τ = {tau}", "dataset": "{title}"}
    if not state.in_weather:
        templates["year"] = "around {year}"
    if state.kind.has_window:
        templates |= {"year": "{window}", "dataset": "Over {window}: {title}"}
    label = templates[state.compare].format(title=state.dataset.title, **fields_of(state))
    label += " (simulated)" * state.dataset.posterior.simulated
    return label + " (extrapolated)" * state.is_map_extrapolated
