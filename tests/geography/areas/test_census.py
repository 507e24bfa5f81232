import numpy as np
import pytest
import shapely

from sstqr_core.geography import Area, areas_of, areas_on, find_area, find_region, sample


def test_counties_add_up_to_the_census():
    states = {area.code: area.people for area in areas_of("state")}
    assert sum(area.people for area in areas_of("county")) == sum(states.values())
    assert find_area("NATION-us").people == pytest.approx(331_449_281, rel=0.01)
    assert find_area("county-48201").people == pytest.approx(4_731_145, rel=0.01)
    assert len(areas_on(find_region("conus"), "state")) == 49


def test_a_state_has_the_same_people_as_a_polygon_of_it():
    colorado = find_area("state-08")
    drawn = sample([Area("polygon", "1", "", polygon=colorado.outline)], find_region("conus"))
    assert drawn.population[0] == pytest.approx(colorado.people, rel=0.002)


def test_land_is_weighted_evenly():
    region, box = find_region("conus"), shapely.box(-108, 38, -103, 40.5).segmentize(0.1)
    samples = sample([Area("polygon", "1", "", polygon=box)], region, by_land=True)
    centre = region.projection.project(box).centroid.coords[0]
    assert np.linalg.norm(samples.weights @ samples.xy - centre) < 2_000
