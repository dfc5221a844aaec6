"""How a swarm solves it: the paper's eqs. 17 to 24, the one loop, and the constraints."""
