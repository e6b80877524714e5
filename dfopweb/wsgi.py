"""The WSGI entry point, for gunicorn and `dfop serve`."""

import gc
import os

from django.core.wsgi import get_wsgi_application

from dfopweb.chunked import with_body_length

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dfopweb.settings")
application = with_body_length(get_wsgi_application())

# At the usual 700, half the time to read a large design goes on rescanning it for cycles.
gc.set_threshold(50_000)
