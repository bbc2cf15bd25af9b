"""Demand and terms in, a result out: the one path that the window and the command line share."""
