"""A programme's report: ISO/IEC 17025, 7.8, with IEC 60216-6, 8 and 13.3, or IEC 60216-5, 6.3.

1. `draft` gathers the record as it stands: its results, its `reservations`, and whether an issued
   report still holds. It draws nothing, so the page can afford it.
2. `document` puts the sections in order: `front` (page 1), `revision`, `description` (items, method
   and equipment), `uncertainty`, `deviations`, `details` (each index), and the annexes, which are
   `values` and the logs.
3. `entries` words the audit trail for a customer, who knows no command and no key of a file.
"""
