"""The Python that the labs share. The JavaScript and CSS are in `labs/web`."""
