"""The route `compare`, which leads on to Compare in What if. A new server looks for this file."""

if __name__ == "__main__":
    from pages.ui.shell import main

    main()
