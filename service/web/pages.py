"""The routes of the page at `/`."""

from flask import Blueprint

blueprint = Blueprint("web", __name__, static_folder="static", static_url_path="/page/static")
