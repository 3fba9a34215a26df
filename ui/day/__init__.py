"""The Day workspace: the live map, playback and the inspector."""
