"""What the downloads of other networks leave unsaid, such as their clock.

Their tables are read like anyone's own. ``known`` tells them by their columns and lists their
conventions. ``airnow`` supplies missing headers, and ``ebas`` makes a table of a NASA Ames file.
"""
