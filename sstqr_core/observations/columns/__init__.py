"""What a column means, in any layout.

``titles`` turns a title into a key, such as ``lon``, by which the rest of the code knows the
column. ``fields`` then turns cells into checked sites, positions, years and ppb, with the help of
``units``, and ``dates`` turns them into days and hours.
"""
