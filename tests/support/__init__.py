"""What the tests share: drivers that work the kit as a reader does, and independent answers."""
