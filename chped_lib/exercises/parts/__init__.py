"""What the lessons' exercises share: the kinds of exercise, and the reading of an answer."""
