"""`lotsmith network`: which warehouse serves which branch."""
