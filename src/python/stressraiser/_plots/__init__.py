"""The design chart, and the sketches of shapes. matplotlib is an optional extra."""
