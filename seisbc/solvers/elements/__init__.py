"""Finite-element limit analysis of a strip.

Lengths are in footing widths and stresses in kPa. x runs towards the toe and z down. A stress is
(σxx, σzz, τxz), with compression positive.
"""
