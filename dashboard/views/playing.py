"""Playing through the years. The year slider keeps time, even while it is hidden."""

from dashboard.session.reasons import Reason
from dashboard.views.screen import Screen
from dashboard.views.widgets import Slider

_MS_A_PLAY, _LEAST_MS_A_YEAR, _MOST_MS_A_YEAR = 18_000, 400, 1100


def play_with(screen: Screen, slider: Slider) -> None:
    def draw() -> None:
        pace = _MS_A_PLAY // max(len(screen.state.distinct_years), 1)
        pace = min(max(pace, _LEAST_MS_A_YEAR), _MOST_MS_A_YEAR)
        slider.param.update(pace=pace, playing=screen.playing)

    def answer(request: str) -> None:
        play(screen, not screen.playing) if request == "play" else _next_year(screen)

    screen.follow(("playing",), draw)
    screen.follow(("present", "dataset", "tab"), lambda: setattr(screen, "playing", False))
    slider.on_request(answer)


def play(screen: Screen, playing: bool) -> None:
    state = screen.state
    if playing and "year" not in state.uses:
        state.change(notices=[Reason("no years to play")])
        return
    years = state.distinct_years
    if playing and not years[0] <= state.year < years[-1]:
        state.change(year=years[0])
    screen.playing = playing


def _next_year(screen: Screen) -> None:
    state, last = screen.state, screen.state.dataset.year_range[1]
    # A map that is still being worked out is not skipped.
    if screen.playing and not screen.working:
        state.change(year=min(state.year + 1, last))
        screen.playing = state.year < last
