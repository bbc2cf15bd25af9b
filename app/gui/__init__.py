"""The window: views that watch a workspace, and workers that plan for it."""
