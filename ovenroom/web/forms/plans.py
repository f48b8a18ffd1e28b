"""Forms for planning a programme."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
