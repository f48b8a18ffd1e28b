"""Every action's form.

A form is a small class, in the file for its subject: its `fields`, what it would do (`preview`),
and doing it (`save`) through the same function as its command. `catalogue` lists them all.

`view` serves each at /do/SLUG, in the same way. What was typed is always shown again, and what is
saved is read from the fields, never from a preview. A doubt that the person has not yet seen stops
the saving until they have. So does a change to its records since it was opened: see `staleness`.
A form ends with a receipt, on the page that it leads back to.
"""
