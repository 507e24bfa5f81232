"""Keeps a harmless report of Bokeh's out of the server's log."""

import logging

from tornado.websocket import WebSocketClosedError


def hush_harmless_reports() -> None:
    logging.getLogger("asyncio").addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    """A visitor may leave while a message is on its way."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
