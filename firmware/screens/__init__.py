"""What flows are made of: the canvas, fonts, widgets, the live view and the pages of a result."""
