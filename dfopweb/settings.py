"""Settings, all from the environment. `docs/deployment.md` lists the variables."""

import sqlite3
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
import psutil
from csp.constants import NONE, SELF
from django.http.request import split_domain_port

from dfopweb.addresses import checking_certificates, origin
from dfopweb.datadir import data_dir, secret_key
from planner import limits

env = environ.Env()
BASE_DIR = Path(__file__).resolve().parent.parent
DATA_DIR = data_dir()
VERSION = version("dfop")

DEBUG = env.bool("DFOP_DEBUG", False)
SECRET_KEY = env.str("DFOP_SECRET_KEY", "") or secret_key(DATA_DIR)
CSRF_TRUSTED_ORIGINS = [
    origin(address) for address in env.list("DFOP_TRUSTED_ORIGINS", default=[]) if address.strip()
]
# Health checks come by loopback, whatever the public name.
ALLOWED_HOSTS = [
    *(host.strip() for host in env.list("DFOP_ALLOWED_HOSTS", default=[])),
    *(split_domain_port(urlsplit(url).netloc.lstrip("*"))[0] for url in CSRF_TRUSTED_ORIGINS),
    *("localhost", "127.0.0.1", "[::1]"),
]

INSTALLED_APPS = [
    "dfopweb",
    "planner",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "planner.middleware.refuse_large_bodies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "planner.accounts.roles.ViewersOnlyRead",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "dfopweb.urls"
WSGI_APPLICATION = "dfopweb.wsgi.application"
TIME_ZONE = env.str("DFOP_TIME_ZONE", "UTC")
USE_I18N = False

# A checkout has templates/ and static/ at the top; the wheel carries them inside the dfopweb app.
IN_CHECKOUT = (BASE_DIR / "manage.py").exists()
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"] if IN_CHECKOUT else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["planner.templatetags.pages"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "planner.health.page_context",
                "planner.accounts.roles.page_context",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS: list[Any] = [BASE_DIR / "static"] if IN_CHECKOUT else []
WHITENOISE_USE_FINDERS = True  # Served from the installed packages: nothing to collect.

# The database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if env.str("DATABASE_URL", ""):
    database = env.db_url("DATABASE_URL")
else:
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "dfop.db"}
if database["ENGINE"].endswith("sqlite3"):
    # Without IMMEDIATE, a transaction that reads and then writes fails instead of waiting.
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
    database["TEST"] = {"NAME": DATA_DIR / "test.db"}
else:
    database["OPTIONS"] = {"connect_timeout": 5, **database.get("OPTIONS", {})}
DATABASES = {"default": {**database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}

# The broker. The database owns the truth about runs, so Celery need not acknowledge, retry or
# remember anything: see planner/jobs/__init__.py.

if env.str("REDIS_URL", ""):
    CELERY_BROKER_URL = checking_certificates(env.str("REDIS_URL"))
    # Without time-outs, a call to a frozen Redis never returns.
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
        "socket_timeout": 3,
        "socket_connect_timeout": 2,
        "max_retries": 0,
    }
else:
    from sqlalchemy.pool import NullPool  # Slow to import, and of no use with Redis.

    # The path stays out of the URL, where `;`, `?` and `%` would mean something else.
    CELERY_BROKER_URL = "sqla+sqlite:///broker.db"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "creator": partial(
            sqlite3.connect, DATA_DIR / "broker.db", timeout=3, check_same_thread=False
        ),
        "poolclass": NullPool,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "dfop"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_POOL = "solo"  # Each solve has a process of its own anyway.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_REDIRECT_STDOUTS = False

DFOP_STALE_AFTER_S = env.float("DFOP_STALE_AFTER_S", 30)
DFOP_SOLVE_MEMORY_MB = env.int("DFOP_SOLVE_MEMORY_MB", psutil.virtual_memory().total * 3 // 4 >> 20)

# Accounts and safety

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "planner.accounts.roles.MemberBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{check}Validator"}
    for check in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "sign-in"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.BODY_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5 * (limits.LINKS + limits.NODES)  # The editor's rows.

if env.bool("DFOP_BEHIND_TLS", False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = env.bool("DFOP_HSTS_PRELOAD", False)
    if not SECURE_HSTS_PRELOAD:  # Django advises it, but it takes months to undo.
        SILENCED_SYSTEM_CHECKS = ["security.W021"]

# The API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "planner.api.policies.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "rest_framework.permissions.IsAuthenticated",
        "planner.api.policies.ViewersOnlyRead",
    ],
    # Counted in each web process's memory, so that no call depends on Redis.
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{limits.API_CALLS_PER_MINUTE}/minute"},
    "DEFAULT_PARSER_CLASSES": ["planner.api.policies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "planner.api.policies.OneAnswer",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "planner.api.policies.Pagination",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "planner.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "planner.api.errors.handle",
    "UNICODE_JSON": False,  # An error may quote input that is not valid Unicode.
}
SPECTACULAR_SETTINGS = {
    "TITLE": "DFOP API",
    "DESCRIPTION": "Import a topology, add a demand set, start a run and fetch its design.",
    "VERSION": VERSION,
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "POSTPROCESSING_HOOKS": ["planner.api.schema.add_errors"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Deep links would stand inside buttons, where a screen reader cannot reach them.
    "SWAGGER_UI_SETTINGS": {"deepLinking": False, "defaultModelsExpandDepth": -1},
    "TAGS": [
        {"name": name}
        for name in ("topologies", "demand-sets", "drawings", "runs", "studies", "projects")
    ],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.security.csrf": {"level": "WARNING"},
        "planner": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}
