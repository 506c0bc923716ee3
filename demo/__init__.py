"""A generated gallery on a loopback server, for `make run`, the tests and the benchmarks."""
