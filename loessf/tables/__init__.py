"""Reading and writing people's files. Nothing here is about loess."""
