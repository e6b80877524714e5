"""The addresses that an operator gives, checked and put as the libraries need them."""

from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from optimizer.errors import InputError

_USUAL_PORTS = {"http": ":80", "https": ":443"}
_CERTIFICATE_RULES = ("required", "optional", "none")


def origin(address: str) -> str:
    """As a browser writes it in the `Origin` header, which Django compares letter by letter."""
    scheme, _, host = address.strip().lower().removesuffix("/").partition("://")
    if scheme not in _USUAL_PORTS or not host or any(mark in host for mark in "/?#@ "):
        raise InputError(
            f"DFOP_TRUSTED_ORIGINS: {address!r} is no origin. Give a scheme, a host and "
            "any port, as in https://dfop.example:8443."
        )
    return f"{scheme}://{host.removesuffix(_USUAL_PORTS[scheme])}"


def checking_certificates(redis_url: str) -> str:
    """Left alone, Celery takes any certificate from a `rediss://` server."""
    if urlsplit(redis_url).scheme != "rediss":
        return redis_url
    address, _, query = redis_url.partition("?")
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(query))
    rule = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if rule not in _CERTIFICATE_RULES:
        raise InputError(
            f"REDIS_URL: ssl_cert_reqs is {options['ssl_cert_reqs']!r}; "
            "it must be required, or none to check no certificate."
        )
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not Path(options[name]).is_file():
            raise InputError(f"REDIS_URL: {name} names {options[name]!r}, which is no file.")
    options["ssl_cert_reqs"] = rule
    options.setdefault("ssl_check_hostname", "false" if rule == "none" else "true")
    return f"{address}?{urlencode(options)}"
