"""Forms for accounts and passwords."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
