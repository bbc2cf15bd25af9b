"""What the views watch: the open project, and the plans that follow it."""
