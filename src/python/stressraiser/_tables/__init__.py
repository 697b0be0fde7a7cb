"""Tables as people save them: one reader and one set of writers for every command."""
