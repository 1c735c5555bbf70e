"""Hides a checker of web addresses from jsonschema, which does without it.

Loading it takes two seconds in every process that imports nbformat or starts a Jupyter server.
"""

raise ImportError("The tests leave this module out.")
