"""The Demand tab, and the preview of a file that is being opened."""
