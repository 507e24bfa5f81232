"""What `fit`, `with_observations` and `predict` require of a pandas table, whoever made it.

``table`` checks the observations, ``labels`` finds what they say they are, ``screening`` finds the
rows that they disown, ``sites`` knows one monitor under its many spellings, and ``dtypes`` makes
plain values of pandas' kinds of column.
"""
