"""The page, as a test sees and works it."""

import re
import time

from playwright.sync_api import expect

expect.set_options(timeout=30_000)

_HELPERS = """
window.named = (name) => window.Bokeh?.documents
    .flatMap((each) => [...each.all_models]).find((model) => model.name === name);
window.mapView = () => Bokeh.index.find_one(named("map figure"));
window.mapIsFitted = () => {
    if (!named("map figure") || named("map figure").hold_render) return false;
    const {el, frame: {bbox}, model} = mapView();
    const {x_range: x, y_range: y, inner_width, inner_height} = model;
    const near = (a, b) => Math.abs(a - b) < 1.5;
    return [bbox.width, inner_width].every((width) => near(width, el.clientWidth))
        && [bbox.height, inner_height].every((height) => near(height, el.clientHeight))
        && near((bbox.width * y.span) / x.span, bbox.height);
};
"""


class Visitor:
    def __init__(self, page, url, is_map=True):
        self.page = page
        self.problems = []
        origin = re.match(r"\w+://[^/]*", url)[0]

        def refuse(route):
            self.problems.append(f"request to {route.request.url}")
            route.abort()

        page.route(lambda address: not address.startswith(origin), refuse)
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        page.on("dialog", lambda box: (self.problems.append("a script ran"), box.dismiss()))
        page.add_init_script(_HELPERS)
        page.set_default_timeout(60_000)
        self.heading = page.locator("main h2")
        self.spot = page.get_by_role("region", name="Answer", include_hidden=True).locator("h2")
        self.year = page.get_by_role("slider", name="Year", exact=True)
        self.since = page.get_by_role("slider", name="Since", exact=True)
        self.tau = page.get_by_role("slider", name="Quantile τ", exact=True)
        self.threshold = page.get_by_label("Threshold (ppb)")
        page.goto(url)
        if is_map:
            self.wait_until_drawn()

    def open(self, url):
        self.page.goto(url)
        self.wait_until_drawn()

    def wait_until_drawn(self):
        self.page.wait_for_function("named('wire')?.document.is_idle && mapIsFitted()")
        if self.spot.is_visible():
            self.page.wait_for_function("named('quantile curve bands')?.get_length()")

    def unfold_slopes(self):
        self.page.get_by_text("Did bad years change faster").click()
        self.page.wait_for_function("named('slope curve bands')?.get_length()")

    def _wait_until_fitted(self):
        """Captions that arrive take room from the map, which is fitted again some frames later."""
        self.page.wait_for_function("mapIsFitted()")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def upload(self, button, name, content):
        self.choose(button, {"name": name, "mimeType": "text/plain", "buffer": content})

    def choose(self, button, files):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files(files)

    def forgive(self, pattern):
        """Close the page, and forget the errors that a test has caused on purpose."""
        self.page.close()
        self.problems = [each for each in self.problems if not re.search(pattern, each)]

    def until(self, read, expected):
        """Canvas data can arrive a moment after the text that describes it."""
        deadline = time.monotonic() + 20
        while read() != expected and time.monotonic() < deadline:
            self.page.wait_for_timeout(100)
        assert read() == expected

    def show(self, label):
        self.button(label).click()
        title = {"Ozone": "Ozone in", "Slope": "Change per year", "Threshold": "Chance of"}[label]
        expect(self.heading).to_contain_text(title)

    def pixel(self, x, y):
        """Where a projected position is on the screen."""
        self._wait_until_fitted()
        return self.page.evaluate(
            """([x, y]) => {
                const {frame, canvas_view} = mapView();
                const box = canvas_view.el.getBoundingClientRect();
                return [box.x + frame.x_scale.compute(x), box.y + frame.y_scale.compute(y)];
            }""",
            [float(x), float(y)],
        )

    def click(self, x, y):
        self.page.mouse.click(*self.pixel(x, y))

    def hover(self, x, y):
        """The number in the map's tooltip."""
        tooltip = self.page.locator(".bk-tooltip-content b")
        self.page.mouse.move(0, 0)
        expect(tooltip).to_have_count(0)
        self.page.mouse.move(*self.pixel(x, y), steps=2)
        return numbers(tooltip.inner_text())[0]

    def reading(self, view):
        """The value and the two bounds beside the selected spot's name."""
        box = self.page.locator(f"[data-reading={view}]")
        return numbers(" ".join(box.locator("dd").all_inner_texts()))

    def columns(self, source):
        return self.page.evaluate(
            """(name) => Object.fromEntries(
                (named(name)?.columns() ?? [])
                    .map((key) => [key, [...named(name).get_array(key)]]))""",
            source,
        )

    def extent(self):
        self._wait_until_fitted()
        return self.page.evaluate(
            "(({x_range: x, y_range: y}) => [x.start, x.end, y.start, y.end])(named('map figure'))"
        )

    def colour_limits(self):
        return self.page.evaluate(
            "(({low, high}) => [low, high])(named('raster').glyph.color_mapper)"
        )

    def raster_sum(self):
        return self.page.evaluate(
            "named('raster').data_source.get_array('image')[0].reduce((s, v) => s + (v || 0), 0)"
        )


def numbers(text):
    """Those with decimals, and percentages as shares."""
    found = re.findall(r"-?\d+(?:\.\d+|%)", text.replace("−", "-"))
    return [float(each[:-1]) / 100 if each.endswith("%") else float(each) for each in found]
