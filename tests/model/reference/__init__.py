"""The rules of docs/checks.md by brute force: every motion is sampled each centimetre and handed to Shapely."""
