"""What people do. Each action checks, writes and appends to the audit trail in one transaction."""
