"""The player, controls and views that labs are made of. They know no model. Internal."""
