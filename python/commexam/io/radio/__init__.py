"""Radios, through GNU Radio's gr-soapy and gr-uhd."""
