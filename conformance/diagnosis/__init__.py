"""Naming the mistakes behind a result: simulate what a program may do, and search for what it does."""
