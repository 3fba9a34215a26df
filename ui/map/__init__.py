"""Drawing an airport on screen or paper."""
