"""How many staff a day needs, and which shifts: every answer is judged by the same simulated days."""
