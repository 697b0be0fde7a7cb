"""Pictures of results. matplotlib is an optional extra."""
