"""Ways to run a day. Each learns of requests and updates as they come, and gives workers their legs."""
