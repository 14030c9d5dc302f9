"""Recorded earthquakes and cyclones, replayed over sites."""
