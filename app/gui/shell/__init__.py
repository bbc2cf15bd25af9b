"""The frame of the window: its menus, bars and pages."""
