"""UWB Array Lab. `python app.py --help` lists the commands; `app:server` is the WSGI entry."""

import sys

from commands.cli import main

if __name__ == "__main__":  # before Dash is loaded, which most commands can do without
    sys.exit(main())

from dash import Dash

from callbacks import connect
from layouts.page import DASH_OPTIONS, page
from runtime.server import tune_process

app = Dash(__name__, **DASH_OPTIONS)
app.layout = page()
connect(app)
server = app.server
tune_process()
