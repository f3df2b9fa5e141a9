"""Fictional papers whose words give their JEL codes away, and some that are not economics."""

import random
from xml.sax.saxutils import escape

from records import record

WORDS = {
    "E52": "central bank interest rate rule easing transmission guidance",
    "E31": "inflation deflation prices index expectations sticky wages",
    "J24": "skills schooling training occupation apprentices productivity",
    "F13": "tariff trade agreement quota dumping customs exports",
}
FILLER = "evidence model effect panel theory estimate country policy market data firms survey"
SURGERY = (
    "Laparoscopic resection of hepatic lesions: postoperative morbidity and a model of survival"
)
DUTCH = "De gevolgen van loonmatiging voor werkgelegenheid in Nederland"


def text_on(code, number, length=6):
    rng = random.Random(f"{code} {number}")
    words = rng.choices(WORDS[code].split(), k=length) + rng.choices(FILLER.split(), k=length)
    return " ".join(rng.sample(words, len(words))).capitalize()


def on(code, number, *stated, title=None, **about):
    """A record about a class, which states these codes."""
    codes = "".join(f'<classification authority="jel">{own}</classification>' for own in stated)
    title = escape(title or f"{text_on(code, number)} ({number})")
    return record(number, title, codes, **about)


def examples(count=80):
    return [on(code, 1000 + n, code) for n, code in enumerate([*WORDS] * (count // len(WORDS)))]
