"""Companies or zones that have their own hourly load: each is forecast as a system, and the system is their sum."""
