"""Anyone's table, read by accounting for each of its columns.

``assigning`` gives each column a role from its title and first cells, helped by ``timing`` for
dates and ``wide`` for a column per hour or year. ``screening`` then drops the rows that are not
valid ozone, and ``unit`` and ``sites`` settle what their names say. ``tidy`` reads years, and
``dated`` days and hours. ``repeats`` finds the column that tells two values for one time apart.
"""
