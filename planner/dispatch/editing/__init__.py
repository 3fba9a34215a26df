"""Changing a plan by hand: a verdict in, and a judged proposal out."""
