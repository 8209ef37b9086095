"""UWB Array Lab. `python app.py --help` lists the commands; `app:server` is the WSGI entry."""

import sys

from commands.cli import main

if __name__ == "__main__":  # before Dash is loaded, which most commands can do without
    sys.exit(main())

from callbacks import new_app
from runtime.server import tune_process

app, _ = new_app()
server = app.server
tune_process()
