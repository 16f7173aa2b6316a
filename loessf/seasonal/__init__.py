"""STL: a series as a trend, seasons and a remainder."""
