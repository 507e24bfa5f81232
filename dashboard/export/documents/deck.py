"""Slides as PowerPoint. Only the map or chart is a picture: every word can be edited."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Inches, Pt

from dashboard.content.reasons import reason_words
from dashboard.content.titles import comparison_title
from dashboard.data.catalogue import Catalogue
from dashboard.export.documents.drawing import ACCENT, CAUTION, INK, MUTED, to_bytes
from dashboard.export.documents.slide import INCHES, Slide, map_slide, place_slide, place_slides
from dashboard.session.comparison import refusal
from dashboard.session.links import state_from
from dashboard.session.state import State
from dashboard.session.tours import Tour
from sstqr_core import SSTQRError

Box = tuple[float, float, float, float]
"""Left, top, width and height, in inches."""
_TITLE_ONLY = 5
"""Among the layouts of python-pptx's template."""
_TITLE: Box = (0.4, 0.2, 12.5, 0.95)


def place_deck(state: State) -> bytes:
    return _deck(f"Ozone: {state.selection.name}", place_slides(state))


def tour_deck(tour: Tour, catalogue: Catalogue) -> bytes:
    """A slide for each view, titled by its caption. Unlike the page, it refuses a bad link."""
    slides = []
    for number, view in enumerate(tour.views, 1):
        if (wanted := view.query.get("dataset")) and wanted not in catalogue:
            raise SSTQRError(
                f"View {number} of the tour needs the posterior {wanted[:40]!r}, which is not open."
            )
        state = state_from(view.query, catalogue)
        if why := next(iter(state.notices), refusal(state)):
            raise SSTQRError(f"View {number} of the tour: {reason_words(why, fate='refused')}")
        slide = place_slide(state) if state.answer else map_slide(state)
        if view.caption:
            simulated = "Simulated · " * state.dataset.posterior.simulated
            subject = state.selection.name if state.answer else comparison_title(state)
            slide = replace(
                slide, title=simulated + view.caption, about=f"{subject} · {slide.about}"
            )
        slides.append(slide)
    return _deck(tour.title, slides)


def _deck(title: str, slides: Iterable[Slide]) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = map(Inches, INCHES)
    _widen_layouts(deck)
    properties = deck.core_properties
    properties.title, properties.author = _printable(title)[:255], "SSTQR"
    properties.last_modified_by = properties.comments = ""
    for slide in slides:
        _add(deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY]), slide)
    content = io.BytesIO()
    deck.save(content)
    return content.getvalue()


def _widen_layouts(deck: Any) -> None:
    """The template is 4:3. A slide that a presenter adds should fit the others."""
    shapes = [
        shape for each in (*deck.slide_layouts, deck.slide_master) for shape in each.placeholders
    ]
    for shape, box in [(each, (each.left, each.top, each.width, each.height)) for each in shapes]:
        shape.left, shape.top, shape.width, shape.height = (
            box[0] * 4 // 3,
            box[1],
            box[2] * 4 // 3,
            box[3],
        )


def _add(page: Any, slide: Slide) -> None:
    title = page.shapes.title
    title.left, title.top, title.width, title.height = map(Inches, _TITLE)
    size = 28 if len(slide.title) < 70 else 22 if len(slide.title) < 170 else 16
    _fill(title, [(slide.title, size, INK, True)], MSO_ANCHOR.BOTTOM)
    _text(page, "Subject", (0.4, 1.1, 12.5, 0.35), [(slide.about, 12, MUTED, False)])

    drawing, words = (0.35, 1.5, 8.5, 5.45), (9.0, 1.55, 3.95, 5.4)
    if slide.is_wide:
        drawing, words = (0.35, 1.45, 12.6, 4.4), (0.4, 5.8, 12.5, 1.15)
    figure = Figure(figsize=drawing[2:], facecolor="white")
    slide.draw(figure, (0, 0, 1, 1))
    picture = page.shapes.add_picture(
        io.BytesIO(to_bytes([figure], "png", 180)), *map(Inches, drawing)
    )
    # python-pptx has no property for a picture's alternative text.
    picture._element.nvPicPr.cNvPr.set("descr", _printable(slide.description))

    size = 14 if slide.is_wide or len(" ".join(slide.findings)) > 260 else 18
    size = 11 if slide.is_wordy else size
    paragraphs = [(each, min(size + 2, 16), ACCENT, True) for each in slide.headlines]
    paragraphs += [(each, size, INK, False) for each in slide.findings]
    paragraphs += [(slide.meaning, 11, MUTED, False), (slide.cautions, 10, CAUTION, False)]
    _text(page, "Findings", words, paragraphs)
    _text(page, "Source", (0.4, 6.98, 12.5, 0.4), [(slide.source, 9, MUTED, False)])
    notes = [*slide.headlines, *slide.findings, slide.meaning, slide.cautions, slide.source]
    page.notes_slide.notes_text_frame.text = "\n".join(map(_printable, filter(None, notes)))


def _text(page: Any, name: str, box: Box, paragraphs: Sequence[tuple[str, int, str, bool]]) -> None:
    shape = page.shapes.add_textbox(*map(Inches, box))
    shape.name = name
    _fill(shape, paragraphs, MSO_ANCHOR.TOP)


def _fill(shape: Any, paragraphs: Sequence[tuple[str, int, str, bool]], anchor: Any) -> None:
    """Each paragraph is its words, size in points, colour, and whether it is bold."""
    frame = shape.text_frame
    frame.word_wrap, frame.vertical_anchor = True, anchor
    frame.auto_size = MSO_AUTO_SIZE.TEXT_TO_FIT_SHAPE
    for index, (words, size, colour, is_bold) in enumerate(each for each in paragraphs if each[0]):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = PP_ALIGN.LEFT, Pt(size / 2 * bool(index))
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold = _printable(words), Pt(size), is_bold
        run.font.color.rgb = RGBColor.from_string(colour.removeprefix("#").upper())


def _printable(words: str) -> str:
    """XML cannot hold the control characters that a name from a file can."""
    return "".join(letter if letter.isprintable() else " " for letter in words)
