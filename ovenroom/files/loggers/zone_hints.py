"""Words that tell of a time zone without settling it, and the zones that they may stand for."""

import re

from ovenroom.files.loggers.windows_zones import city_in

_LIKELY = {
    "America/New_York": "ET EST/EDT EDT/EST Eastern",
    "America/Chicago": "CT CST CST/CDT CDT/CST Central",
    "America/Denver": "MT MST/MDT MDT/MST Mountain",
    "America/Los_Angeles": "PT PST/PDT PDT/PST Pacific",
    "America/Anchorage": "AKST AKDT",
    "America/Halifax": "AST ADT Atlantic",
    "America/St_Johns": "NST NDT",
    "America/Santiago": "CLT CLST",
    "America/Sao_Paulo": "BRT BRST Brasília",
    "America/Argentina/Buenos_Aires": "ART",
    "America/Bogota": "COT",
    "America/Lima": "PET",
    "Pacific/Honolulu": "HST",
    "Europe/Berlin": "CET/CEST MEZ/MESZ",
    "Europe/Istanbul": "TRT TSİ",
    "Africa/Johannesburg": "SAST",
    "Africa/Nairobi": "EAT",
    "Africa/Lagos": "WAT",
    "Asia/Kolkata": "IST India Indian",
    "Europe/Dublin": "IST",
    "Asia/Jerusalem": "IST IDT",
    "Asia/Shanghai": "CST Beijing China",
    "Asia/Tokyo": "Japan",
    "Asia/Seoul": "Korea",
    "Asia/Karachi": "PKT",
    "Asia/Bangkok": "ICT",
    "Asia/Jakarta": "WIB",
    "Asia/Makassar": "WITA",
    "Asia/Kuala_Lumpur": "MYT",
    "Asia/Manila": "PHT",
    "Australia/Perth": "AWST",
    "Australia/Adelaide": "ACST ACDT",
    "Australia/Sydney": "AET AEST/AEDT",
}
_KNOWN = {word for names in _LIKELY.values() for word in names.split()}
# These leave no doubt. The garbled one is 北京时间, as the Western code page shows it.
_NAMED = {
    "北京时间|北京時間|中国标准时间|东八区|±±¾©Ê±¼ä": "Asia/Shanghai",
    "台北時間|台灣時間|臺灣時間": "Asia/Taipei",
    "日本時間|日本標準時": "Asia/Tokyo",
    "한국 ?(?:표준)?시": "Asia/Seoul",
    r"(?i:\bмск\b(?! ?[-+])|московск\w+ врем|врем\w+ московск|по москве)": "Europe/Moscow",
}
_NO_ZONE = re.compile(
    "START|LAST|FIRST|TEXT|INT|FLOAT|UNIT|ZEIT|TEST|OUT|SET|DT|TT|LT|ДАТА|ЧАС|СЕК|МИН"
)
_LETTERS = r"(?:[A-Z]{1,4}T|[A-Z]{1,2}ES?Z|[À-ÞА-Я]{3,4}(?: ?[-+]\d+)?)"
_OF_A_PLACE = re.compile(
    r"(?i)[^\W\d][\w .]* (?:time|zeit)|(?:heure|hora|ora) d[eiu'].+|\w+(?:时间|時間|標準時|시간)"
    r"|(?:sommer|winter|normal)zeit|standard|(?:standard|summer|winter|daylight).*"
)
_OF_NO_PLACE = re.compile(
    r"(?i)local(?! standard)|lokal|date|datum|unix|epoch|excel|system|site|logger|device|pc|real|"
    r"elapsed|relative|absolute|start|end|sampl|scan|record|log|run|test|clock|current|本地|当地|現地|"
    r"采样|取样|测试|保存|经过|経過|记录|記録|采集|測定|测量|日期|系统|측정|현지"
)


def region_named(text: str) -> str | None:
    """The region for a name such as "北京时间"."""
    return next((zone for pattern, zone in _NAMED.items() if re.search(pattern, text)), None)


def likely_regions(words: str) -> tuple[str, ...]:
    """The regions that words such as "IST" or "London time" may stand for."""
    for keys in ({words}, set(re.findall(r"\w+", words))):
        if found := tuple(zone for zone, names in _LIKELY.items() if keys & {*names.split()}):
            return found
    city = city_in(words)
    return (city,) if city else ()


def hint_in_title(title: str) -> str | None:
    """The words in the time's title that seem to name a zone, as in "Time (ET)"."""
    for text in re.findall(r"[(\[（]([^)\]）]+)", title):
        if re.fullmatch(_LETTERS, text) and not _NO_ZONE.fullmatch(text) and len(set(text)) > 1:
            return str(text)
        if city_in(text) or (_OF_A_PLACE.fullmatch(text) and not _OF_NO_PLACE.search(text)):
            return str(text)
    return _known_in(title)


def hint_in_sentence(line: str) -> str | None:
    """The words in a line such as "All times are Eastern" that seem to name a zone."""
    found = re.search(
        r"(?i:\b(?:times?|timestamps?|zeiten) (?:\w+ )?(?:are|is|in|sind)\b)(.*)", line
    )
    if not found:
        return None
    return _known_in(found[1]) or (line if city_in(found[1]) else None)


def _known_in(text: str) -> str | None:
    """An abbreviation, or a word such as "Central" unless it is of something else than the time."""
    pairs = re.findall(r"([^\W_]+)(?= ([^\W\d_]+)|)", text)
    for word, following in pairs:
        is_of_time = word.isupper() or following.lower() in ("", "time", "standard", "daylight")
        if word in _KNOWN and is_of_time:
            return str(word)
    return None
