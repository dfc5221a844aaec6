"""A reader at one lesson's lab, who holds each step and each claim against the lesson's words."""

from support.predictions import on_one_line
from support.reader import Reader


class Student(Reader):
    def __init__(self, notebook, prediction):
        super().__init__(notebook, prediction.lab)
        self._prediction = prediction

    def asks(self, *quotations):
        assert all(words in on_one_line(self._prediction.steps) for words in quotations)

    def claims(self, *quotations):
        assert all(words in on_one_line(self._prediction.answer) for words in quotations)
