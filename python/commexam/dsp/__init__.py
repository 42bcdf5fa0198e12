"""Filters, mixers and resamplers that the other packages share. Nothing here is public."""
