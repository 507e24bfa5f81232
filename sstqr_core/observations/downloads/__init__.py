"""Downloads of EPA's AirData annual files.

``download`` fetches a year, ``archive`` checks that it is the file that it claims to be, and only
then does it enter the folder that ``cache`` names and lists. ``connection`` knows proxies and
certificates.
"""
