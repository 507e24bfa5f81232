"""The posterior file, which ``docs/posterior-file.md`` describes.

``layout`` says what a file holds, ``netcdf`` reads and writes it, and ``inspection`` first decides
whether it is safe to read.
"""
