"""What one cell says: a name, a number, a date, a period or a header's words."""
