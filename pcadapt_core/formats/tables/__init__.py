"""Tables of individuals, and the tables that we write."""
