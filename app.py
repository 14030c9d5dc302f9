"""The Second Source dashboard. Start it with `streamlit run app.py`."""

import streamlit as st

from pages.ui import request_guard

if __name__ == "__main__":  # each run of a page
    from pages.ui.shell import main

    main()
else:  # once, when the server starts
    app = st.App(__file__, middleware=request_guard.MIDDLEWARE, lifespan=request_guard.lifespan)
