"""What the paper publishes and claims, and how a measurement is held against it.

Both the sweep and the report use this, so it imports nothing but the standard library.
"""
