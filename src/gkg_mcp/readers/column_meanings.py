"""What a column's name says of its values, where the values alone leave a doubt."""

import re

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_KEY = re.compile(r"(?:\w+ )*(?:id|key|ref|fk|sk|uuid|guid)")
_CODE = re.compile(
    r"\b(?:zip|postal|plz|cep|fips|tel|fax|mobile|isbn|issn|ean|upc|gtin|sku|ssn|iban|pin|version)\b"
    r"|(?:code|phone|\b(?:cd|no|nr|number|account|card|serial|name|title|label|password))$"
    r"|\w{3}(?<!pa)id$"  # `userid`, but neither `bid` nor `prepaid`
)
_DATE = re.compile(
    r"(?<!up)(?<!candi)(?<!vali)date\b|\bdate|datum|fecha|birth|born|yyyymmdd"
    r"|(?:day|\b(?:due|dob|dt|at|on|since|until)|ed)$"
)
_REGION = re.compile(r"country|continent|region|nation|territory|market|\biso\b")


def names_a_key(name: str) -> bool:
    return bool(_KEY.fullmatch(_words(name)))


def names_a_code(name: str) -> bool:
    """Such as `zip` or `order_id`, whose digits are no amount."""
    return names_a_key(name) or bool(_CODE.search(_words(name)))


def names_a_date(name: str) -> bool:
    return not names_a_key(name) and bool(_DATE.search(_words(name)))


def names_a_region(name: str) -> bool:
    return bool(_REGION.search(_words(name)))


def _words(name: str) -> str:
    return " ".join(_WORD.findall(name)).lower()
