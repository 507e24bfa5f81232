"""The library's layers as Bokeh figures, and the values that a browser fills them with.

A figure is built once, and holds nothing of a view. The served page and the offline one share all.
"""
