"""What goes beyond the paper: one file for each ingredient, and the loop that uses them."""
