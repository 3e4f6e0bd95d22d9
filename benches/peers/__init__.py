"""ccopt side by side with the usual ways to handle a chance constraint in Python."""
