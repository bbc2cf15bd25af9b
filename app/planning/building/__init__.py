"""Step 3: build the solver's problem from the selected demand and the complete terms."""
