"""What `make compat` runs."""
