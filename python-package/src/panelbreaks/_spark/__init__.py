"""Fits PySpark frames where they are. Nothing here is imported until one is passed."""
