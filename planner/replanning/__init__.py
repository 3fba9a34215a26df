"""Planning again once people have been told: change only what is worth it, and say who must hear of it."""
