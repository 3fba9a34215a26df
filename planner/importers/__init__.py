"""Other people's files: sheets, lists, messages, maps, and the folders that hold a day of them."""
