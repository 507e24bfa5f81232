from io import BytesIO
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect
from pptx import Presentation

from dashboard.data.catalogue import open_catalogue
from dashboard.export import EXPORTS, numbers
from dashboard.session.state import State
from sstqr_core import open_posterior
from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser


def test_the_menu_saves_the_view_on_the_page(visit, colorado):
    with serving(*SSTQR, "serve", colorado, "--no-browser") as url:
        page = visit(f"{url}/?year=2012&tau=0.9&compare=year").page
        menu = page.get_by_role("group", name="Files to export")
        export = page.get_by_role("button", name="Export", exact=True)

        def save(label):
            export.click()
            with page.expect_download() as download:
                menu.get_by_role("button", name=label).click()
            expect(menu).to_be_hidden()
            return download.value.suggested_filename, Path(download.value.path())

        export.press("Enter")
        expect(menu.get_by_role("button")).to_have_count(sum(bool(e.label) for e in EXPORTS) + 2)
        page.keyboard.press("ArrowDown")
        expect(menu.get_by_role("button", name=EXPORTS[1].label)).to_be_focused()
        page.keyboard.press("Escape")

        name, path = save("Map values (CSV)")
        view = State(open_catalogue([colorado])).copy_with(year=2012, tau=0.9, compare="year")
        assert name == "sstqr-ozone-2012-tau0.9-beside-2010-simulated.csv"
        expected = pd.read_csv(BytesIO(numbers.map_csv(view)))
        pd.testing.assert_frame_equal(pd.read_csv(path), expected, atol=2e-4)
        assert save("Slide (PNG)")[1].read_bytes().startswith(b"\x89PNG")
        for label, ending in (("Make slides", ".pptx"), ("Save the quantile curve as", ".png")):
            with page.expect_download() as download:
                page.get_by_role("button", name=label).click()
            assert download.value.suggested_filename.endswith(ending)
        page.get_by_role("button", name="Tour", exact=True).click()
        page.get_by_label("Caption").fill("For the board")
        page.get_by_label("With the place").check()
        page.get_by_role("button", name="Add this view").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="PowerPoint", exact=True).click()
        (slide,) = Presentation(download.value.path()).slides
        assert slide.shapes.title.text == "Simulated · For the board"
        assert "bad year (1 in 10) around 2012" in slide.notes_slide.notes_text_frame.text
        name, path = save("Posterior file")
        assert name == "sstqr-posterior-simulated.nc"
        assert open_posterior(path).title == open_posterior(colorado).title
