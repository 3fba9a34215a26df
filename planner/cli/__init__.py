"""The command line. Each verb loads what it needs only when it runs."""
