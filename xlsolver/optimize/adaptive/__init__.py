"""Method adaptive: suppliers and delivery periods from certain stand-ins, then levels by simulation."""
