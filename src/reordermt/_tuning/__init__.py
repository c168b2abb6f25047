"""Fitting feature weights to a dev set."""
