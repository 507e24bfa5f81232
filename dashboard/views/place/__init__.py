"""The selected place: its search box, verdict, numbers and charts."""
