"""Demand to come, from the demand that was. docs/forecasts.md describes the method."""
