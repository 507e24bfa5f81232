"""Starting a server, by ``sstqr serve`` or by plain ``panel serve``."""
