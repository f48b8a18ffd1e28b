"""Forms for a chamber and its log."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
