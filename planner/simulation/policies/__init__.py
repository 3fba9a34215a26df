"""Ways to run a day. Each hears the news as it comes, and gives workers their legs."""
