"""Reviewing an uploaded table before it is used.

`session.py` holds the files and the user's edits. `sheet.py`, `controls.py`, `findings.py` and `contents.py` turn the
reader's outcome into plain data, `review.py` hands that to assets/upload.js, and `confirming.py` opens or merges the
result. `page.py` puts these together for the Start page.
"""
