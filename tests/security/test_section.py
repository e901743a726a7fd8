import pytest

from gkg_mcp.catalog.graph_file.reading import read_graph_file
from gkg_mcp.errors import GraphFileError
from tests.security.gates import graph_file

SECRET_ENV = "secret_env: A"


@pytest.mark.parametrize(
    ("key", "authorizer", "said"),
    [
        ("", None, ":2: `jwt` needs exactly one of"),
        ("secret_env: A, public_key_file: a", None, ":2: `jwt` needs exactly one of"),
        ("secret: s3cret", None, ":2: `secret` is not a key here. Did you mean `secret_env`?"),
        ("secret_env: s3cret+/=", None, "must be the name of an environment variable"),
        ("jwks_url: 'http://id.example.com/keys'", None, "must use https"),
        ("jwks_url: 'file:///keys'", None, "must be a URL"),
        (SECRET_ENV, "", ":3: `authorizer` has no value"),
        (SECRET_ENV, "{}", ":3: `authorizer` needs exactly one of"),
        (SECRET_ENV, "{policy: p.yaml, x-note: a}", "`x-note` is not a key here"),
        (SECRET_ENV, "{url: 'https://me:s3cret@app.example.com'}", "no user or password"),
        (SECRET_ENV, "{url: 'https://app.example.com:port'}", "must be a URL"),
        (SECRET_ENV, "{url: 'https://app.example.com', timeout: nan}", "`timeout` must"),
        (SECRET_ENV, "{policy: p.yaml}\n  authoriser: {}", ":4: `authoriser` is not a key"),
    ],
)
def test_a_doubtful_section_is_an_error_that_shows_no_secret(tmp_path, key, authorizer, said):
    with pytest.raises(GraphFileError) as raised:
        read_graph_file(graph_file(tmp_path, key, authorizer))
    assert said in str(raised.value)
    assert "s3cret" not in str(raised.value)
