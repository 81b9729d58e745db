"""The words of an order, a drawing or a parts list, read as facts in any order."""
