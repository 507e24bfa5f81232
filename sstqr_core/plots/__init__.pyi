from .chart_layers import (
    band_layers as band_layers,
    measurement_layer as measurement_layer,
    rule_layer as rule_layer,
)
from .colours import (
    COLOURS as COLOURS,
    CONTOUR_COLOUR as CONTOUR_COLOUR,
    VEIL_COLOUR as VEIL_COLOUR,
    palette_of as palette_of,
)
from .figures import history as history, map as map, quantile_curve as quantile_curve
from .map_layers import (
    MapLayers as MapLayers,
    mask_polygons as mask_polygons,
    polygons_of as polygons_of,
)
from .rendering import (
    bokeh_renderers as bokeh_renderers,
    chart_on as chart_on,
    colour_bar as colour_bar,
    map_axes as map_axes,
)
