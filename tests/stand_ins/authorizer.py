"""A stand-in for an application's authorization service, on loopback.

with authorizer_service({"alice": {"Project": [2]}}) as service:
    ...  # Name `service.url` in a graph file, then look at `service.requests`.
"""

from tests.stand_ins.json_service import Service, serving


def authorizer_service(denied: dict[str, dict[str, list]] | None = None):
    """It allows all but `denied`, which a test may change as it goes."""

    def answer(request):
        hidden = (denied or {}).get(request["subject"], {})
        allowed = {
            check["entity"]: [i for i in check["ids"] if i not in hidden.get(check["entity"], ())]
            for check in request["checks"]
        }
        return {"allowed": allowed}

    return serving(Service(), answer)
