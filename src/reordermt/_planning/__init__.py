"""From a config to a plan: which artifacts it asks for, and what each is made from."""
