"""Opening, keeping and exporting files."""
