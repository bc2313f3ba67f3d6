"""Where each table is."""
