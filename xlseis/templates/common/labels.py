"""The titles, axes and units that several templates show."""

from xlseis.templates.kit import Axis, Formula

#: The title of an axis of ground motion, for a book that has a record.
LEVEL_TITLE = Formula("level_title")
FREQUENCY_TITLE = "Annual frequency of exceedance"
FREQUENCY_AXIS = Axis(FREQUENCY_TITLE, "0E+00", log=True)
CHANCE_AXIS = Axis("Probability of failure", "0.0", low=0, high=1)
#: Units beside a result, as text even if they are blank.
HAZARD_UNIT = Formula('hazard_unit&""')
CAPACITY_UNIT = Formula('capacity_unit&""')
