"""The JSON that EPA's AQS API replies with: a header, then the rows."""

from typing import Any

from sstqr_core.errors import SSTQRError


def records(reply: Any, name: str) -> list[dict[str, Any]]:
    """The rows of a reply, or of a bare list. Its URL holds the user's key, so is never kept."""
    header: Any = {}
    if isinstance(reply, dict):
        parts = {key.lower(): part for key, part in reply.items()}
        header, reply = parts.get("header"), parts.get("data", parts.get("body"))
        header = header[0] if isinstance(header, list) and header else header
        header = header if isinstance(header, dict) else {}
    if str(header.get("status")).lower() == "failed":
        raise SSTQRError(f"{name} is the reply to a failed request. Correct it and ask again.")
    if header and not reply:
        raise SSTQRError(f"{name} is a reply with no data. Ask for other places or dates.")
    if not (isinstance(reply, list) and reply and all(isinstance(row, dict) for row in reply)):
        raise SSTQRError(f"{name} is JSON without a list of records. Give an AQS API reply.")
    for row in reply:
        row.pop("url", None)
    return reply
