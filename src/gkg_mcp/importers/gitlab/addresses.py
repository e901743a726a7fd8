"""The server, projects and groups that the user names."""

from urllib.parse import urlsplit

from gkg_mcp.errors import Code, GkgError


def server_url(url: str) -> str:
    """An address is not repeated in an error, since it may hold a password."""
    url = url.strip() if "://" in url else f"https://{url.strip()}"
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid or parts.query or parts.fragment or "@" in url or " " in url:
        message = (
            "Give GitLab's address alone, such as https://gitlab.example.com. "
            "The token goes in GITLAB_TOKEN."
        )
        raise GkgError.of(Code.INVALID_SETTING, message, "--url")
    return url.rstrip("/").removesuffix("/api/v4")


def full_path(target: str, url: str) -> str:
    """`acme/web`, from itself or from the address of one of its pages on the server at `url`."""
    path = target.strip()
    if path.startswith(f"{url}/"):
        path = urlsplit(path.removeprefix(url)).path.partition("/-/")[0].removeprefix("/groups/")
    path = path.strip("/").removesuffix(".git")
    if not path.strip(".") or any(mark in path for mark in ":@?"):
        message = (
            f"Name a project or group on {url} by its path, such as acme/web. "
            "For another server, give --url."
        )
        raise GkgError.of(Code.INVALID_SETTING, message, "PROJECT_OR_GROUP")
    return path
