"""What is stored, and what follows from it: plans, a part's standing, a lot's state and equipment's history."""
