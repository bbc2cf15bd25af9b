"""One module for each block of figures in docs/performance.md."""
