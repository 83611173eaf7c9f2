"""Fits the networks of `pulsecore.judge`, and scores them on records that they have not seen."""
