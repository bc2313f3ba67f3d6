"""A tender: its usual variations, why each line went where it did, and what would change that."""
