"""Tables of another subject: all that is known of it comes from the caller's hints."""

import pandas as pd

from sstqr_core.tabular import TableHints, open_tables

HINTS = TableHints(
    key_of=str.lower,
    is_known_key={"river", "depth"}.__contains__,
    is_data_sheet=lambda name: name == "Gauges",
    json_records=lambda document, name: document["gauges"],
)


def test_the_header_is_the_line_with_the_callers_titles(save):
    (unread,) = open_tables(save("site,lon,lat,year,value\nRiver;Depth\nExe;1,5\n"), HINTS)
    assert unread.titles == ["River", "Depth"]
    assert unread.load().numbers("depth").to_dict() == {3: 1.5}


def test_the_caller_chooses_the_worksheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "rivers.xlsx") as book:
        for name, depth in (("Notes", 1), ("Gauges", 2)):
            pd.DataFrame({"Depth": [depth]}).to_excel(book, sheet_name=name, index=False)
    (unread,) = open_tables(path, HINTS)
    assert unread.load().numbers("depth").tolist() == [2]


def test_the_caller_finds_the_rows_of_a_json_document(save):
    (unread,) = open_tables(save('{"gauges": [{"River": "Exe"}]}'), HINTS)
    assert unread.load().text("river").tolist() == ["Exe"]
