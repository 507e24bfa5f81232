"""Keeps two harmless reports of Bokeh's and Panel's out of the server's log."""

import logging
import warnings

from tornado.websocket import WebSocketClosedError


def hush_harmless_reports() -> None:
    # The browser's first message from a view that was added later spells that view out again.
    warnings.filterwarnings("ignore", "reference already known")
    logging.getLogger("asyncio").addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    """A visitor may leave while a message is on its way."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
