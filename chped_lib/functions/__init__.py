"""Any function with bounds as a space to search, and some classics to try a swarm on."""
