"""The study: its design, running it, the store of results, and the tables made from them."""
