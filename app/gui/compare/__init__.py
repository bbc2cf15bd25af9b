"""The Compare tab: kept scenarios and offers beside the plan on screen."""
