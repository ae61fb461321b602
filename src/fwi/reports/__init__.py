"""What people read: terminal text, tables, pages and plots."""
