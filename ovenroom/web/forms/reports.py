"""Forms for approving a report."""

from ovenroom.web.forms.model import Form

FORMS: tuple[type[Form], ...] = ()
