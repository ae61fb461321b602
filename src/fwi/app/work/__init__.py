"""What worker processes do for the app. Each function takes and gives plain data, and may take long."""
