"""Pictures as plain data, with no matplotlib. `plots` paints them, and so do the labs' widgets."""
