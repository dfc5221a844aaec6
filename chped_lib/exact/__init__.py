"""The proved optimum, from the SCIP solver, which is loaded only when it is first needed."""
