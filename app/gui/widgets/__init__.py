"""Parts that every tab uses, and how they write numbers and messages."""
