"""GO and NO-GO gauges, designed from the limits of the part that they check."""
