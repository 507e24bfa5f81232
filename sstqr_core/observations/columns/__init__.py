"""What a column means, in any layout.

``titles`` turns a title into a key, such as ``lon``, by which the rest of the code knows the
column, and ``roles`` knows the titles that people use. ``fields`` turns cells into checked sites,
positions, years and ppb. ``dates``, ``units``, ``pollutants``, ``statistics`` and ``validity`` each
read the words for one thing that a file can say of a value.
"""
