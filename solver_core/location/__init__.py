"""Facility location on a plain cost matrix, by the product's search and by the papers' methods."""
