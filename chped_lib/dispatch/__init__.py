"""Where plant and swarm meet: a plant as a space to search, and the ways to stay feasible."""
