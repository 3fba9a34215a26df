"""A day under way: the state that the facts give, the dispatcher that answers it, its orders, and edits by hand."""
