"""One small module a tool, and the runner that they share."""

import gc
import os
import sys

# No tool gains from threaded BLAS, and starting its threads is a large part of importing numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Loading makes many objects and no garbage. At the usual threshold, collecting takes a tenth of the start-up.
gc.set_threshold(50_000)

# Ctrl-C while a tool is still loading, before the runner takes over the signals, shows no traceback.
_report = sys.excepthook
sys.excepthook = lambda kind, error, trace: None if kind is KeyboardInterrupt else _report(kind, error, trace)
