"""The experiments of the papers that Gateside builds on, on days made to their descriptions."""
