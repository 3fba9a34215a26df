"""Min-cost flow for days on which the escort stays, after Gulotta, Kane and Spann (2006)."""
