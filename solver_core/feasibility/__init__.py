"""Whether any plan meets the total and the quotas, decided from lot sizes without a search."""
