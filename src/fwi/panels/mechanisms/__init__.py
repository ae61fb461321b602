"""What heads gives: parameters and checks. Permanent."""
