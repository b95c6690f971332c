"""Running the SAT and SMT solvers, and stopping them in time."""
