"""The problem as the kernels read it: the compiled rules, the checker, and the classes that the rules leave."""
