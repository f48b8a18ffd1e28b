"""Forms for looking after the box and its record."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
