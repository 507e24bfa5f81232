"""Drops the rows that are not valid ozone, and asks where a column leaves that in doubt."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import refusals
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields, pollutants, statistics, validity
from sstqr_core.observations.layouts import filters
from sstqr_core.observations.layouts.own.assigning import OwnTable
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable, is_blank, is_total

_NEVER_A_PLACE = re.compile(r"(?i).*\b(totals?|average|mean|sum|all|gesamt|summe|moyenne)\b.*")
_STATED_POLLUTANT = re.compile(
    r"(?i)\W*(pollutant|parameter|component|species)[^,;:\t]*[,;:\t](.*)"
)


class RowScreen:
    """Judges one table, chunk by chunk. `finish` refuses it if it had no ozone."""

    def __init__(self, own: OwnTable, request: ReadRequest, account: RowAccount) -> None:
        self.own, self.account, self.facts = own, account, account.facts
        # A column that the caller has filtered on is settled.
        self.settled = {key for key, _ in filters.by_key(own.table, request)}
        self.others: dict[str, None] = {}
        self.has_ozone = False
        self.codes: dict[str, Counter[str]] = defaultdict(Counter)
        self.facts.update(pollutant="ozone, as nothing says otherwise", validity="no flags")

    @property
    def keys(self) -> set[str]:
        return {key for role, keys in self.own.shared.items() if role != "ignore" for key in keys}

    def apply(self, table: LoadedTable) -> None:
        self._drop_totals(table)
        self._keep_ozone(table)
        for role in ("flag", "status", "remark"):
            for key in self.own.shared[role]:
                if key not in self.settled and len(table.cells):
                    self._judge(table, key, role)

    def finish(self, table: LoadedTable) -> None:
        if self.others and not self.has_ozone:
            title = table.titles[self.own.shared["pollutant"][0]]
            raise SSTQRError(
                f"{refusals.not_ozone(table, list(self.others))} If the column {title!r} names no "
                f'pollutant, give --columns "ignore={title}".'
            )

    def statistics(self, table: LoadedTable) -> tuple[list[str], np.ndarray]:
        """What the cells say of each kind of value, and which kind each row is."""
        keys = [*self.own.shared["statistic"], *self.own.shared["pollutant"]]
        keys += ["metric"] if "metric" in table else []
        kinds, kind_of = table.distinct(keys)
        words = [[statistics.in_words(table.titles[k], c) for c in kinds.text(k)] for k in keys]
        return [" ".join(filter(None, cells)) for cells in zip(*words, strict=True)] or [
            ""
        ], kind_of

    def _drop_totals(self, table: LoadedTable) -> None:
        """A row of sums has a label in place of its site or its time."""
        total = np.zeros(len(table.cells), bool)
        for key in ("year", "date", "lon", "lat"):
            if key in table and not pd.api.types.is_numeric_dtype(table.cells[key]):
                total |= _has(table, key, is_total)
        time = "date" if "date" in table else "year"
        for key in ("site", "name"):
            if (labelled := _has(table, key, is_total)).any():
                # Some towns have such names, but they have a year and a position too.
                total |= labelled & table.where(time, is_blank)
                total |= labelled & table.where("site", _is_no_place)
                total |= labelled & table.where(
                    "lat", lambda cell: "lat" in table and _is_off(cell)
                )
        self.account.drop_cells(table, total, "a total, not a measurement")
        if "site" in table:
            self.account.drop_cells(table, _has(table, "site", lambda cell: not cell), "no site")

    def _keep_ozone(self, table: LoadedTable) -> None:
        title, keys = table.titles["value"], self.own.shared["pollutant"]
        stated = [m[2] for m in map(_STATED_POLLUTANT.match, table.lines_above) if m and not keys]
        if pollutants.is_ozone(title):
            self.facts["pollutant"] = f"ozone, by the title {title!r}"
        elif others := [text.strip(' ,;"') for text in (title, *stated) if _is_only_another(text)]:
            raise refusals.not_ozone(table, others)
        if not keys or table.cells.empty:
            return
        kinds, kind_of = table.distinct(keys)
        names = list(zip(*(kinds.text(key) for key in keys), strict=True))
        is_ozone = np.array([self._is_ozone(cells) for cells in names])
        self.others |= dict.fromkeys(max(c, key=_wordiness) for c in np.array(names)[~is_ozone])
        self.has_ozone |= bool(is_ozone.any())
        self.facts["pollutant"] = f"ozone, by the column {table.titles[keys[0]]!r}"
        self.account.drop_cells(table, ~is_ozone[kind_of], "not ozone")

    def _is_ozone(self, cells: tuple[str, ...]) -> bool:
        if any(map(pollutants.is_another, cells)):
            return False
        # 7 is ozone in the EEA's vocabulary.
        is_coded = self.own.network.name == "EEA" and not {"7", "7.0"}.isdisjoint(cells)
        return is_coded or any(map(pollutants.is_ozone, cells)) or not any(cells)

    def _judge(self, table: LoadedTable, key: str, role: str) -> None:
        title = table.titles[key]
        judge = partial(validity.verdict, title) if role == "flag" else validity.plain_verdict
        verdicts = {cell: judge(cell) for cell in table.kinds(key)}
        if role == "flag" or False in verdicts.values():
            self.facts["validity"] = f"as flagged in {title!r}"
        if False in verdicts.values():
            invalid = table.where(key, lambda cell: verdicts[cell] is False)
            self.account.drop_cells(table, invalid, f"flagged invalid in {title!r}")
        unknown = [cell for cell, verdict in verdicts.items() if verdict is None]
        if role == "remark":
            unknown = list(filter(validity.hints_at_fault, unknown))
        elif role == "status":
            unknown = [c for c in unknown if validity.hints_at_fault(c) or validity.is_code(c)]
        if unknown or self.codes[key] or role == "flag":
            self._ask_if_it_matters(table, key, role, unknown)

    def _ask_if_it_matters(
        self, table: LoadedTable, key: str, role: str, unknown: list[str]
    ) -> None:
        """A code matters if it sets some measured values apart from others."""
        kinds, kind_of = table.distinct([key])
        if unknown:
            kind_of = kind_of[table.where("value", _is_measured)]
        counts = np.bincount(kind_of, minlength=len(kinds.cells))
        seen = self.codes[key]
        seen += Counter(dict(zip(kinds.text(key), counts.tolist(), strict=True)))
        title = table.titles[key]
        doubtful = [c for c in seen if c in unknown or (role == "flag" and _is_unknown(title, c))]
        is_fault = any(map(validity.hints_at_fault, doubtful))
        if not doubtful or (len(seen) < 2 and not is_fault):
            return
        if role != "flag" and not is_fault:
            # A code that never changes at a site describes the site.
            sites, pairs = (table.distinct(keys)[0].cells for keys in (["site"], ["site", key]))
            if len(sites) == len(pairs):
                return
        raise _question(table, title, seen, doubtful)


def _question(table: LoadedTable, title: str, seen: Counter[str], unknown: list[str]) -> SSTQRError:
    usual = seen.most_common(1)[0][0]
    faults = list(filter(validity.hints_at_fault, unknown))
    example = f"{title}!={faults[0]}" if faults else f"{title}={usual}"
    return SSTQRError(
        f"{table.name}: the column {title!r} looks like a flag, and it is not clear which of "
        f"{quoted(cell for cell, _ in seen.most_common())} mark valid values. Choose the rows to "
        f'keep, as in --where "{example}", or keep all with --columns "ignore={title}".'
    )


def quoted(cells: Iterable[str]) -> str:
    texts = [repr(str(cell)[:40]) for cell in cells]
    return ", ".join(texts[:6]) + (f" and {len(texts) - 6:,} more" if len(texts) > 6 else "")


def _has(table: LoadedTable, key: str, test: Callable[[str], bool]) -> np.ndarray:
    """Like ``table.where``, but quicker where no cell passes."""
    if any(map(test, table.kinds(key))):
        return table.where(key, test)
    return np.zeros(len(table.cells), bool)


def _is_unknown(title: str, cell: str) -> bool:
    return validity.verdict(title, cell) is None


def _is_no_place(site: str) -> bool:
    return not site or (is_total(site) and bool(_NEVER_A_PLACE.fullmatch(site)))


def _is_off(latitude: str) -> bool:
    return not abs(pd.to_numeric(latitude.replace(",", "."), errors="coerce")) <= 90


def _is_measured(cell: str) -> bool:
    codes = {f"{code:g}" for code in fields.MISSING_CODES}
    return not (is_blank(cell) or cell.startswith("-") or cell.removesuffix(".0") in codes)


def _is_only_another(text: str) -> bool:
    return pollutants.is_another(text) and not re.search("(?i)ozon|(?<![a-z])o3", text)


def _wordiness(cell: str) -> tuple[bool, bool]:
    return bool(cell), not cell.isdigit()
