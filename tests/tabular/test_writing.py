import io

import pandas as pd
import pytest
from hypothesis import given, strategies as st

from sstqr_core.tabular.writing import write_csv
from tests.observations.samples import (
    HEADER,
    round_trip,
)


def test_formulas_stay_text():
    stream = io.StringIO()
    write_csv(pd.DataFrame({"=a": ["=1+1", "@x", "-2+3"], "lon": -1.5}), stream)
    assert stream.getvalue() == "'=a,lon\n'=1+1,-1.5\n'@x,-1.5\n'-2+3,-1.5\n"


@pytest.mark.slow
@given(st.text("='+-@\",;\n ñ1a", min_size=1, max_size=8).map(str.strip).filter(bool))
def test_any_text_is_read_back_unchanged(tmp_path_factory, text):
    frame = pd.DataFrame(
        [[text, 5.0, 50.0, 2020, 60.0, text]], columns=[*HEADER.split(","), "name"]
    )
    again = round_trip(frame, tmp_path_factory.getbasetemp())
    assert again[["site", "name"]].to_numpy().tolist() == [[text, text]]
