"""What each table and paper holds."""
