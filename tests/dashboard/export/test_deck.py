"""PowerPoint decks, read back with python-pptx."""

import io
import json

import pytest
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from dashboard.cli.export import export
from dashboard.content.sentences import view_sentence
from dashboard.content.story import tour_of
from dashboard.export.documents.deck import place_deck
from dashboard.session.links import state_from
from sstqr_core import SSTQRError
from sstqr_core.geography import Spot
from tests.dashboard.conftest import SCRIPT_END


@pytest.fixture(scope="module")
def saved(ohio, tmp_path_factory):
    ohio.save(path := tmp_path_factory.mktemp("decks") / "ohio.nc")
    return path


def words_of(slide):
    return {shape.name: shape.text for shape in slide.shapes if shape.has_text_frame}


@pytest.mark.slow
def test_a_posterior_with_no_tour_gets_one_from_its_own_answers(saved, dataset):
    export(saved, output := saved.with_name("talk.pptx"), view="tour")
    deck, views = Presentation(output), tour_of(dataset).views
    assert len(deck.slides) == len(views) == 7
    for slide, view in zip(deck.slides, views, strict=True):
        state, words = state_from(view.query, {"ohio": dataset}), words_of(slide)
        assert slide.shapes.title.text == f"Simulated · {view.caption}"
        assert SCRIPT_END in words["Source"]
        finding = "health standard" if state.answer else view_sentence(state)
        assert finding in words["Findings"] and finding in slide.notes_slide.notes_text_frame.text
        assert sum(each.shape_type == MSO_SHAPE_TYPE.PICTURE for each in slide.shapes) == 1
        for shape in slide.shapes:
            assert shape.left + shape.width <= deck.slide_width
            assert shape.top + shape.height <= deck.slide_height


def test_a_places_name_stays_text(state):
    deck = place_deck(state.copy_with(spot=Spot(-83, 40, f"{SCRIPT_END}\x0b")))
    titles = [slide.shapes.title.text for slide in Presentation(io.BytesIO(deck)).slides]
    assert [SCRIPT_END in title for title in titles] == [True] * 3


@pytest.mark.parametrize(
    ("link", "options", "cause"),
    [
        ("year=1950", {}, "View 1 of the tour: The link’s year “1950” was refused"),
        ("dataset=elsewhere", {}, "needs the posterior 'elsewhere'"),
        ("compare=dataset", {}, "choose a second"),
        ("year=2010", {"year": 2012}, "Leave out --year"),
        ("year=2010", {"view": "slope"}, "--tour is for --view tour"),
        (None, {}, "view 1 has no “link”"),
    ],
)
def test_a_tour_that_cannot_be_shown_is_refused_by_cause(saved, tmp_path, link, options, cause):
    (tour := tmp_path / "tour.json").write_text(json.dumps({"views": [{"link": link}]}), "utf-8")
    with pytest.raises(SSTQRError, match=cause):
        export(saved, tmp_path / "talk.pptx", tour=tour, **options)
    assert not (tmp_path / "talk.pptx").exists()
