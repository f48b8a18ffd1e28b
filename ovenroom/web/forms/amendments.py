"""Forms for changing or ending a programme."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
