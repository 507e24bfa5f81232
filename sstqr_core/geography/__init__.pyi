from .areas.census import (
    AREA_KINDS as AREA_KINDS,
    Area as Area,
    areas_of as areas_of,
    areas_on as areas_on,
    find_area as find_area,
)
from .areas.geojson import read_polygons as read_polygons
from .areas.samples import Samples as Samples, sample as sample
from .atlas import all_places as all_places, outlines as outlines, small_places as small_places
from .basemap import Basemap as Basemap
from .covariates import covariate_rasters as covariate_rasters
from .features import borders as borders, places as places
from .grid import Grid as Grid, coarse_mesh as coarse_mesh
from .named import (
    CALIFORNIA_REGIONS as CALIFORNIA_REGIONS,
    CLIMATE_REGIONS as CLIMATE_REGIONS,
    STATE_CODES as STATE_CODES,
    find_region as find_region,
    outline_in as outline_in,
    regions_within as regions_within,
)
from .projection import Projection as Projection
from .region import Region as Region
from .spots import Spot as Spot, Spots as Spots
