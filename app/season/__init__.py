"""Many articles at once: the season sheet, the jobs that plan it, and its overview."""
