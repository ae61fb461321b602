"""Planning for panels. Imported only when a plan is made."""
