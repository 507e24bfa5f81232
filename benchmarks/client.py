"""A visitor that sends what the browser sends, without the cost of drawing the answers.

Thirty Chromium pages would need far more processor than the server that is being measured.
"""

import asyncio
import json
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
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
    def __init__(self) -> None:
        self._models: dict[str, dict[str, Any]] = {}
        self._answers: dict[str, Any] = {}
        self._heard = asyncio.Event()

    async def open(self, url: str, query: str = "") -> "Client":
        page = await AsyncHTTPClient().fetch(f"{url}/?{query}", request_timeout=_PATIENCE_SECONDS)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        address = f"{url.replace('http', 'ws')}/ws?{query}"
        request = HTTPRequest(address, headers={"Origin": url}, request_timeout=_PATIENCE_SECONDS)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._listener = asyncio.create_task(self._listen())
        await self.until(lambda: "ACK" in self._answers)
        self._send("PULL-DOC-REQ", {})
        await self.until(lambda: self._models)
        self._event("document_ready", {})
        self._tell(self._find(name="MapFrame"), {"figure": self._figure, "wants": "layers"})
        await self.until(lambda: self._find(name="slope curve"))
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
        return dict(parse_qsl(self.data("Address")["query"]))

    def data(self, component: str) -> dict[str, Any]:
        return self._models[self._find(name=component)["data"]["id"]]

    async def slide(self, name: str, value: float) -> tuple[float, float]:
        """Seconds until the map has been sent, and until the words and charts have."""
        label, began = {"year": "Year", "tau": "Quantile τ"}[name], perf_counter()
        data = self._find(label=label)
        await self._ask(self._find(data={"id": data["id"]}), value)
        mapped = perf_counter()
        await self.until(lambda: float(self.link[name]) == value)
        return mapped - began, perf_counter() - began

    async def click(self, x: float, y: float) -> float:
        """Seconds until the curves of a new point have been sent."""
        before, began = self.link["lon"], perf_counter()
        self._tell(self._find(name="MapFrame"), {"figure": self._figure, "tap": [x, y, 0]})
        await self.until(lambda: self.link["lon"] != before)
        return perf_counter() - began

    async def open_fit_tab(self) -> None:
        tabs = {"id": self._find(label="Pages")["id"]}
        event = {"kind": "ModelChanged", "model": tabs, "attr": "value", "new": "fit"}
        self._send("PATCH-DOC", {"events": [event]})
        await self.until(lambda: self._find(name="FitPanel"))

    async def upload(self, name: str, content: bytes, *, is_posterior: bool = False) -> bool:
        """Whether it was accepted."""
        panel = self._find(name="FitPanel")
        begin = {"do": "begin", "name": name, "size": len(content), "is_posterior": is_posterior}
        answer = await self._ask(panel, begin)
        for sent in range(0, len(content), _CHUNK_BYTES):
            if answer["accepted"]:
                text = b64encode(content[sent : sent + _CHUNK_BYTES]).decode()
                answer = await self._ask(panel, {"do": "chunk", "text": text, "sent": sent})
        return answer["accepted"]

    async def remove_uploads(self) -> None:
        for key, *_ in self.data("FitPanel").get("files", ()):
            self._tell(self._find(name="FitPanel"), {"do": "remove", "key": key})
        await self.until(lambda: not self.data("FitPanel").get("files"))

    async def start(self, action: str, **arguments: Any) -> None:
        """Press a button of the fit tab, and wait until the work has begun or been refused."""
        self._tell(self._find(name="FitPanel"), {"do": action, **arguments})
        await self._caught_up()

    async def outcome(self) -> str:
        """Wait for the work to end. Its error, or nothing."""
        await self._caught_up()
        await self.until(lambda: not self.stage)
        await self._caught_up()
        return self.data("FitPanel").get("error", "")

    @property
    def stage(self) -> str:
        return self.data("FitPanel").get("status", {}).get("stage", "")

    @property
    def _figure(self) -> str:
        return self._find(name="map figure")["id"]

    def _find(self, **attributes: Any) -> Any:
        models = self._models.values()
        return next((each for each in models if attributes.items() <= each.items()), None)

    async def _caught_up(self) -> None:
        """Until the server has dealt with all that was sent, and sent what followed from it."""
        for _ in range(2):
            self._answers.pop("SERVER-INFO-REPLY", None)
            self._send("SERVER-INFO-REQ", {})
            await self.until(lambda: "SERVER-INFO-REPLY" in self._answers)

    async def _ask(self, model: dict[str, Any], message: Any) -> Any:
        self._answers.pop(model["id"], None)
        self._tell(model, message)
        await self.until(lambda: model["id"] in self._answers)
        return self._answers[model["id"]]

    def _tell(self, model: dict[str, Any], message: Any) -> None:
        data = Serializer().encode(message)
        self._event("data_event", {"model": {"id": model["id"]}, "data": data})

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
                    self._apply(self._decoded(message.content).get("events", ()))
                    self._heard.set()
        finally:
            self._heard.set()

    def _apply(self, events: Iterator[dict[str, Any]]) -> None:
        for event in events:
            if event["kind"] == "ModelChanged":
                self._models.get(event["model"]["id"], {})[event["attr"]] = event["new"]
            elif event["kind"] == "MessageSent":
                values = event["msg_data"]["values"]
                self._answers[values["model"]["id"]] = values["data"]

    def _decoded(self, value: Any) -> Any:
        """Plain values. Each new model is kept, and a reference is left in its place."""
        if isinstance(value, list):
            return [self._decoded(each) for each in value]
        if not isinstance(value, dict):
            return value
        if value.get("type") == "map":
            return {key: self._decoded(each) for key, each in value.get("entries", ())}
        if value.get("type") == "object" and "id" in value:
            attributes = self._decoded(value.get("attributes", {}))
            self._models[value["id"]] = attributes | {"id": value["id"]}
            return {"id": value["id"]}
        return {key: self._decoded(each) for key, each in value.items()}
