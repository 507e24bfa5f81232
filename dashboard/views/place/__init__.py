"""The selected place: its search box, numbers and charts."""
