"""The Second Source dashboard. Start it with `streamlit run app.py`."""

if __name__ == "__main__":
    from pages.ui.shell import main

    main()
