"""What the tests of the checks ask of a fit."""

from knuth_widget._diagnosis.diagnose import observe


def suspects(fit):
    return [each.code for each in fit.diagnosis.findings if each.suspect]


def seen_as(fit, code):
    (seen,) = (each for each in observe(fit._analysis) if each.code == code)
    return seen


def remedy(fit, code):
    return seen_as(fit, code).remedy.options
