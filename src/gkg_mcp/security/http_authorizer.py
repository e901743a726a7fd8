"""The authorizer that asks an HTTP service."""

import logging
import os
import re
from collections.abc import Iterator, Sequence

from gkg_mcp.catalog.graph_file.security_section import AuthorizerSection
from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.errors import Code, GkgError
from gkg_mcp.response.model import Key
from gkg_mcp.response.node_key_text import key_text
from gkg_mcp.security.authorizer import Check, unavailable
from gkg_mcp.security.context import SecurityContext
from gkg_mcp.security.json_http_client import Endpoint, NoAnswer

log = logging.getLogger(__name__)


class AuthorizerService:
    """No decision outlasts its call, so a permission that is taken away is gone at once."""

    def __init__(self, section: AuthorizerSection) -> None:
        self._section = section
        self._endpoint = Endpoint(section.url or "", _credentials(section))

    def allowed(
        self, caller: SecurityContext, checks: Sequence[Check], deadline: Deadline
    ) -> dict[str, set[Key]]:
        allowed: dict[str, set[Key]] = {check.entity: set() for check in checks}
        try:
            for batch in _batches(checks, self._section.batch_size):
                request = {"subject": caller.subject, "checks": list(map(_as_json, batch))}
                answer = self._endpoint.ask(self._section.timeout, request, deadline)
                for check in batch:
                    listed = _listed(answer, check.entity)
                    allowed[check.entity] |= {key for key in check.keys if key_text(key) in listed}
        except NoAnswer as error:
            log.warning("The authorizer did not decide: %s.", error)
            deadline.check()
            raise unavailable() from None
        return allowed


def _credentials(section: AuthorizerSection) -> dict[str, str]:
    if section.token_env is None:
        return {}
    token = os.environ.get(section.token_env, "").strip()
    if not re.fullmatch(r"[!-~]+", token):
        message = "Set the variable that `token_env` names to a token: ASCII, with no spaces."
        raise GkgError.of(Code.INVALID_SETTING, message, section.at("token_env"))
    return {"Authorization": f"Bearer {token}"}


def _batches(checks: Sequence[Check], size: int) -> Iterator[list[Check]]:
    batch, room = [], size
    for check in checks:
        done = 0
        while keys := check.keys[done : done + room]:
            batch.append(Check(check.entity, check.ability, keys))
            done, room = done + len(keys), room - len(keys)
            if not room:
                yield batch
                batch, room = [], size
    if batch:
        yield batch


def _as_json(check: Check) -> dict[str, object]:
    ids = [key_text(key) if isinstance(key, tuple) else key for key in check.keys]
    return {"entity": check.entity, "ability": check.ability, "ids": ids}


def _listed(answer: object, entity: str) -> set[str]:
    """The ids as text, since a service may give 7 back as "7"."""
    allowed = answer.get("allowed") if isinstance(answer, dict) else None
    if not isinstance(allowed, dict):
        raise NoAnswer('the answer has no "allowed" object')
    ids = allowed.get(entity)
    if ids is None:
        return set()
    if not isinstance(ids, list) or any(type(one) not in (int, str) for one in ids):
        raise NoAnswer(f'"allowed" must give {entity} a list of whole numbers or texts')
    return set(map(str, ids))
