"""One class for each drawing tool. One gesture is one undo step."""
