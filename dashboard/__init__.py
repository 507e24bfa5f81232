"""The SSTQR page and the `sstqr` command. Every module here is private."""
