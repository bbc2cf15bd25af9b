"""The manual. It is installed as `lotsmith.manual`, for the window's Help."""
