"""Branch and price for fixed-time tasks, after Tian, Li, Huang and Yuan (2022)."""
