"""Private. Fitting, the questions put to a fit, and the file that holds it.

``draws`` evaluates a fit on plain arrays and ``posterior`` labels the answers. ``layout`` says what
a file holds, ``storage`` reads and writes it, and ``inspection`` first decides whether it may.
"""
