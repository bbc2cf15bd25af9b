"""The Season tab: all the articles of the project at once."""
