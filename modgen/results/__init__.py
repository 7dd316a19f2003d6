"""Results: the data, the files they are kept in, and their comparison."""
