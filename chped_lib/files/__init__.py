"""Reading plants, and finding and copying the files that come with the kit."""
