"""The scheduler under bpm-exact and bpm-lns: which strategy works next, on which horizon, and on which thread."""
