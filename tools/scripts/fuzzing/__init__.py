"""What `make fuzz`, `make corpus`, `make coverage` and `make mutants` run."""
