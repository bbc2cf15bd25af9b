"""Step 1: select the branches, sizes and colours to plan, and find those that the terms name."""
