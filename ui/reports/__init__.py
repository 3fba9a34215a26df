"""Printable PDFs, and the ways to export."""
