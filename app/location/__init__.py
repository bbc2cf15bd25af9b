"""`lotsmith locate`: the location benchmarks on which the methods are checked."""
