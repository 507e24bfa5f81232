"""Areas as files: tables, briefings and maps."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

from dashboard.cli.export import export
from dashboard.content.areas import people_sentence
from dashboard.content.verdict import verdict_of
from dashboard.export import EXPORTS, area_files, file_name, numbers
from dashboard.export.documents import area_briefing
from dashboard.export.documents.slide import figure_of, map_slide
from sstqr_core import SSTQRError, SSTQRWarning
from sstqr_core.geography import find_area
from sstqr_core.plots import palette_of
from tests.dashboard.conftest import FORMULA, SCRIPT_END
from tests.dashboard.export.test_files import text_of

FRANKLIN, CINCINNATI = find_area("county-39049"), find_area("metro-17140")
FIGURES = ["population", "value", "lower", "upper", "slope", "decline_probability", "people_above"]


@pytest.fixture(scope="module")
def folder(ohio, tmp_path_factory):
    folder = tmp_path_factory.mktemp("areas")
    ohio.save(folder / "ohio.nc")
    boxes = {
        FORMULA: (-84, 39.5, -82.5, 40.5),
        SCRIPT_END: (-82, 40, -79, 41),
        "Far": (2, 48, 3, 49),
    }
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": shapely.box(*box, ccw=False).__geo_interface__,
        }
        for name, box in boxes.items()
    ]
    (folder / "own.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    return folder


def table_in(content):
    return pd.read_csv(io.BytesIO(content), dtype={"area": str})


def test_the_csv_and_the_geojson_hold_the_librarys_figures(state, ohio):
    view = state.copy_with(threshold=65, weather=True)
    table = table_in(area_files.areas_csv(view))
    exact = ohio.areas("county", 2012, 0.9, threshold=65, weather=True)
    assert (list(table.area), len(table), table.simulated.all()) == (list(exact.area), 88, True)
    np.testing.assert_allclose(table[FIGURES[:-1]], exact[FIGURES[:-1]], atol=1e-4)
    np.testing.assert_allclose(table.people_above, exact.people_above, atol=1)

    collection = json.loads(area_files.areas_geojson(view))
    rows = pd.DataFrame(feature["properties"] for feature in collection["features"])
    pd.testing.assert_frame_equal(rows, table)
    shapes = {
        each["id"]: shapely.geometry.shape(each["geometry"]) for each in collection["features"]
    }
    assert [code for code in shapes if shapes[code].contains(shapely.Point(-83, 39.96))] == [
        "39049"
    ]
    assert "Simulated" in collection["description"]


def test_an_areas_curves_are_its_own(state, ohio):
    table = table_in(numbers.curves_csv(state.copy_with(area=FRANKLIN)))
    row = table.set_index(["year", "tau"]).loc[2012, 0.9]
    exact = ohio.areas("county", 2012, 0.9).set_index("area").loc["39049"]
    assert (row["name"], row.area, "lon" in table) == ("Franklin County, OH", "39049", False)
    assert [row.ozone, row.ozone_upper90, row.people_above] == pytest.approx(
        [exact.value, exact.upper, exact.people_above], rel=1e-4
    )


def test_the_cells_of_a_map_by_area_hold_their_areas_value_and_band(state, ohio):
    cells = table_in(numbers.map_csv(state.copy_with(by="county")))
    inside = cells[shapely.contains_xy(FRANKLIN.outline.buffer(-0.01), cells.lon, cells.lat)]
    exact = ohio.areas("county", 2012, 0.9).set_index("area").loc["39049"]
    (value, width, by), *others = (
        inside[["ozone", "band_width", "averaged_by"]].value_counts().index
    )
    assert (others, by, value) == ([], "county", pytest.approx(exact.value, abs=0.02))
    assert width == pytest.approx(exact.upper - exact.lower, rel=0.15)


def test_a_slide_by_area_paints_each_in_its_own_colour(state):
    view = state.copy_with(by="county")
    figure = figure_of(map_slide(view))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels, palette, scale = np.asarray(canvas.buffer_rgba()), palette_of(view.scale), view.scale
    is_right = []
    for shape, value in zip(view.dataset.areas.shapes("county"), view.area_values, strict=True):
        x, y = figure.axes[0].transData.transform(shape.centroid.coords[0]).astype(int)
        step = int(len(palette) * (value - scale.low) / (scale.high - scale.low))
        colour = 255 * np.array(to_rgb(palette[np.clip(step, 0, len(palette) - 1)]))
        is_right.append(np.abs(pixels[-y, x, :3] - colour).max() < 2)
    assert np.mean(is_right) > 0.75  # Labels and monitors hide some centres.


@pytest.mark.slow
def test_a_briefing_has_the_pages_sentences_and_says_what_is_not_covered(state):
    text = text_of(area_briefing.render(state, CINCINNATI))
    page = state.copy_with(area=CINCINNATI, tau=0.5)
    for expected in (
        "Simulated · Ozone briefing: Cincinnati, OH-KY-IN",
        verdict_of(page).trend,
        people_sentence(page),
        "of its people are on this map",
        "metro areas on this map",
        "Hamilton County, OH",
    ):
        assert expected in text
    assert (text.count("legal finding"), "Franklin County" in text) == (1, False)


def test_file_names_say_which_areas(state):
    view = state.copy_with(area=FRANKLIN, by="metro")
    assert {
        "sstqr-ozone-by-metro-2012-tau0.9-simulated.png",
        "sstqr-county-39049-briefing-2006-2015-simulated.pdf",
        "sstqr-areas-metro-2012-tau0.9-simulated.geojson",
    } <= {file_name(view, each) for each in EXPORTS}


@pytest.mark.slow
def test_the_command_keeps_a_users_names_as_text(folder):
    def saved(name, **options):
        with pytest.warns(SSTQRWarning, match="1 of the areas"):
            export(folder / "ohio.nc", folder / name, by=str(folder / "own.geojson"), **options)
        return (folder / name).read_bytes()

    table = table_in(saved("a.csv", view="areas"))
    assert (list(table.name), list(table.share_on_map < 1)) == ([f"'{FORMULA}", SCRIPT_END], [0, 1])
    features = json.loads(saved("a.geojson"))["features"]
    assert [each["properties"]["name"] for each in features] == [FORMULA, SCRIPT_END]
    assert shapely.geometry.shape(features[0]["geometry"]).exterior.is_ccw
    text = text_of(saved("a.pdf", view="briefing", area=SCRIPT_END))
    assert f"Ozone briefing: {SCRIPT_END}" in text


@pytest.mark.parametrize("name", ["Franklin County", "county-39049", "franklin co., ohio"])
def test_the_command_finds_an_area_on_its_map(folder, name):
    export(folder / "ohio.nc", folder / "a.csv", view="curves", area=name)
    assert set(table_in((folder / "a.csv").read_bytes()).area) == {"39049"}


@pytest.mark.parametrize(
    ("output", "options", "cause"),
    [
        ("b.pdf", {"area": "Harris County, TX"}, "outside the study region"),
        ("b.pdf", {"area": "Frankiln County"}, r"Did you mean Franklin County, OH \(county-39049"),
        ("b.pdf", {"area": "Lima, Peru"}, "No county, metro area or state"),
        ("b.pdf", {"area": "Ashland"}, "several areas"),
        ("b.pdf", {"area": "missing.geojson", "view": "briefing"}, "Cannot read"),
        ("b.pdf", {"area": "Ohio", "lon": -83}, "not both"),
        ("b.pdf", {"by": "county", "view": "briefing"}, "with --area"),
        ("b.pdf", {"by": "tract"}, "must be county, metro, state"),
        ("b.pdf", {"region": "Franklin County"}, "give --area"),
        ("b.png", {"view": "people", "lon": -83, "lat": 40}, "Give --area"),
        ("b.geojson", {"area": "Ohio"}, "Give --by"),
    ],
)
def test_the_command_refuses_by_cause(folder, output, options, cause):
    with pytest.raises(SSTQRError, match=cause):
        export(folder / "ohio.nc", folder / output, **options)
    assert not (folder / output).exists()
