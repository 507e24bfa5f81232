"""From hours to days to years.

``steps`` decides whether a table's rows are days, hours or finer, and has ``clocks`` bring them to
standard time. ``pooling`` collects the days and hours of all files. It has ``hourly`` make daily
maxima of any hours, and then summarises each site's valid days by year.
"""
