"""What a buyer keeps: articles with their terms and scenarios, lot-type sets, and settings."""
