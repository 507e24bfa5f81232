"""A stand-in for EPA's file server, on loopback."""

import io
import re
import threading
import time
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd

from tests.networks import ohio_network

_STANDARDS = {8: "Ozone 8-hour 2015", 1: "Ozone 1-hour 1979"}


def annual_zip(year, shift=0, state=39, moved=(0, 0), hours=(8,)):
    """Made-up values in AirData's layout."""
    standards = pd.DataFrame({"standard": [_STANDARDS[each] for each in hours]})
    rows = ohio_network(years=[year]).merge(standards, how="cross")
    table = rows.assign(
        **{
            "State Code": state,
            "County Code": 999,
            "Site Num": rows.site.str[-4:],
            "Parameter Code": 44201,
            "POC": 1,
            "Latitude": rows.lat + moved[1],
            "Longitude": rows.lon + moved[0],
            "Pollutant Standard": rows.standard,
            "Year": year,
            "Units of Measure": "Parts per million",
            "Event Type": "No Events",
            "Completeness Indicator": "Y",
            "Arithmetic Mean": (0.6 * rows.value + rows.index * year % 5) / 1000,
            "4th Max Value": (rows.value + shift + rows.index * year % 7).round() / 1000,
        }
    ).drop(columns=rows.columns)
    return _zipped(table, f"annual_conc_by_monitor_{year}.csv")


def daily_zip(year):
    """Made-up days of a whole year, in AirData's layout."""
    dates = pd.DataFrame({"date": pd.date_range(f"{year}-01-01", f"{year}-12-31")})
    rows = ohio_network(16, [2030]).merge(dates, how="cross")
    ppb = rows.value + np.random.default_rng(year).normal(0, 9, len(rows))
    table = {
        "State Code": 39,
        "County Code": 999,
        "Site Num": rows.site.str[-4:],
        "Parameter Code": 44201,
        "POC": 1,
        "Latitude": rows.lat,
        "Longitude": rows.lon,
        "Pollutant Standard": _STANDARDS[8],
        "Date Local": rows.date,
        "Units of Measure": "Parts per million",
        "Event Type": "None",
        "Observation Percent": 100,
        "1st Max Value": ppb.round() / 1000,
    }
    return _zipped(pd.DataFrame(table), f"daily_44201_{year}.csv")


def _zipped(table, name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), table.to_csv(index=False))
    return content.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        year = int(re.search(r"(\d{4})\.zip", self.path)[1])
        fault = server.faults.pop(0) if server.faults else None
        content = server.days if "44201" in self.path else server.content
        body = content(year + (fault == "another year"))
        if fault == "silence":
            time.sleep(1)
            return
        if fault == "web page":
            body = b"<!DOCTYPE html><h1>Down for maintenance</h1>"
        elif fault == "damage":
            body = body[:200] + b"spoiled!" + body[208:]
        self.send_response(fault if isinstance(fault, int) else 200)
        if server.retry_after:
            self.send_header("Retry-After", server.retry_after)
        if fault != "cut off unannounced":
            self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if str(fault).startswith("cut off") else body)

    def do_CONNECT(self):
        """As a proxy that wants a login."""
        self.server.requests.append(self.path)
        self.send_error(407)

    def log_message(self, *_):
        pass


@contextmanager
def epa_server(content=annual_zip, tls=None):
    """Each entry of the server's ``faults`` spoils one reply."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.content, server.requests, server.faults = content, [], []
        server.retry_after, server.days = None, daily_zip
        server.url = f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}/airdata"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
