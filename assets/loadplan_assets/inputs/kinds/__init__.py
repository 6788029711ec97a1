"""What each input means: its own layouts, checks and repairs."""
