"""Files that ship with Lotsmith."""
