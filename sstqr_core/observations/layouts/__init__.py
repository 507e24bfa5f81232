"""One reader for each layout of file: a table in, rows of sites and years out.

``recognition`` chooses a layout by a table's columns. ``epa/`` holds EPA's yearly layouts, and
``tidy`` reads a user's yearly table. ``daily`` reads days and hours, EPA's or a user's, and hands
them to ``daily.pooling``. ``user_tables`` works out the columns and the unit of a user's table.

To add a layout, write a module with ``matches(keys)`` and ``read(table, request, account)``, in a
folder for its publisher, and list it in ``recognition``. ``site_years`` says what ``read`` returns.
"""
