"""What every layer shares: the error that users see, and the means to describe options."""
