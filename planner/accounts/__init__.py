"""Signing in, tokens and members."""
