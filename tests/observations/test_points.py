import pytest

from sstqr_core import SSTQRError, SSTQRWarning
from sstqr_core.observations import read_points


def test_points_keep_their_order(save):
    points = read_points(save("Year;Latitude;LON;site\n2015,5;34;-118,5;69010001\n2010;0;0;\n"))
    assert points.to_numpy().tolist() == [[-118.5, 34, 2015.5, "06-901-0001"], [0, 0, 2010, ""]]


@pytest.mark.parametrize("row", ["1,,2015", "1,95,2015", "1,x,2015", "east,,", "1,2"])
def test_a_bad_point_names_its_line(save, row):
    with pytest.raises(SSTQRError, match="line 3"):
        read_points(save(f"lon,lat,year\n1,2,2015\n{row}\n3,4,2015\n"))


def test_text_below_the_points_is_skipped_aloud(save):
    with pytest.warns(SSTQRWarning, match="line 3"):
        assert len(read_points(save("lon,lat,year\n1,2,2015\nOur schools,,\n"))) == 1
