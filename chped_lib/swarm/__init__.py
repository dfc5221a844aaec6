"""How a swarm searches: the paper's eqs. 17 to 24, and the one loop. It knows nothing of plants."""
