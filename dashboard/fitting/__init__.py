"""Reading and fitting for a visitor, in other processes. Nothing here needs Panel or Bokeh."""
