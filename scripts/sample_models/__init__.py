"""The sample models, a module each, and the geometry and file writers that they share."""
