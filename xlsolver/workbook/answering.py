"""Answers, checked against the questions that they are for."""

from collections.abc import Mapping

from xlsolver.workbook.cells import Cells
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.questions import Questionnaire, choices_in_words, matching_answer
from xlsolver.workbook.reading import read_cells
from xlsolver.workbook.reading.assembly import site_names
from xlsolver.workbook.reading.finding.answers import listed_ids
from xlsolver.workbook.reading.values.names import did_you_mean


def asked(source: Cells, answers: Mapping[str, str] | None = None) -> Questionnaire:
    """What the workbook asks with these answers, also where it cannot be solved.

    Raises InputError only where reading stopped with no question and no answer to show.
    """
    questionnaire = _asked(source, answers, None)
    # Some arise only for a site that an option or the button All sites chose.
    unasked = listed_ids(source) - {one.id for one in (*questionnaire.open, *questionnaire.answered)}
    if any(name.startswith("site-") for name in unasked) and (sites := site_names(source)):
        return Questionnaire.joined([questionnaire, _asked(source, answers, sites[0])])
    return questionnaire


def _asked(source: Cells, answers: Mapping[str, str] | None, site: str | None) -> Questionnaire:
    try:
        return read_cells(source, {"site": site}, answers).questionnaire
    except InputError as error:
        if error.questionnaire is None:
            raise
        return error.questionnaire


def answered(source: Cells, answers: Mapping[str, str], accept: bool = False) -> Questionnaire:
    """With these answers, of which one may be for a question that another raises.

    With `accept`, all that is assumed is confirmed, until no more is. What the buyer typed is never replaced.
    """
    questionnaire = asked(source, answers)
    given = dict(answers)
    while accept and (
        assumed := {
            one.id: one.assumed
            for one in questionnaire.open
            if one.assumed is not None and one.id not in questionnaire.answers and not given.get(one.id)
        }
    ):
        given |= assumed
        questionnaire = asked(source, given)
    _check(answers, questionnaire, source)
    return questionnaire


def _check(answers: Mapping[str, str], questionnaire: Questionnaire, source: Cells) -> None:
    known, problems = questionnaire.by_id, []
    if not answers.keys() <= known.keys():
        # An answer may have made another's question needless.
        known = asked(source).by_id | known
    for name, answer in answers.items():
        if name not in known:
            remedy = f"{did_you_mean(name, known)}Check lists the open ones."
            problems.append(Message(f'There is no question "{name}".', remedy))
        elif answer and matching_answer(known[name], answer) is None:
            cause = f'"{answer}" is no answer to {name}: {known[name].text}'
            problems.append(Message(cause, f"Answer {choices_in_words(known[name])}."))
    if problems:
        raise InputError(problems)
