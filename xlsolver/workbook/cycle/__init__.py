"""What follows a Solve: purchase orders for the suppliers, and a workbook for the next period."""
