"""What a plan achieves: figures, service levels and charts."""
