"""From hours to days to years.

``pooling`` collects the measurements that ``layouts.daily`` reads from all files. It has ``hourly``
make daily maxima of any hours, and then summarises each site's valid days by year.
"""
