"""Reading games, pools, owners and plans."""
