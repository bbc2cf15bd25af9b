"""The panel of terms, and the fields that it is made of."""
