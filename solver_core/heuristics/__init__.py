"""Good plans without a proof."""
