"""The posterior file, which ``docs/posterior-file.md`` describes.

``layout`` says what a file holds, ``netcdf`` reads and writes it, ``inspection`` first decides
whether it is safe to read, and ``migrations`` brings an earlier format up to date.
"""
