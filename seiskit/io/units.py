"""Which curves are fitted and drawn as logarithms."""

import re

# Resistivity, conductivity and permeability.
_LOGARITHMIC_UNITS = re.compile(
    r"(ohms?|ω)(m|met(er|re)s?|m2/m|m²/m|/m|ft)?|m?(mho|s)/m|mmhos?(/m)?|md|m?darc(y|ies)"
)
_LOGARITHMIC_NAMES = re.compile(
    r"(rdep|rmed|rsha?l?|rmic|r[dmst]|rxoz?|res([dms]|istivity)?|r?il[dm]|r?ll[dsm38]|msfl|sfl[ua]?"
    r"|rla\d|a[thfo][1-9]0|perm(eability)?|kint|klogh)(:\d+|_smooth)?"
)


def is_logarithmic(name: str, unit: str) -> bool:
    """Return whether a curve spans decades, as resistivity does: by its unit, or else its name."""
    if plain := re.sub(r"[\s.*·_-]", "", unit.lower()):
        # In ms/m, a slowness, only the capital of siemens tells it from a conductivity.
        return bool(_LOGARITHMIC_UNITS.fullmatch(plain)) and unit.strip() not in ("ms/m", "s/m")
    return bool(_LOGARITHMIC_NAMES.fullmatch(name.lower()))
