"""The SSTQR page and the `sstqr` command. Only ``dashboard.notebook.Views`` is public."""
