"""One reader for each layout of file: a table in, rows of sites and years out.

``recognition`` chooses a layout by a table's columns. ``epa/`` holds EPA's layouts, whose columns
are fixed. ``own/`` reads any other table by working out what each column is, and ``networks/`` adds
what some publishers leave unsaid. ``stations`` reads lists of positions, and ``filters`` keeps the
rows that the caller chose. Days and hours go on to ``daily.pooling``.

To add a layout, write a module with ``matches(keys)`` and ``read(table, request, account)``, in a
folder for its publisher, and list it in ``recognition``. ``site_years`` says what ``read`` returns.
"""
