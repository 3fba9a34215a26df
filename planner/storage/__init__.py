"""Our own files: projects, rules, migrations, limits, and writing all or nothing."""
