"""The WSGI entry point, for gunicorn and `dfop serve`."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dfopweb.settings")
application = get_wsgi_application()
