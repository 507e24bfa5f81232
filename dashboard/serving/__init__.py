"""Starting a server, logging in, and what each visitor may do."""
