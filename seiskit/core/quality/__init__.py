"""Judging each trace against its neighbours: which are dead, weak, noisy or reversed."""
