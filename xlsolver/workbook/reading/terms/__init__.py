"""From the tables to a Problem."""
