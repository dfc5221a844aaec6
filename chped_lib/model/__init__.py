"""What is being solved: the paper's eqs. 1 to 12, and the audit that judges a dispatch."""
