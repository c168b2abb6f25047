"""Tables of rules and phrases, and the features that every table has."""
