"""Forms for measured values."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
