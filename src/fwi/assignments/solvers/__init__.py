"""Planning for assignments. Imported only when a plan is made."""
