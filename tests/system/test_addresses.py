"""Trusted origins, and the certificate of a Redis behind TLS."""

import subprocess
from contextlib import suppress

import kombu
import psutil
import pytest
from kombu.exceptions import OperationalError

from dfopweb.addresses import checking_certificates, origin
from optimizer.errors import InputError
from tests.installation import free_port, kill_tree, wait_for
from tests.servers import ON_SERVICES


def test_an_origin_is_written_as_browsers_write_it():
    assert origin(" HTTPS://Dfop.example:443/") == "https://dfop.example"
    assert origin("http://[::1]:8080") == "http://[::1]:8080"


@pytest.mark.parametrize("address", ["dfop.example", "ftp://a", "https://", "https://a/dfop"])
def test_what_is_no_origin_is_named(address):
    with pytest.raises(InputError, match=f"DFOP_TRUSTED_ORIGINS: '{address}'"):
        origin(address)


@pytest.mark.parametrize("option", ["ssl_cert_reqs=yes", "ssl_ca_certs=absent.pem"])
def test_a_wrong_tls_option_is_named(option):
    with pytest.raises(InputError, match=f"REDIS_URL: {option.partition('=')[0]}"):
        checking_certificates(f"rediss://localhost/0?{option}")


@pytest.mark.skipif(not ON_SERVICES, reason="needs Redis: set DFOP_TEST_SERVICES=1")
def test_the_certificate_of_redis_is_checked(tmp_path):
    certificate, key, port = tmp_path / "ca.pem", tmp_path / "key.pem", free_port()
    make = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=test -addext"
    files = ["-out", certificate, "-keyout", key]
    subprocess.run([*make.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    files = ["--tls-cert-file", certificate, "--tls-key-file", key]
    server = psutil.Popen([*serve.split(), *files], cwd=tmp_path, stdout=subprocess.DEVNULL)

    def connect(host, query=""):
        url = checking_certificates(f"rediss://{host}:{port}/0{query}")
        with kombu.Connection(url) as connection:
            return connection.ensure_connection(max_retries=0)

    def answers():
        with suppress(OperationalError):
            return connect("127.0.0.1", "?ssl_cert_reqs=none")

    try:
        wait_for(answers, "Redis")
        assert connect("127.0.0.1", f"?ssl_ca_certs={certificate}")
        with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
            connect("127.0.0.1")
        with pytest.raises(OperationalError, match="Hostname mismatch"):
            connect("localhost", f"?ssl_ca_certs={certificate}")
    finally:
        kill_tree(server)
