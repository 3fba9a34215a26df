"""The Lists workspace: tables, rules and loading."""
