"""Blocks for channels with ISI."""

from .equalizers import dfe_equalizer, equalizer, mlse_equalizer, mmse_equalizer, zf_equalizer
from .estimator import channel_estimator
from .partial_response import partial_response_decoder, partial_response_encoder
from .soft import bcjr_equalizer, sic_equalizer, turbo_equalizer

__all__ = [
    "bcjr_equalizer",
    "channel_estimator",
    "dfe_equalizer",
    "equalizer",
    "mlse_equalizer",
    "mmse_equalizer",
    "partial_response_decoder",
    "partial_response_encoder",
    "sic_equalizer",
    "turbo_equalizer",
    "zf_equalizer",
]
