"""The route `rules`, which leads on to the rules in Settings. A new server looks for this file."""

if __name__ == "__main__":
    from pages.ui.shell import main

    main()
