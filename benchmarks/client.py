"""A visitor that sends what the browser sends, without the cost of drawing the answers.

Thirty Chromium pages would need far more processor than the server that is being measured.
"""

import asyncio
import json
import re
from base64 import b64encode
from collections.abc import Callable
from time import perf_counter
from typing import Any
from urllib.parse import parse_qsl

from bokeh.core.serialization import Serializer
from bokeh.protocol import Protocol
from bokeh.protocol.receiver import Receiver
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE_SECONDS = 120
_CHUNK_BYTES = 512 * 1024


class Client:
    """Its cache is empty, so it fetches every shared file that the page uses."""

    def __init__(self) -> None:
        self.parts: dict[str, dict[str, Any]] = {}
        """The values of each, by its slot."""
        self._wire = ""
        self._answers: dict[str, Any] = {}
        self._heard = asyncio.Event()

    async def open(self, url: str, query: str = "") -> "Client":
        """Until the page is whole: connected, with its figures and the sliders' coefficients."""
        html = (await _fetch(f"{url}/?{query}")).decode()
        opening = json.loads(re.findall(r"data-route=[^>]*>(.*?)</script>", html)[0])
        self._apply(opening)
        files = re.findall(r'"/(shared/page[^"]+)"', html)
        files += [self.parts[slot]["figure"] for slot in ("map", "years-chart", "curve-chart")]
        await asyncio.gather(*(_fetch(f"{url}/{file}") for file in files))

        token = re.findall(r'"token":\s*"([^"]+)"', html)[0]
        address = f"{url.replace('http', 'ws')}/ws?{query}"
        request = HTTPRequest(address, headers={"Origin": url}, request_timeout=_PATIENCE_SECONDS)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._listener = asyncio.create_task(self._listen())
        await self.until(lambda: "ACK" in self._answers)
        self._send("PULL-DOC-REQ", {})
        await self.until(lambda: self._wire)
        self._event("document_ready", {})
        self._request({"hello": opening["board"]})
        await self.until(lambda: self.parts["map"]["mix"])
        await _fetch(f"{url}/{(key := self.parts['map']['mix']['parcel'])}")
        self._tell("map", {"has": key})
        await self._ask("year", self.parts["year"]["value"])
        return self

    async def close(self) -> None:
        self._socket.close()
        await self._listener

    async def until(self, condition: Callable[[], Any]) -> None:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not condition():
                if self._listener.done():
                    raise ConnectionError("The server hung up") from self._listener.exception()
                self._heard.clear()
                await self._heard.wait()

    @property
    def link(self) -> dict[str, str]:
        """The address, which arrives in one message with the heading, numbers and charts."""
        return dict(parse_qsl(self.parts["address"]["query"]))

    async def slide(self, name: str, value: float) -> tuple[float, float]:
        """Seconds until the slider has been answered, and until the words and charts have."""
        began = perf_counter()
        await self._ask(name, value)
        mapped = perf_counter()
        await self.until(lambda: float(self.link[name]) == value)
        return mapped - began, perf_counter() - began

    async def click(self, x: float, y: float) -> float:
        """Seconds until the curves of a new point have been sent."""
        before, began = self.link["lon"], perf_counter()
        self._tell("map", {"figure": self.parts["map"]["figure"], "tap": [x, y, 0]})
        await self.until(lambda: self.link["lon"] != before)
        return perf_counter() - began

    async def open_fit_tab(self) -> None:
        self._request({"slot": "tabs", "name": "value", "value": "fit"})
        await self.until(lambda: "fit" in self.parts)

    async def upload(self, name: str, content: bytes, *, is_posterior: bool = False) -> bool:
        """Whether it was accepted."""
        begin = {"do": "begin", "name": name, "size": len(content), "is_posterior": is_posterior}
        answer = await self._ask("fit", begin)
        for sent in range(0, len(content), _CHUNK_BYTES):
            if answer["accepted"]:
                text = b64encode(content[sent : sent + _CHUNK_BYTES]).decode()
                answer = await self._ask("fit", {"do": "chunk", "text": text, "sent": sent})
        return answer["accepted"]

    async def remove_uploads(self) -> None:
        for key, *_ in self.parts["fit"].get("files", ()):
            self._tell("fit", {"do": "remove", "key": key})
        await self.until(lambda: not self.parts["fit"].get("files"))

    async def start(self, action: str, **arguments: Any) -> None:
        """Press a button of the fit tab, and wait until the work has begun or been refused."""
        self._tell("fit", {"do": action, **arguments})
        await self._caught_up()

    async def outcome(self) -> str:
        """Wait for the work to end. Its error, or nothing."""
        await self._caught_up()
        await self.until(lambda: not self.stage)
        await self._caught_up()
        return self.parts["fit"].get("error", "")

    @property
    def stage(self) -> str:
        return self.parts["fit"].get("status", {}).get("stage", "")

    async def _caught_up(self) -> None:
        """Until the server has dealt with all that was sent, and sent what followed from it."""
        await self._ask("year", self.parts["year"]["value"])

    async def _ask(self, slot: str, message: Any) -> Any:
        self._answers.pop(slot, None)
        self._tell(slot, message)
        await self.until(lambda: slot in self._answers)
        return self._answers[slot]

    def _tell(self, slot: str, message: Any) -> None:
        self._request({"slot": slot, "message": message})

    def _request(self, request: dict[str, Any]) -> None:
        data = Serializer().encode([request])
        self._event("data_event", {"model": {"id": self._wire}, "data": data})

    def _event(self, name: str, values: dict[str, Any]) -> None:
        entries = {"type": "map", "entries": list(values.items())}
        data = {"type": "event", "name": name, "values": entries}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._send("PATCH-DOC", {"events": [event]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": "0", "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _listen(self) -> None:
        receiver = Receiver(Protocol())
        try:
            while (fragment := await self._socket.read_message()) is not None:
                if message := await receiver.consume(fragment):
                    if message.msgtype == "ERROR":
                        raise RuntimeError(message.content["text"])
                    self._answers[message.msgtype] = True
                    self._read(message.content)
                    self._heard.set()
        finally:
            self._heard.set()

    def _read(self, content: dict[str, Any]) -> None:
        for root in content.get("doc", {}).get("roots", ()):
            if root["attributes"].get("name") == "wire":
                self._wire = root["id"]
        for event in content.get("events", ()):
            if event["kind"] == "MessageSent":
                values = dict(event["msg_data"]["values"]["entries"])
                self._apply(json.loads(values["data"]))

    def _apply(self, delivery: dict[str, Any]) -> None:
        self.parts |= {slot: part["values"] for slot, part in delivery.get("parts", {}).items()}
        for slot, changes in delivery.get("changed", {}).items():
            self.parts[slot] |= changes
        self._answers |= dict(delivery.get("messages", ()))


async def _fetch(address: str) -> bytes:
    """Shared files stay compressed: unpacking them is a visitor's cost, not the server's."""
    options = {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False}
    patience = dict.fromkeys(("connect_timeout", "request_timeout"), _PATIENCE_SECONDS)
    return (await AsyncHTTPClient(max_clients=200).fetch(address, **options, **patience)).body
