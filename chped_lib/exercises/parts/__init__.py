"""What the lessons' exercises share: the kinds of judge, and the reading of an answer."""
