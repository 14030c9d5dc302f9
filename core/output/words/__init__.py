"""Figures, sentences and tables for people."""
